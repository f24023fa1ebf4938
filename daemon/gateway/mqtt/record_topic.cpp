#include "daemon/gateway/mqtt/record_topic.hpp"

#include <fmt/core.h>

#include <utility>

#include "daemon/values/quoting.hpp"

namespace sterild::gateway::mqtt {

const RecordTopic::Kind RecordTopic::cycles{"cycle", RecordReader::cycles, &Place::cycle};
const RecordTopic::Kind RecordTopic::events{"event", RecordReader::events, &Place::event};

RecordTopic::RecordTopic(const Kind& kind, const Channel& channel, Cursor& cursor, Task on_new)
    : kind_{kind},
      channel_{channel},
      cursor_{cursor},
      on_new_{std::move(on_new)},
      acknowledged_{cursor.place().*kind.mark},
      failures_{channel.log},
      next_look_{channel.loop.timer([this] { look(); })},
      settled_{channel.loop.timer([this] { settle(); })} {
  look();
}

void RecordTopic::look() {
  wants_look_ = true;
  next_look_->set(channel_.loop.now() + look_period);
  advance();
}

// A history that has been replaced is published from its beginning.
RecordTopic::Batch RecordTopic::fetch(client::Client& client, const Kind& kind, const std::string& cabinet,
                                      Mark after) {
  auto batch = kind.reader.after(client, after);
  for (auto& [mark, record] : batch.entries) {
    auto members = record.members();
    members.emplace(members.begin(), "cabinet", json::Value{cabinet});
    record = json::Value::object(std::move(members));
  }
  // The daemon may have been restarted with another id, of which the rest of the gateway has not heard yet.
  if (!batch.entries.empty() && client.call(protocol::methods::info).id != cabinet) return {};
  return batch;
}

void RecordTopic::take(Batch batch) {
  is_looking_ = false;
  failures_.report_recovery(fmt::format("the {} can be published again", kind_.reader.list));
  wants_look_ = wants_look_ || batch.has_more;
  unsent_ = std::move(batch.entries);
  if (batch.is_rewound) vanished_ = acknowledged_;
  const auto reuses_id = [this](const Entry& entry) {
    return entry.mark.id <= vanished_->id && entry.mark.at > vanished_->at;
  };
  if (vanished_ && std::ranges::any_of(unsent_, reuses_id)) {
    vanished_.reset();
    channel_.log.warn(
        fmt::format("new {} have ids that were published before, as after the daemon's whole state has been restored, "
                    "so a subscriber "
                    "may drop them as duplicates; delete the file `id` in the daemon's state directory "
                    "(/var/lib/sterild/id), and restart "
                    "sterild",
                    kind_.reader.list));
  }
  if (!unsent_.empty() && !batch.has_more && !was_refused_) on_new_();
  is_halted_ = false;
  advance();
}

void RecordTopic::advance() {
  // After a refusal, one record at a time finds out whether the broker has relented.
  for (; !unsent_.empty() && in_flight_ < (was_refused_ ? 1 : most_in_flight); unsent_.pop_front(), ++in_flight_) {
    channel_.session.publish({channel_.topic + '/' + kind_.name, unsent_.front().record.line()},
                             std::bind_front(&RecordTopic::take_answer, this, unsent_.front().mark));
  }
  if (in_flight_ > 0 || is_looking_ || !std::exchange(wants_look_, false)) return;

  is_looking_ = true;
  const auto work = [this, &kind = kind_, cabinet = channel_.cabinet,
                     after = acknowledged_](client::Client& client) -> Task {
    return [this, batch = fetch(client, kind, cabinet, after)]() mutable { take(std::move(batch)); };
  };
  channel_.ask(protocol::Reach::views, work, [this](const Refused& refused) {
    is_looking_ = false;
    const auto code = refused.code().number;
    if (code == refusals::unreachable.number || code == refusals::overloaded.number) return;
    failures_.report(fmt::format("cannot publish the {}: {}", kind_.reader.list,
                                 code == refusals::invalid_params.number
                                     ? "the daemon is too old; upgrade it, or restart it if it has been upgraded"
                                     : text::escaped(refused.what())));
  });
}

// A broker answers in the order of the messages. What follows a refused record does not count, and is sent again.
void RecordTopic::take_answer(Mark mark, bool is_accepted) {
  --in_flight_;
  if (!is_accepted) {
    is_halted_ = was_refused_ = true;
    wants_look_ = false;
    unsent_.clear();
  } else if (!is_halted_) {
    was_refused_ = false;
    acknowledged_ = mark;
    if (!settling_) settle();
  }
  advance();
}

void RecordTopic::settle() {
  if (settling_) cursor_.move(kind_.mark, *settling_);
  settling_ = settling_ == acknowledged_ ? std::nullopt : std::optional{acknowledged_};
  if (settling_) settled_->set(channel_.loop.now() + settling_time);
}

}  // namespace sterild::gateway::mqtt
