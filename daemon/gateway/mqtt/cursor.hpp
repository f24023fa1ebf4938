#pragma once

#include <atomic>
#include <filesystem>

#include "daemon/gateway/mqtt/failure_log.hpp"
#include "daemon/loop/event_loop.hpp"
#include "daemon/values/json_fields.hpp"

namespace sterild::gateway::mqtt {

// A record. Its time tells it from another with the same id, as after a backup has been restored.
struct Mark {
  std::int64_t id = 0;  // 0 comes before every record
  WallTime at;

  bool operator==(const Mark&) const = default;
  void each_field(json::Fields& field) {
    field("id", id);
    field("at", at);
    if (id < 0 || id > protocol::highest_id) throw std::invalid_argument{"that is not a record's id"};
  }
};

// The last records that a broker has acknowledged.
struct Place {
  std::string cabinet;
  std::string host;
  std::string topic;
  Mark cycle;
  Mark event;
  void each_field(json::Fields& field) {
    constexpr std::int64_t present_version = 1;
    auto version = present_version;
    field("version", version);
    if (version != present_version) throw std::invalid_argument{"it is from a later release"};
    field("cabinet", cabinet);
    field("host", host);
    field("topic", topic);
    field("cycle", cycle);
    field("event", event);
  }
};

// Keeps the place in mqtt.json. A place that is lost costs only duplicates, since the records are then all sent again.
class Cursor {
 public:
  Cursor(const std::filesystem::path& state_dir, EventLoop& loop, Log& log);

  [[nodiscard]] const Place& place() const { return place_; }

  // Goes back to the beginning, unless the place is for this very cabinet, broker and topic.
  void aim_at(const std::string& cabinet, const std::string& host, const std::string& topic);
  void move(Mark Place::*which, Mark mark);

 private:
  void save();

  std::filesystem::path file_;
  Place place_;
  FailureLog failures_;
  std::shared_ptr<std::atomic<unsigned>> latest_save_ = std::make_shared<std::atomic<unsigned>>();
  std::unique_ptr<Worker> disk_;
};

}  // namespace sterild::gateway::mqtt
