#include "daemon/cabinet/cabinet.hpp"

#include <fmt/core.h>

#include <utility>

#include "daemon/cabinet/names.hpp"
#include "daemon/settings/duration.hpp"

namespace sterild {
namespace {

std::optional<Duration> time_until(Instant when, Instant now) {
  return when == never ? std::nullopt : std::optional{std::max<Duration>(when - now, 0s)};
}

// Until the countdown shows its next second. A short cycle ticks in between too, to keep its progress bar smooth.
std::optional<Duration> time_to_next_tick(const Status& status) {
  const bool running = status.phase == cycle::Phase::running;
  const auto left = running ? status.cycle->remaining() : status.lights_in.value_or(0s);
  const Duration period = running && status.cycle->set < 2min ? 200ms : 1s;
  if (left <= period) return std::nullopt;  // the safety thread's report comes next
  return (left - 1ns) % period + 1ns;
}

}  // namespace

Cabinet::Cabinet(const settings::Settings& settings, EventLoop& loop, safety::Link& link, bool simulated)
    : settings_{settings},
      loop_{loop},
      link_{link},
      simulated_{simulated},
      selected_{settings.default_program},
      tick_{loop.timer([this] { publish(); })},
      reports_{loop.watch(link.report_fd(), [this] { take_reports(); })} {
  for (const auto& display : settings.displays) displays_.push_back({display.name, display.model});
  if (!settings.wiring.door) {
    set_warning("no_door", "there is no door switch, so opening the cabinet does not put the lamp off");
  }
  take_reports();
}

Status Cabinet::status() const {
  const auto& state = snapshot_.state;
  const auto now = loop_.now();
  Status status{
      .phase = state.phase,
      .lights_in = time_until(cycle::lights_at(settings_.rules, state), now),
      .expires_in = time_until(cycle::expires_at(settings_.rules, state), now),
      .lamp = state.lamp,
      .door = state.door,
      .door_noise = snapshot_.door_noise,
      .selected = settings_.programs[selected_],
      .warnings = warnings_,
      .displays = displays_,
      .simulated = simulated_,
      .stopping = state.shutting_down,
  };
  if (const auto& run = state.run) {
    // Only the safety thread may say that the time has been given in full.
    const auto exposed = run->outcome ? run->banked : std::min(run->exposed(now), run->set - 1ns);
    status.cycle = {run->number, tag_, run->set, exposed, run->reason, run->outcome};
  }
  // A cause that remains is what needs attention, even if a graver one has come and gone.
  if (const auto fault = (state.causes.any() ? state.causes : state.latched).gravest())
    status.fault = {*fault, state.causes.any()};
  return status;
}

void Cabinet::observe(Observer observer) { observers_.emplace_back(std::move(observer))(status()); }

void Cabinet::start(const StartRequest& request, Reply reply) {
  const auto& programs = settings_.programs;
  const auto index = request.program ? find_program(programs, *request.program) : settings_.default_program;
  if (!index) return reply(Refused{refusals::unknown_program, no_such_program(programs, *request.program)});

  const auto& program = programs[*index];
  const auto set = request.duration.value_or(program.duration);
  // A cycle cut shorter than its program must not carry the program's name.
  const bool named = (request.program || !request.duration) && set >= program.duration;
  dispatch(cycle::Start{set}, {std::move(reply), CycleTag{named ? std::optional{program.name} : std::nullopt,
                                                          request.label, loop_.clock().wall()}});
}

void Cabinet::send(const cycle::Event& command, Reply reply) { dispatch(command, {std::move(reply)}); }

void Cabinet::dispatch(const cycle::Event& command, Pending pending) {
  if (pending_.size() >= safety::Link::max_unanswered || !link_.send({command, loop_.now()})) {
    return pending.reply(Refused{refusals::overloaded, "too many commands are waiting; try again"});
  }
  pending_.push_back(std::move(pending));
}

void Cabinet::take_reports() {
  while (const auto report = link_.take_report()) {
    Pending answered;
    if (report->answers_command) {
      answered = std::move(pending_.front());
      pending_.pop_front();
      if (answered.tag && !report->refusal) tag_ = *answered.tag;
    }
    if (std::exchange(snapshot_, report->snapshot) != report->snapshot) publish();
    if (answered.reply) answered.reply(report->refusal ? Answer{explain(*report->refusal)} : Answer{status()});
  }
}

void Cabinet::publish() {
  const auto current = status();
  const auto delay = time_to_next_tick(current);
  tick_->set(delay ? loop_.now() + *delay : never);
  for (const auto& observer : observers_) observer(current);
}

void Cabinet::select_next_program() {
  selected_ = (selected_ + 1) % settings_.programs.size();
  publish();
}

void Cabinet::select_default_program() {
  selected_ = settings_.default_program;
  publish();
}

void Cabinet::set_warning(const std::string& code, std::optional<std::string> message) {
  const auto before = warnings_;
  std::erase_if(warnings_, [&](const Warning& warning) { return warning.code == code; });
  if (message) warnings_.push_back({code, std::move(*message)});
  if (warnings_ != before) publish();
}

void Cabinet::set_display_health(std::size_t display, std::optional<DisplayProblem> problem,
                                 std::optional<unsigned> restarts) {
  if (displays_[display].problem == problem && displays_[display].restarts == restarts) return;
  displays_[display].restarts = restarts;
  displays_[display].problem = std::move(problem);
  publish();
}

Refused Cabinet::explain(cycle::Refusal refusal) const {
  using cycle::Refusal;
  const auto current = status();
  const auto phase = name_of(current.phase);
  const auto fault = current.fault ? sterild::explain(current.fault->fault) : "";
  switch (refusal) {
    case Refusal::busy: return {refusals::busy, "a cycle is already under way; wait for it, or stop it first"};
    case Refusal::door_open: return {refusals::door_open, "the door is open; close it first"};
    case Refusal::faulted: return {refusals::faulted, fmt::format("a fault is latched until `ack`: {}", fault)};
    case Refusal::cause_remains: return {refusals::cause_remains, fmt::format("the fault's cause remains: {}", fault)};
    case Refusal::too_short:
      return {refusals::too_short, fmt::format("a cycle lasts at least {}", format_duration(cycle::shortest_cycle))};
    case Refusal::too_long:
      return {refusals::too_long,
              fmt::format("that is longer than lamp.max_on, which is {}", format_duration(settings_.rules.max_on))};
    case Refusal::not_running:
      return {refusals::not_running, fmt::format("there is no cycle to pause; the state is {}", phase)};
    case Refusal::not_paused: return {refusals::not_paused, fmt::format("no cycle is paused; the state is {}", phase)};
    case Refusal::shutting_down: break;
  }
  return {refusals::shutting_down, "the daemon is shutting down"};
}

}  // namespace sterild
