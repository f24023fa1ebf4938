#include <fmt/ranges.h>

#include "daemon/proof/checkpoint.hpp"
#include "daemon/reports/fetch.hpp"
#include "daemon/reports/listing.hpp"
#include "daemon/sterilctl/commands.hpp"
#include "daemon/sterilctl/failure.hpp"
#include "daemon/sterilctl/report_output.hpp"
#include "daemon/sterilctl/verify_backup.hpp"
#include "daemon/values/hexadecimal.hpp"
#include "daemon/values/quoting.hpp"
#include "hal/error.hpp"
#include "hal/files.hpp"

namespace sterild::cli {
namespace {

namespace fs = std::filesystem;

struct NoteArguments {
  std::optional<std::int64_t> cycle;
  std::vector<std::string> words;
};

struct ExportArguments {
  protocol::PageRequest period;
  std::optional<std::string> language;
  std::string output;
};

struct WrittenExport {
  std::string directory;
  protocol::Verification verification;
  void each_field(json::Fields& field) {
    field("directory", directory);
    field("verification", verification);
  }
};

void insist_on_verified(const protocol::Verification& result) {
  if (result.ok) return;
  throw Failure{Exit::refused,
                "the records do not verify" + (result.flaws.empty() ? "" : ": " + result.flaws.front().message)};
}

void verify(Session& session, const std::optional<std::string>& against) {
  protocol::VerifyRequest request;
  if (against) {
    request.against = proof::checkpoint_named(*against, [](const fs::path& backup) {
                        return verify_backup(backup).checkpoint.value_or(protocol::Checkpoint{}).text;
                      }).text();
  }
  auto result = session.client().call(methods::verify, request);
  while (!result.done) result = session.client().call(methods::verify, {result.id});
  session.print(result, reports::verification_words(result));
  insist_on_verified(result);
}

protocol::Verification write_export(client::Client& client, const protocol::ExportRequest& request,
                                    const fs::path& folder) {
  std::optional<hal::WholeFile> file;
  std::optional<std::string> name;
  for (auto piece = client.call(methods::export_records, request);;
       piece = client.call(methods::export_records, {piece.id})) {
    if (piece.done || (piece.file && piece.file != name)) {
      if (file) file->finish();
      if (piece.done) return piece.verification.value();
      name = piece.file;
      file.emplace(folder / fs::path{*name}.filename());
    }
    if (file) file->append(from_hexadecimal(piece.hex));
  }
}

// The manifest and its signature come last, so a folder that a kill has cut short fails its check.
void export_records(Session& session, const ExportArguments& arguments) {
  const fs::path folder{arguments.output};
  const auto period = reports::in_utc(arguments.period);
  const protocol::ExportRequest request{{}, period.since, period.until, language_named(arguments.language)};
  std::error_code error;
  if (hal::may_exist(folder) && !(fs::is_directory(folder, error) && fs::is_empty(folder, error)))
    throw Failure{Exit::refused, text::quote(arguments.output) + " is there already; name a new or an empty directory"};
  const bool is_new = fs::create_directory(folder, error);
  if (error) throw hal::failure(error.value(), "make the directory " + arguments.output);

  WrittenExport written{arguments.output};
  try {
    written.verification = write_export(session.client(), request, folder);
  } catch (const std::exception& /*any*/) {
    for (const auto& part : fs::directory_iterator{folder, error}) fs::remove(part, error);
    if (is_new) fs::remove(folder, error);
    throw;
  }
  session.print(written,
                fmt::format("wrote {}; its README.txt says how to check it", reports::printable(arguments.output)));
  insist_on_verified(written.verification);
  if (written.verification.has_unsaved)
    throw Failure{Exit::refused, "it lacks the latest records, which could not be saved; see `sterilctl status`"};
}

std::string note_line(const protocol::EventRecord& note) {
  return fmt::format("noted on cycle {}, as event {}", note.cycle.value_or(0), note.id);
}

}  // namespace

void add_audit_commands(Command& root, Session& session) {
  auto& note = session.arguments<NoteArguments>();
  root.subcommand("note", "Add a remark to a cycle, which changes nothing in its record")
      .integer("CYCLE", note.cycle, "Its number in the history")
      .texts("TEXT", note.words, "One line")
      .runs([&] {
        session.show(methods::note, note_line, {note.cycle, fmt::to_string(fmt::join(note.words, " "))});
      });

  auto& which = session.arguments<protocol::SettingsRequest>();
  root.subcommand("settings", "Show the settings that are, or were, in force")
      .integer("--cycle", which.cycle, "Those that this cycle ran under")
      .integer("--id", which.id, "Those of this number")
      .runs([&] { session.show(methods::settings, reports::settings_table, which); });

  auto& against = session.arguments<std::optional<std::string>>();
  root.subcommand("verify", "Check that no record has been changed, removed or inserted")
      .path("--against", against, "A backup, an export, a period's report, or a checkpoint's text or file",
            "CHECKPOINT")
      .runs([&] { verify(session, against); });

  auto& wanted = session.arguments<ExportArguments>();
  root.subcommand("export", "Write a signed folder of records for an auditor")
      .text("--since", wanted.period.since, date_help)
      .text("--until", wanted.period.until, date_help)
      .text("--language", wanted.language, "Of its reports; the cabinet's if not given")
      .path("--output", wanted.output, "A new or an empty directory")
      .runs([&] { export_records(session, wanted); });
}

}  // namespace sterild::cli
