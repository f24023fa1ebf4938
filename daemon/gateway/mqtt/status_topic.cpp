#include "daemon/gateway/mqtt/status_topic.hpp"

#include <utility>

namespace sterild::gateway::mqtt {
namespace {

json::Value without_progress(const json::Value& object) {
  auto members = object.members();
  for (auto& [name, value] : members) {
    const bool moves = name.ends_with("_ms") || name.ends_with("_cm2") || name == "door_noise" || name == "ends_at" ||
                       name.ends_with("_s") || name == "progress";
    if (moves && !value.is_null()) value = json::Value{true};
    if (value.is_object()) value = without_progress(value);
  }
  return json::Value::object(std::move(members));
}

}  // namespace

std::string outline_of(const json::Value& status) {
  std::string outline;
  for (const auto& [name, value] : without_progress(status).members()) {
    if (!value.is_array()) outline += value.line();
    for (const auto& item : value.items()) outline += without_progress(item).line();
    outline += '\n';
  }
  return outline;
}

// The broker may publish the will of an earlier connection late, as after a power cut, and that must not stand.
StatusTopic::StatusTopic(const Channel& channel)
    : channel_{channel}, next_repeat_{channel.loop.timer([this] { repeat(); })} {
  const auto will = will_for(channel.topic);
  channel.session.subscribe(will.topic, [this, offline = will.payload](const Message& message) {
    if (message.payload == offline && said_online_ == true) repeat();
  });
}

void StatusTopic::show(std::optional<json::Value> status) {
  status_ = std::move(status);
  publish();
}

void StatusTopic::repeat() {
  published_outline_.clear();
  said_online_.reset();
  publish();
}

// `online` always follows a fresh status, so that it never vouches for an old one that the broker has retained.
void StatusTopic::publish() {
  if (in_flight_ >= most_in_flight) return;
  const auto send = [this](const Message& message, bool is_status) {
    ++in_flight_;
    channel_.session.publish(message, [this, is_status](bool is_accepted) {
      --in_flight_;
      if (is_status) status_is_refused_ = !is_accepted;
      publish();
    });
  };

  if (status_) {
    const auto now = channel_.loop.now();
    const auto line = status_->line();
    const auto outline = outline_of(*status_);
    const bool is_due = (line != published_ || status_is_refused_) && now >= published_at_ + progress_period;
    if (is_due || outline != published_outline_) {
      published_ = line;
      published_outline_ = outline;
      published_at_ = now;
      send({channel_.topic + "/status", line, true}, true);
    }
  } else {
    published_outline_.clear();
  }

  const bool is_online = status_ && !status_is_refused_;
  if (std::exchange(said_online_, is_online) == is_online) return;
  const auto will = will_for(channel_.topic);
  send(is_online ? Message{will.topic, "online", true, online_life} : will, false);
  next_repeat_->set(is_online ? channel_.loop.now() + repeat_period : never);
}

}  // namespace sterild::gateway::mqtt
