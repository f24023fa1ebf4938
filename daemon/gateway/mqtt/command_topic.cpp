#include "daemon/gateway/mqtt/command_topic.hpp"

#include <fmt/core.h>

#include "daemon/gateway/passing_on.hpp"

namespace sterild::gateway::mqtt {
namespace {

// The daemon calls a request stale before it looks at the arming or the door, but those are what the sender must mend.
Refused why_unproven(const std::optional<std::string>& remote_refusal) {
  if (remote_refusal == refusals::not_armed.name)
    return {refusals::not_armed, "the cabinet is not armed; at the cabinet, close the door and hold PROGRAM"};
  if (remote_refusal == refusals::door_not_opened.name)
    return {refusals::door_not_opened, "the door has not been opened since the lamp was last on"};
  return {refusals::stale,
          "that request may have been long on its way from the broker; look at the cabinet, and ask again"};
}

}  // namespace

CommandTopic::CommandTopic(const Channel& channel)
    : channel_{channel}, next_probe_{channel.loop.timer([this] { probe(); })} {
  channel.session.subscribe(channel.topic + "/command", std::bind_front(&CommandTopic::serve, this));
}

void CommandTopic::follow(const std::optional<json::Value>& status) {
  const auto member = [&](std::string_view name) {
    return status.value_or(json::Value{}).member(name).value_or(json::Value{});
  };
  remote_refusal_ = member("remote_refusal").text();
  const auto epoch = member("epoch").integer();
  if (remote_refusal_ || !epoch) return opening_.reset();
  if (opening_ && opening_->epoch == *epoch) return;
  opening_ = std::make_shared<Opening>(Opening{*epoch});
  probe();
}

void CommandTopic::probe() {
  if (!opening_) return;
  const auto now = channel_.loop.now();
  channel_.session.probe([opening = opening_, now] { opening->proven_at = now; });
  next_probe_->set(now + probe_period);
}

void CommandTopic::serve(const Message& message) {
  if (message.payload.empty() && message.is_retained) return;  // this is how a retained message is removed
  json::Value id;
  try {
    if (message.payload.size() > largest_request)
      throw Refused{refusals::invalid_request, fmt::format("a request may have {} KiB", largest_request / 1024)};
    const auto parsed = protocol::parse_message(message.payload);
    id = protocol::id_in(parsed);
    const auto request = single_request_in(parsed);
    if (const auto refused = why_not_passed_on(request.method, "read the topic " + channel_.topic + "/status"))
      throw Refused{*refused};
    if (message.is_retained && protocol::reach_of(request.method) == protocol::Reach::lights)
      throw Refused{refusals::stale, "a retained start or resume never acts; publish it without the retain flag"};
    pass_on(request);
  } catch (const Refused& refused) {
    reply(protocol::error_line(id, refused));
  }
}

// A start that is not proven still goes to the daemon, with an epoch that no daemon has, since the daemon can best say
// what else is wrong with it.
void CommandTopic::pass_on(protocol::Request request) {
  const auto reach = protocol::reach_of(request.method);
  std::optional<Refused> if_stale;
  if (reach == protocol::Reach::lights) {
    const bool is_proven =
        opening_ && opening_->proven_at && channel_.loop.now() - *opening_->proven_at <= oldest_start;
    if (!is_proven) if_stale = why_unproven(remote_refusal_);
    request.params =
        is_proven ? with_epoch(request.params, {.epoch = opening_->epoch}) : with_epoch({}, {.is_in_doubt = true});
  }

  const auto work = [this, request](client::Client& client) -> Task {
    const auto result = call_for(request, client);
    if (!request.id) return [] {};
    return [this, line = protocol::result_line(*request.id, result)] { reply(line); };
  };
  channel_.ask(reach, work, [this, if_stale, id = request.id.value_or(json::Value{})](const Refused& refused) {
    reply(protocol::error_line(id,
                               refused.code().number == refusals::stale.number ? if_stale.value_or(refused) : refused));
  });
}

void CommandTopic::reply(const std::string& line) {
  if (channel_.session.backlog() < largest_backlog) channel_.session.publish({channel_.topic + "/reply", line});
}

}  // namespace sterild::gateway::mqtt
