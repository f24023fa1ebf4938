#include <fmt/core.h>

#include <fstream>
#include <iomanip>
#include <utility>

#include "daemon/reports/wording.hpp"
#include "daemon/sterilctl/commands.hpp"
#include "daemon/sterilctl/failure.hpp"
#include "daemon/sterilctl/own_files.hpp"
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

// Records only grow. So if they are smaller than their last backup, they have been lost, and that is their only copy.
void refuse_to_replace_a_larger_backup(const std::string& path, std::int64_t bytes) {
  std::error_code unknown;
  const auto old_size = std::filesystem::file_size(path, unknown);
  std::string kind;
  if (unknown || std::cmp_less_equal(old_size, bytes) || !(std::ifstream{path} >> std::setw(6) >> kind) ||
      kind != "SQLite")
    return;
  throw Failure{Exit::refused,
                reports::printable(path) +
                    " is a larger database, and may hold records that the cabinet has lost; choose another name"};
}

void back_up(Session& session, const std::string& path) {
  if (path == "-") throw Failure{Exit::usage, "a backup goes to a file, so that it is whole or absent; name one"};
  refuse_a_daemons_own_file(path);
  hal::WholeFile file{path};
  WrittenBackup written{path};
  for (protocol::BackupPiece piece; !piece.done;) {
    piece = session.client().call(methods::backup, {piece.id != 0 ? std::optional{piece.id} : std::nullopt}).typed();
    const auto bytes = from_hexadecimal(piece.hex);
    file.append(bytes);
    written.bytes += std::ssize(bytes);
  }
  refuse_to_replace_a_larger_backup(path, written.bytes);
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
