#pragma once

#include "daemon/gateway/notify/notice.hpp"
#include "daemon/gateway/record_reader.hpp"

namespace sterild::gateway::notify {

// How far a target has been told.
struct Marks {
  Mark cycle;
  Mark event;
  std::int64_t sighting = 0;

  bool operator==(const Marks&) const = default;
  void each_field(json::Fields& field) {
    field("cycle", cycle);
    field("event", event);
    field("sighting", sighting);
  }
};

// The notices that a target has yet to be given, in the order in which things happened. It reads the history a page at
// a time, and throws what the client throws.
class Backlog {
 public:
  // That UV may be on must not wait behind the rest, so each of the two lanes has marks of its own.
  enum class Lane : std::uint8_t { alarms, others };

  Backlog(client::Client& client, const Herald& herald, const Target& target, const std::vector<Sighting>& sightings,
          Lane lane, const Marks& from);

  // Moves the marks past the notice that it gives, and past whatever is no news.
  [[nodiscard]] std::optional<Notice> next();
  [[nodiscard]] const Marks& marks() const { return marks_; }

 private:
  struct Source {
    const RecordReader& reader;
    Mark Marks::*mark;
    std::optional<Notice> (Herald::*word)(const json::Value&) const;
    RecordReader::Batch batch{.has_more = true};
  };

  [[nodiscard]] bool is_wanted(const Notice& notice) const;
  [[nodiscard]] RecordReader::Batch read(const Source& source);
  [[nodiscard]] std::optional<Notice> peek(Source& source);
  [[nodiscard]] std::optional<Notice> peek_sighting();
  void pass(Source& source);

  client::Client& client_;
  const Herald& herald_;
  const Target& target_;
  const std::vector<Sighting>& sightings_;
  Lane lane_;
  Marks marks_;
  Source cycles_{RecordReader::cycles, &Marks::cycle, &Herald::of_cycle};
  Source events_{RecordReader::events, &Marks::event, &Herald::of_event};
};

}  // namespace sterild::gateway::notify
