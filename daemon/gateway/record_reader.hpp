#pragma once

#include <deque>

#include "daemon/client/client.hpp"

// The daemon's history is the queue for both MQTT and the notifications. Each keeps only its marks in it.
namespace sterild::gateway {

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

// One kind of record. Both functions throw what the client throws.
struct RecordReader {
  static constexpr std::int64_t page_size = 100;
  static const RecordReader cycles;
  static const RecordReader events;

  struct Entry {
    Mark mark;
    json::Value record;
  };
  struct Batch {
    std::deque<Entry> entries;
    bool has_more = false;
    bool is_rewound = false;  // the mark was not in the history, so these are from its beginning
  };

  [[nodiscard]] Batch after(client::Client& client, Mark mark) const;
  // The newest record; or with `limit`, the newest that is no later than that in both its id and its time.
  [[nodiscard]] Mark newest(client::Client& client, const std::optional<Mark>& limit = {}) const;

  std::string_view method;
  std::string_view list;  // the member of the method's result that has the records
  std::string_view time;  // the member of a record that goes into its mark
};

}  // namespace sterild::gateway
