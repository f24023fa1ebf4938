#include <fmt/core.h>
#include <sys/stat.h>

#include <fstream>
#include <iomanip>

#include "daemon/reports/fetch.hpp"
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
  WrittenBackup written{path};
  for (protocol::BackupPiece piece; !piece.done;) {
    piece = session.client().call(methods::backup, {piece.id != 0 ? std::optional{piece.id} : std::nullopt}).typed();
    const auto bytes = from_hexadecimal(piece.hex);
    file.append(bytes);
    written.bytes += std::ssize(bytes);
  }
  refuse_to_replace_the_only_copy(session.client(), path, written.bytes);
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
