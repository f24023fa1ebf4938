#pragma once

#include <filesystem>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "daemon/records/database.hpp"

namespace sterild::records {

// The records file. It may block, so one worker has it to itself. What can't be written yet is kept, in order, for the
// next attempt; and a file that is found damaged is set aside for a new one.
class Store {
 public:
  // Must come to the same thing if it is run twice.
  using Change = std::function<void(Database&)>;

  struct Health {
    std::optional<std::string> problem;  // why changes are waiting
    std::optional<std::map<std::string, std::int64_t>> cycles_by_outcome;
  };

  // With `has_history`, a file that is missing has been lost.
  Store(std::filesystem::path file, bool has_history) : file_{std::move(file)}, has_history_{has_history} {}

  // `change` may be empty, to try again.
  Health write(Change change);

  // Throws DatabaseError.
  Json read(const std::function<Json(Database&)>& query);

  // What has become of records that were lost since the last call, if any were.
  [[nodiscard]] std::optional<std::string> take_loss() { return std::exchange(loss_, std::nullopt); }

 private:
  void open();
  void use(const std::function<void(Database&)>& work);
  void begin_anew(const std::string& why);

  std::filesystem::path file_;
  bool has_history_;
  bool was_opened_ = false;
  std::optional<Database> database_;
  std::vector<Change> waiting_;
  std::optional<std::string> loss_;
};

}  // namespace sterild::records
