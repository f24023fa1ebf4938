#include "daemon/api/filters.hpp"
#include "daemon/api/methods.hpp"
#include "daemon/api/public_status.hpp"
#include "daemon/api/subscribers.hpp"
#include "daemon/values/dates.hpp"
#include "daemon/values/quantity.hpp"

namespace sterild {
namespace {

using protocol::NoParameters;

Actor asker(const rpc::UntypedCall& call, std::optional<std::int64_t> epoch) {
  auto actor = call.actor();
  actor.freshness.epoch = epoch;
  return actor;
}

StartRequest request_for(const protocol::Start& start, const Actor& by) {
  if (start.duration && start.dose) throw rpc::bad_parameter("dose", "can't go with a duration");
  if (start.trial && by.is_remote) throw rpc::bad_parameter("trial", "is not taken from the network");
  if (start.again && (start.program || start.duration || start.dose || start.trial))
    throw rpc::bad_parameter("again", "can't go with a program, a duration, a dose or a trial");
  return {.program = start.program,
          .duration = start.duration,
          .dose = rpc::parsed("dose", start.dose, parse_dose),
          .label = checked_label(start.label),
          .by = by,
          .follows = start.follows,
          .due = rpc::parsed("scheduled_for", start.scheduled_for, parse_utc),
          .again = start.again,
          .is_trial = start.trial,
          .operator_name = checked_operator(start.operator_name)};
}

protocol::Programs programs_in(const settings::Settings& settings) {
  using protocol::Milliseconds;
  protocol::Programs list{.max_on = std::chrono::floor<Milliseconds>(settings.rules.max_on)};
  const auto in_ms = [](std::optional<Duration> time) {
    return time ? std::optional{std::chrono::floor<Milliseconds>(*time)} : std::nullopt;
  };
  for (const auto& [name, duration, dose, max_duration, min_duration] : settings.programs) {
    auto& program =
        list.programs.emplace_back(protocol::Program{.name = name,
                                                     .is_default = list.programs.size() == settings.default_program,
                                                     .max_duration = in_ms(max_duration)});
    const bool is_timed = duration > 0s;
    (is_timed ? program.duration : program.min_duration) = in_ms(is_timed ? duration : min_duration);
    (is_timed ? program.min_dose : program.dose) = dose;
  }
  return list;
}

}  // namespace

void add_cycle_methods(rpc::Dispatcher& dispatcher, Cabinet& cabinet, EventLoop& loop,
                       const settings::Settings& settings) {
  namespace methods = protocol::methods;
  dispatcher.add(methods::status,
                 [&](NoParameters /*none*/, const StatusCall& call) { call.succeed(public_status(cabinet.status())); });
  dispatcher.add(methods::programs, [&](NoParameters /*none*/, const rpc::Call<protocol::Programs>& call) {
    call.succeed(programs_in(settings));
  });
  const auto subscribers = std::make_shared<Subscribers>(loop);
  cabinet.observe([subscribers](const Status& status) { subscribers->tell(status); });
  dispatcher.add(methods::subscribe, [&cabinet, subscribers](NoParameters /*none*/, const StatusCall& call) {
    subscribers->add(call.peer());
    call.succeed(public_status(cabinet.status()));
  });

  dispatcher.add(methods::start, [&](const protocol::Start& start, const StatusCall& call) {
    cabinet.start(request_for(start, asker(call, start.epoch)), reply_to(call));
  });
  dispatcher.add(methods::next, [&](const protocol::LoadNames& names, const StatusCall& call) {
    cabinet.set_next(checked_label(names.label), checked_operator(names.operator_name));
    call.succeed(public_status(cabinet.status()));
  });
  dispatcher.add(methods::resume, [&](protocol::Resume resume, const StatusCall& call) {
    cabinet.send(cycle::Resume{}, reply_to(call), asker(call, resume.epoch));
  });
  const auto sends = [&cabinet](const cycle::Event& command) {
    return [&cabinet, command](NoParameters /*none*/, const StatusCall& call) {
      cabinet.send(command, reply_to(call), call.actor());
    };
  };
  dispatcher.add(methods::pause, sends(cycle::Pause{}));
  dispatcher.add(methods::stop, sends(cycle::Stop{}));
  dispatcher.add(methods::ack, sends(cycle::Ack{}));
  dispatcher.add(methods::arm, sends(cycle::Arm{}));
  dispatcher.add(methods::disarm, sends(cycle::Disarm{}));
}

}  // namespace sterild
