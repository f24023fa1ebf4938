#include <fmt/core.h>

#include "daemon/reports/wording.hpp"
#include "daemon/sterilctl/commands.hpp"
#include "daemon/sterilctl/failure.hpp"
#include "daemon/values/hexadecimal.hpp"
#include "hal/files.hpp"

namespace sterild::cli {
namespace {

struct WrittenBackup {
  std::string file;
  std::int64_t bytes = 0;
};

void fields(json::Fields& field, WrittenBackup& backup) {
  field("file", backup.file);
  field("bytes", backup.bytes);
}

// A daemon goes on writing to a file that has been replaced, and all of that would be lost.
void refuse_a_daemons_own_file(const std::filesystem::path& file) {
  std::error_code unknown;
  const auto real = std::filesystem::weakly_canonical(file, unknown);
  for (const std::string prefix : {"", "simulated-"}) {
    if (!hal::may_exist(real.parent_path() / (prefix + "safety.json"))) continue;
    for (const auto* name : {"records.db", "records.db-journal", "safety.json", "last-ids.json", "lines.json", "id"}) {
      if (real.filename() == prefix + name)
        throw Failure{Exit::refused, reports::printable(file.string()) + " is a daemon's own file; choose another"};
    }
  }
}

void back_up(Session& session, const std::string& path) {
  if (path == "-") throw Failure{Exit::usage, "a backup goes to a file, so that it is whole or absent; name one"};
  refuse_a_daemons_own_file(path);
  hal::WholeFile file{path};
  WrittenBackup written{path};
  for (protocol::BackupPiece piece; !piece.done;) {
    piece = session.client().call(methods::backup, {piece.id != 0 ? std::optional{piece.id} : std::nullopt});
    const auto bytes = from_hexadecimal(piece.hex);
    file.append(bytes);
    written.bytes += std::ssize(bytes);
  }
  file.finish();
  session.print(written, fmt::format("wrote {} ({} kB)", reports::printable(path), written.bytes / 1000));
}

}  // namespace

void add_backup_command(Command& root, Session& session) {
  auto& file = session.arguments<std::string>();
  root.subcommand("backup", "Save a consistent copy of the records, even during a cycle")
      .path("FILE", file, "")
      .runs([&] { back_up(session, file); });
}

}  // namespace sterild::cli
