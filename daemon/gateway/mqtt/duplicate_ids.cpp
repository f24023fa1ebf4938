#include "daemon/gateway/mqtt/duplicate_ids.hpp"

#include <fmt/core.h>

#include "daemon/values/quoting.hpp"

namespace sterild::gateway::mqtt {

void watch_for_duplicate_ids(const Channel& channel, const std::string& instance, FailureLog& failures) {
  const auto own_id = "/id/" + channel.cabinet;
  const auto on_message = [&channel, &failures, own_id, instance](const Message& message) {
    const bool is_hello = message.payload.starts_with("hello ");
    if (message.payload.ends_with(instance) || !(is_hello || message.payload.starts_with("here "))) return;
    if (is_hello && channel.session.backlog() < Handle::largest_packet)
      channel.session.publish({channel.topic + own_id, "here " + instance});
    if (message.topic.ends_with(own_id)) {
      failures.report(fmt::format(
          "another cabinet has the same id, {}, as after an SD card has been cloned, so their records get mixed up; on "
          "the copy, delete the file `id` in the daemon's state directory (/var/lib/sterild/id) and restart sterild",
          channel.cabinet));
    } else {
      failures.report(fmt::format(
          "another cabinet has the same topic, {}, so the status there may be either's; give each its own mqtt.topic",
          text::escaped(channel.topic)));
    }
  };
  const auto parent = channel.topic.substr(0, channel.topic.rfind('/') + 1);
  channel.session.subscribe(parent + '+' + own_id, on_message);
  channel.session.subscribe(channel.topic + "/id/+", on_message);
  channel.session.publish({channel.topic + own_id, "hello " + instance});
}

}  // namespace sterild::gateway::mqtt
