#include "daemon/cabinet/cabinet.hpp"

#include <utility>

#include "daemon/cabinet/explain_refusal.hpp"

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

// What can put the lamp off has room of its own.
std::size_t room_for(const cycle::Event& command) {
  const bool protects = std::holds_alternative<cycle::Stop>(command) || std::holds_alternative<cycle::Pause>(command) ||
                        std::holds_alternative<cycle::LightSeen>(command);
  return protects ? safety::Link::max_unanswered : safety::Link::max_unanswered * 3 / 4;
}

// A chattering door line must not cost a redraw an edge.
bool differ_only_in_the_door(safety::Snapshot first, const safety::Snapshot& second) {
  first.state.door = second.state.door;
  first.state.door_since = second.state.door_since;
  first.door_noise = second.door_noise;
  return first == second;
}

bool gives_less(const settings::Program& program, const CycleStatus& cycle) {
  if (program.dose.has_value() != cycle.set_dose.has_value()) return true;  // for all that is known
  return program.dose ? program.dose < cycle.set_dose : program.duration < cycle.set;
}

}  // namespace

Cabinet::Cabinet(const settings::Settings& settings, EventLoop& loop, safety::Link& link, bool simulated)
    : settings_{settings},
      loop_{loop},
      link_{link},
      simulated_{simulated},
      selected_{settings.default_program},
      tick_{loop.timer([this] { publish(); })},
      save_timeout_{loop.timer([this] {
        awaiting_save_ = false;
        work_through_backlog();
      })},
      reports_{loop.watch(link.report_fd(), [this] { take_reports(); })} {
  for (const auto& display : settings.displays) displays_.push_back({display.name, display.model});
  if (!settings.wiring.door) {
    set_warning("no_door", "there is no door switch, so opening the cabinet does not put the lamp off");
  }
  take_reports();
}

Status Cabinet::status_of(const safety::Snapshot& snapshot) const {
  const auto& state = snapshot.state;
  const auto now = loop_.now();
  Status status{
      .phase = state.phase,
      .lights_in = time_until(cycle::lights_at(settings_.rules, state), now),
      .expires_in = time_until(cycle::expires_at(settings_.rules, state), now),
      .lamp = state.lamp,
      .door = state.door,
      .door_noise = snapshot.door_noise,
      .latched = state.latched,
      .last_actor = last_actor_,
      .selected = settings_.programs[selected_],
      .warnings = warnings_,
      .displays = displays_,
      .simulated = simulated_,
      .stopping = state.shutting_down,
  };
  if (snapshot.sense_unreadable)
    status.warnings.push_back({"sense", "the light sense line can't be read, and counts as dark; check its chip"});
  if (state.run) status.cycle = cycle_status(state);
  if (state.run && state.run->held && state.phase == cycle::Phase::starting)
    status.lights_in = time_until(state.off_since + settings_.rules.min_off, now);
  // A cause that remains is what needs attention, even if a graver one has come and gone.
  if (const auto fault = (state.causes.any() ? state.causes : state.latched).gravest())
    status.fault = {*fault, state.causes.any()};
  return status;
}

CycleStatus Cabinet::cycle_status(const cycle::State& state) const {
  const auto& run = *state.run;
  const auto now = loop_.now();
  CycleStatus status{.number = run.number,
                     .tag = tag_,
                     .set = run.set,
                     .exposed = run.exposed(now),
                     .reason = run.reason,
                     .outcome = run.outcome,
                     .set_dose = run.set_dose,
                     .dose = run.dose,
                     .dose_source = settings_.dose_source(),
                     .relay_time = run.relay_time + (run.lit_since ? now - state.on_since : 0s),
                     .lightings = run.lightings,
                     .pauses = run.pauses,
                     .held = run.held};
  if (run.reading) status.irradiance = run.reading->irradiance;
  // Only the safety thread may say that the time has been given in full.
  if (!run.outcome) status.exposed = std::min(status.exposed, run.set - 1ns);
  if (!run.set_dose) return status;

  const auto mean = status.exposed > 0s
                        ? Irradiance{run.dose.mj_per_cm2 / std::chrono::duration<double>{status.exposed}.count()}
                        : Irradiance{};
  const auto left = time_for(*run.set_dose - run.dose, status.irradiance.value_or(mean),
                             std::max<Duration>(run.set - status.exposed, 0s));
  status.set = status.exposed + (run.outcome == cycle::Outcome::completed ? 0s : std::max<Duration>(left, 1ms));
  return status;
}

void Cabinet::observe(Observer observer) { observers_.emplace_back(std::move(observer))(status()); }

void Cabinet::start(const StartRequest& request, Reply reply) {
  const auto& programs = settings_.programs;
  const auto index = request.program ? find_program(programs, *request.program) : settings_.default_program;
  if (!index) return reply(Refused{refusals::unknown_program, no_such_program(programs, *request.program)});

  const auto& program = programs[*index];
  const bool one_off = request.duration || request.dose;
  const cycle::Start command{one_off ? request.duration.value_or(0s) : program.duration,
                             one_off ? request.dose : program.dose, bool{save_completion_}};
  if (command.dose && !settings_.dose_source()) {
    return reply(Refused{refusals::no_dose_source,
                         "this cabinet has no way to know a dose; give it a `sensor`, or state lamp.irradiance"});
  }

  // A cycle cut shorter than its program must not carry the program's name.
  const bool named = (request.program || !one_off) && command.set >= program.duration && command.dose >= program.dose;
  const auto& clock = loop_.clock();
  CycleTag tag{named ? std::optional{program.name} : std::nullopt, request.label, clock.wall(), clock.is_synchronised(),
               request.by};
  dispatch(command, {std::move(reply), std::move(tag), request.by});
}

void Cabinet::start_by_button(const Actor& by, Reply reply) {
  const auto current = status();
  const auto& last = current.cycle;
  if (!last || !last->unfinished() || !gives_less(current.selected, *last))
    return start({.program = current.selected.name, .by = by}, std::move(reply));

  const auto& name = last->tag.program;
  start({name && find_program(settings_.programs, *name) ? name : std::nullopt,
         last->set_dose ? std::nullopt : std::optional{last->set}, last->set_dose, last->tag.label, by},
        std::move(reply));
}

void Cabinet::send(const cycle::Event& command, Reply reply, std::optional<Actor> by) {
  dispatch(command, {std::move(reply), std::nullopt, std::move(by)});
}

void Cabinet::restore(const cycle::Restore& restore, CycleTag tag, Reply reply) {
  if (snapshot_.state.runs_started == 0) tag_ = std::move(tag);
  send(restore, std::move(reply));
}

void Cabinet::dispatch(const cycle::Event& command, Pending pending) {
  if (pending_.size() >= room_for(command) || !link_.send({command, loop_.now()})) {
    if (pending.reply) pending.reply(Refused{refusals::overloaded, "too many commands are waiting; try again"});
    return;
  }
  pending_.push_back(std::move(pending));
}

void Cabinet::take_reports() {
  while (const auto report = link_.take_report()) backlog_.push_back(*report);
  work_through_backlog();
}

bool Cabinet::holds_for_saving(const safety::Snapshot& snapshot) {
  const auto& run = snapshot.state.run;
  if (!save_completion_ || !run || run->outcome != cycle::Outcome::completed ||
      std::exchange(last_saved_, run->number) == run->number)
    return false;
  awaiting_save_ = true;
  save_timeout_->set(loop_.now() + 500ms);
  save_completion_(status_of(snapshot), [this, number = run->number] {
    if (last_saved_ == number) save_timeout_->set(loop_.now());
  });
  return true;
}

void Cabinet::work_through_backlog() {
  while (!backlog_.empty() && !awaiting_save_ && !holds_for_saving(backlog_.front().snapshot)) {
    const auto report = backlog_.front();
    backlog_.pop_front();
    if (!report.answers_command && !backlog_.empty() &&
        differ_only_in_the_door(report.snapshot, backlog_.front().snapshot))
      continue;
    Pending answered;
    if (report.answers_command) {
      answered = std::move(pending_.front());
      pending_.pop_front();
      if (answered.tag && !report.refusal) tag_ = *answered.tag;
      last_actor_ = answered.by.value_or(last_actor_);
    }
    if (std::exchange(snapshot_, report.snapshot) != report.snapshot) publish();
    if (answered.reply)
      answered.reply(report.refusal ? Answer{explain(*report.refusal, status(), settings_.rules)} : Answer{status()});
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

}  // namespace sterild
