#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "daemon/records/database.hpp"

namespace sterild::records {

// The records file. It may block, so one worker has it to itself. What can't be written yet is kept, in order, for the
// next attempt; and a file that is found damaged is set aside for a new one.
class Store {
 public:
  // Must come to the same thing if it is run twice.
  using Change = std::function<void(Database&)>;

  struct Health {                          // NOLINT(bugprone-exception-escape): a null Json throws nothing
    std::optional<std::string> problem;    // why changes are waiting
    std::optional<std::string> set_aside;  // what has become of a damaged file
    Json state;                            // the `state` table, as an object; null if it can't be read
    Json left_behind;  // `latched` and `unfinished` from before any change, the first time that they can be read
  };

  explicit Store(std::filesystem::path file) : file_{std::move(file)} {}

  // `change` may be empty, to try again.
  Health write(Change change);

  // Throws DatabaseError.
  Json read(const std::function<Json(Database&)>& query);

 private:
  void use(const std::function<void(Database&)>& work);
  void set_aside(const std::string& why);

  std::filesystem::path file_;
  std::optional<Database> database_;
  bool recalled_ = false;
  std::vector<Change> waiting_;
  std::optional<std::string> set_aside_;
};

}  // namespace sterild::records
