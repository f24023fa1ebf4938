#include "daemon/api/cycle_methods.hpp"

#include <fmt/core.h>

#include <set>

#include "daemon/api/status_json.hpp"
#include "daemon/protocol/json.hpp"
#include "daemon/values/dates.hpp"
#include "daemon/values/quantity.hpp"
#include "daemon/values/quoting.hpp"
#include "displays/text/unicode.hpp"

namespace sterild {
namespace {

std::optional<std::string> label_of(const rpc::Call& call) {
  constexpr std::size_t longest = 200;
  auto label = call.text("label");
  if (!label || label->empty()) return std::nullopt;
  if (!text::is_printable(*label)) throw rpc::bad_parameter("label", "must be one line, with no control characters");
  if (text::decode(*label)->size() > longest)
    throw rpc::bad_parameter("label", fmt::format("may be {} characters at most", longest));
  return label;
}

Json programs_json(const settings::Settings& settings) {
  const auto& default_name = settings.programs[settings.default_program].name;
  auto list = Json::array();
  for (const auto& program : settings.programs) {
    list.push_back({{"name", program.name},
                    {"duration_ms", program.dose ? Json() : Json(program.duration / 1ms)},
                    {"default", program.name == default_name}});
    if (program.dose) list.back()["dose_mj_cm2"] = program.dose->mj_per_cm2;
  }
  return {{"programs", list}, {"max_on_ms", settings.rules.max_on / 1ms}};
}

void add_subscribe(rpc::Dispatcher& dispatcher, Cabinet& cabinet) {
  const auto subscribers = std::make_shared<std::set<std::weak_ptr<Peer>, std::owner_less<>>>();
  const auto forget_those_gone = [subscribers] {
    std::erase_if(*subscribers, [](const auto& peer) { return peer.expired(); });
  };

  cabinet.observe([subscribers, forget_those_gone](const Status& status) {
    forget_those_gone();
    if (subscribers->empty()) return;
    const auto line = rpc::notification_line("status", status_json(status));
    for (const auto& subscriber : *subscribers) subscriber.lock()->send(line);
  });
  dispatcher.add("subscribe", {}, [&cabinet, subscribers, forget_those_gone](const rpc::Call& call) {
    forget_those_gone();
    subscribers->insert(call.peer());
    call.peer()->keep_open();
    call.succeed(status_json(cabinet.status()));
  });
}

}  // namespace

void add_cycle_methods(rpc::Dispatcher& dispatcher, Cabinet& cabinet, const settings::Settings& settings) {
  dispatcher.add("status", {}, [&](const rpc::Call& call) { call.succeed(status_json(cabinet.status())); });
  dispatcher.add("programs", {}, [&](const rpc::Call& call) { call.succeed(programs_json(settings)); });
  add_subscribe(dispatcher, cabinet);

  dispatcher.add(
      "start", {"program", "duration", "dose", "label", "follows", "scheduled_for"}, [&](const rpc::Call& call) {
        if (call.find("duration") != nullptr && call.find("dose") != nullptr)
          throw rpc::bad_parameter("dose", "can't go with a duration");
        cabinet.start({call.text("program"), call.duration("duration"), call.parsed("dose", parse_dose), label_of(call),
                       call.actor(), call.integer("follows", 1, UINT32_MAX), call.parsed("scheduled_for", parse_utc)},
                      reply_to(call));
      });
  const auto add_command = [&](const std::string& method, cycle::Event command) {
    dispatcher.add(method, {},
                   [&cabinet, command](const rpc::Call& call) { cabinet.send(command, reply_to(call), call.actor()); });
  };
  add_command("pause", cycle::Pause{});
  add_command("resume", cycle::Resume{});
  add_command("stop", cycle::Stop{});
  add_command("ack", cycle::Ack{});
}

}  // namespace sterild
