#include <fmt/core.h>
#include <sys/stat.h>

#include <fstream>
#include <iomanip>

#include "daemon/reports/fetch.hpp"
#include "daemon/reports/wording.hpp"
#include "daemon/sterilctl/commands.hpp"
#include "daemon/sterilctl/daily_backup.hpp"
#include "daemon/sterilctl/failure.hpp"
#include "daemon/sterilctl/own_files.hpp"
#include "hal/files.hpp"

namespace sterild::cli {
namespace {

struct WrittenBackup {
  std::string file;
  std::int64_t bytes = 0;
  void each_field(json::Fields& field) {
    field("file", file);
    field("bytes", bytes);
  }
};

// Records only grow. So if they are smaller than their last backup, or have begun anew since, that is their only copy.
void refuse_to_replace_the_only_copy(client::Client& client, const std::string& path, std::int64_t bytes) {
  struct stat old {};
  std::string kind;
  if (::stat(path.c_str(), &old) != 0 || !(std::ifstream{path} >> std::setw(6) >> kind) || kind != "SQLite") return;
  const auto loss = reports::last_event(client, "records_lost");
  const bool is_from_before_a_loss = loss && loss->at >= std::chrono::system_clock::from_time_t(old.st_mtime);
  if (old.st_size <= bytes && !is_from_before_a_loss) return;
  throw Failure{Exit::refused,
                fmt::format("{} is {}, and may hold records that the cabinet no longer has; choose another name",
                            reports::printable(path),
                            is_from_before_a_loss ? "from before the records were lost" : "a larger database")};
}

void back_up(Session& session, const std::string& path) {
  if (path == "-") throw Failure{Exit::usage, "a backup goes to a file, so that it is whole or absent; name one"};
  refuse_a_daemons_own_file(path);
  hal::WholeFile file{path};
  const WrittenBackup written{path, fetch_backup(session.client(), file)};
  refuse_to_replace_the_only_copy(session.client(), path, written.bytes);
  file.finish();
  session.print(written, fmt::format("wrote {} ({} kB)", reports::printable(path), written.bytes / 1000));
}

void back_up_daily(Session& session) {
  auto& client = session.client();
  const auto plan = client.call(methods::backup_plan);
  if (!plan.to) return session.print(protocol::BackupResult{true}, "the settings have no `backup`, so none was made");
  protocol::BackupResult result;
  try {
    result = {true, make_daily_backup(client, plan)};
  } catch (const std::runtime_error& error) {
    result = {false, error.what()};
  }
  constexpr std::size_t longest_detail = 450;
  client.call(methods::backup_end, {result.ok, reports::printable(result.detail.substr(0, longest_detail))});
  if (!result.ok) throw Failure{Exit::refused, result.detail};
  session.print(result, "verified " + reports::printable(result.detail));
}

}  // namespace

void add_backup_command(Command& root, Session& session) {
  auto& file = session.arguments<std::optional<std::string>>();
  auto& is_daily = session.arguments<bool>();
  root.subcommand("backup", "Save a consistent copy of the records, even during a cycle")
      .path("FILE", file, "")
      .flag("--daily", is_daily, "In place of FILE: make, verify and thin out the backups that the settings ask for")
      .runs([&] {
        if (is_daily == file.has_value()) throw Failure{Exit::usage, "give the backup's FILE, or else --daily"};
        is_daily ? back_up_daily(session) : back_up(session, *file);
      });
}

}  // namespace sterild::cli
