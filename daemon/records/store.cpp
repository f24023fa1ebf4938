#include "daemon/records/store.hpp"

#include <fmt/core.h>

#include <utility>

#include "daemon/records/queries.hpp"
#include "daemon/records/schema.hpp"

namespace sterild::records {

Store::Health Store::write(Change change) {
  if (change) waiting_.push_back(std::move(change));
  Health health;
  try {
    use([&](Database& database) {
      if (!recalled_) {
        health.left_behind = {{"latched", database.value("SELECT value FROM state WHERE name = 'latched'")},
                              {"unfinished", unfinished_cycle(database)}};
        recalled_ = true;
      }
      if (waiting_.empty()) return;
      database.transaction([&] {
        for (const auto& each : waiting_) each(database);
      });
    });
    waiting_.clear();
  } catch (const std::exception& error) {
    health.problem = fmt::format("{}: {}", file_.string(), error.what());
  }
  try {
    health.state = read([](Database& database) {
      return Json::parse(database.value("SELECT json_group_object(name, value) FROM state").get<std::string>());
    });
  } catch (const std::exception& error) {
    health.problem = health.problem.value_or(error.what());
  }
  health.set_aside = set_aside_;
  return health;
}

Json Store::read(const std::function<Json(Database&)>& query) {
  Json result;
  use([&](Database& database) { result = query(database); });
  return result;
}

// After any failure the file is opened afresh: one that was opened on a read-only disk would stay read-only. SQLite
// calls a single failed read corruption too, so damage must show twice.
void Store::use(const std::function<void(Database&)>& work) {
  for (int attempt = 1;; ++attempt) {
    try {
      if (!database_) migrate(database_.emplace(file_));
      return work(*database_);
    } catch (const DatabaseError& error) {
      if (file_.empty()) throw;
      database_.reset();
      if (!error.damaged() || attempt > 2) throw;
      if (attempt == 2) set_aside(error.what());
    }
  }
}

void Store::set_aside(const std::string& why) {
  namespace fs = std::filesystem;
  std::error_code error;
  std::string name;
  int number = 0;
  do {
    name = fmt::format("{}.damaged-{}", file_.string(), ++number);
  } while (fs::exists(name, error));

  fs::rename(file_, name, error);
  if (error)
    throw DatabaseError{fmt::format("it is damaged ({}), and can't be set aside: {}", why, error.message()), false};
  fs::rename(file_.string() + "-journal", name + "-journal", error);
  set_aside_ =
      fmt::format("the records were damaged ({}), and are kept as {}; history and lamp hours begin anew", why, name);
}

}  // namespace sterild::records
