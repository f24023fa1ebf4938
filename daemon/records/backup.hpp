#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>

#include "daemon/records/database.hpp"
#include "hal/file_descriptor.hpp"

struct sqlite3_backup;

namespace sterild::records {

// Where a backup came from. It is written into the copy, so that a daemon can tell when its records have been restored.
struct Origin {
  std::string cabinet_id;
  std::string description;
};

// The origin of a database that is a backup. take_origin() also removes it, for a backup that has come into use.
[[nodiscard]] std::optional<Origin> origin_of(Database& database);
[[nodiscard]] std::optional<Origin> take_origin(Database& database);
void set_origin(Database& database, const Origin& origin);

// A consistent copy of the records, made, checked and then read in small steps, so that a cycle's writes can go in
// between. SQLite carries those writes over to the copy. It is kept in a temporary file that has no name.
class Backup {
 public:
  // The source must outlive this. Both functions throw std::runtime_error, and never DatabaseError: what goes wrong
  // with a copy must not get its source set aside.
  // `mark` is given the finished copy, to write its origin into.
  Backup(Database& source, std::function<void(Database&)> mark);

  struct Piece {
    std::string bytes;  // none while the copy is still being made
    bool is_last = false;
  };
  [[nodiscard]] Piece next();

 private:
  void copy_some_pages();
  void check_some_rows();

  std::function<void(Database&)> mark_;
  hal::FileDescriptor file_;
  // Two connections to that file. The second reads nothing until the first has filled it, and its header has been put
  // right.
  std::optional<Database> receiver_;
  std::optional<Database> copy_;
  std::unique_ptr<sqlite3_backup, int (*)(sqlite3_backup*)> copying_;
  std::size_t checked_tables_ = 0;
  std::int64_t checked_key_ = 0;
};

}  // namespace sterild::records
