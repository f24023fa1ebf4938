#pragma once

#include "daemon/gateway/mqtt/channel.hpp"
#include "daemon/gateway/mqtt/cursor.hpp"

namespace sterild::gateway::mqtt {

// Publishes one kind of record, in order, from the cursor on. It reads them from the daemon's history a page at a time,
// whether they are a moment or a year old.
class RecordTopic {
 public:
  // So few are unacknowledged at a time that a status never waits behind them for the broker's usual quota of 20.
  static constexpr std::size_t most_in_flight = 6;
  // Not every record changes the status, so the history is also looked at this often.
  static constexpr Duration look_period = 2s;
  // A broker acknowledges a message before it has saved it. So the cursor moves only once the connection has outlasted
  // the acknowledgement by this long.
  static constexpr Duration settling_time = 1s;

  struct Kind {
    const char* name;  // the last level of its topic
    const RecordReader& reader;
    Mark Place::*mark;
  };
  static const Kind cycles;
  static const Kind events;

  // `on_new` is called when the history has been read to its end, and had something new.
  RecordTopic(const Kind& kind, const Channel& channel, Cursor& cursor, Task on_new);

  void look();
  // Moves the cursor up to all that has been acknowledged, for when the gateway is about to end.
  void settle_now() { cursor_.move(kind_.mark, acknowledged_); }

 private:
  using Entry = RecordReader::Entry;
  using Batch = RecordReader::Batch;

  static Batch fetch(client::Client& client, const Kind& kind, const std::string& cabinet, Mark after);
  void take(Batch batch);
  void advance();
  void take_answer(Mark mark, bool is_accepted);
  void settle();

  const Kind& kind_;
  const Channel& channel_;
  Cursor& cursor_;
  Task on_new_;
  Mark acknowledged_;  // this and all before it
  std::optional<Mark> settling_;
  std::optional<Mark> vanished_;  // acknowledged, and no longer in the history
  std::deque<Entry> unsent_;
  std::size_t in_flight_ = 0;
  bool wants_look_ = true;
  bool is_looking_ = false;
  bool was_refused_ = false;  // the broker's last word on a record
  bool is_halted_ = false;    // a record of this page has been refused
  FailureLog failures_;
  std::unique_ptr<Timer> next_look_;
  std::unique_ptr<Timer> settled_;
};

}  // namespace sterild::gateway::mqtt
