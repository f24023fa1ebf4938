#include "daemon/cabinet/cabinet.hpp"

#include <utility>

#include "daemon/cabinet/cycle_status.hpp"
#include "daemon/cabinet/explain.hpp"
#include "daemon/loop/disk_worker.hpp"

namespace sterild {
namespace {

std::optional<Duration> time_until(Instant when, Instant now) {
  return when == never ? std::nullopt : std::optional{std::max<Duration>(when - now, 0s)};
}

// The time until the countdown shows its next second. A short cycle ticks in between too, to keep its progress bar
// smooth.
std::optional<Duration> time_to_next_tick(const Status& status, Duration warning) {
  const auto next_step = [](Duration left, Duration period) { return (left + period - 1ns) % period + 1ns; };
  // The safety thread must keep hearing that the warning is being given.
  if (status.about_to_light) return next_step(*status.lights_in, cycle::longest_warning_gap / 3);
  if (status.lights_in && warning > 0s) return std::min(next_step(*status.lights_in, 1s), *status.lights_in - warning);
  if (const auto* guard = status.barring_guard(); guard != nullptr && guard->safe_in && !status.relay)
    return next_step(*guard->safe_in, 1s);

  if (status.armed_for) return next_step(*status.armed_for, 1s);

  const bool running = status.phase == cycle::Phase::running;
  const auto left = running ? status.cycle->remaining() : status.lights_in.value_or(0s);
  const Duration period = running && status.cycle->set < 2min ? 200ms : 1s;
  if (status.relay && !(running && status.cycle->counting)) return period;
  if (left <= period) return std::nullopt;  // the safety thread's report comes next
  return next_step(left, period);
}

// Commands that can put the lamp off, or end a start's wait, have reserved room in the queue.
std::size_t room_for(const cycle::Event& command) {
  const bool protects = cycle::asks_for_dark(command) || std::holds_alternative<cycle::LightSeen>(command) ||
                        std::holds_alternative<cycle::WarningGiven>(command) ||
                        std::holds_alternative<cycle::RecordSettled>(command);
  return protects ? safety::Link::max_unanswered : safety::Link::max_ordinary;
}

// A chattering line must not cost a redraw an edge.
bool differ_only_in_contacts(safety::Snapshot first, const safety::Snapshot& second) {
  first.state.contacts = second.state.contacts;
  first.door_noise = second.door_noise;
  first.door_epoch = second.door_epoch;
  return first.without_progress() == second.without_progress();
}

bool must_be_saved_first(const cycle::State& before, const cycle::State& after) {
  const bool completes = before.under_way() && after.run && after.run->outcome == cycle::Outcome::completed;
  return completes || after.latched.has_any_beyond(before.latched);
}

bool gives_less(const settings::Program& program, const CycleStatus& cycle) {
  if (program.dose.has_value() != cycle.set_dose.has_value()) return true;  // for all that is known
  return program.dose ? program.dose < cycle.set_dose : program.duration < cycle.set;
}

// The rules are tried on a copy of the state, so that no client has to know them.
std::optional<cycle::Refusal> remote_refusal(const cycle::Rules& rules, cycle::State state) {
  auto request =
      state.phase == cycle::Phase::paused ? cycle::Event{cycle::Resume{}} : cycle::Start{cycle::shortest_cycle};
  cycle::mark_remote(request);
  return cycle::step(rules, state, request);
}

Refused being_tested() { return {refusals::busy, "a self-test is under way; wait until it ends"}; }

}  // namespace

Cabinet::Cabinet(const settings::Settings& settings, EventLoop& loop, safety::Link& link, bool simulated,
                 CycleTag restored)
    : settings_{settings},
      loop_{loop},
      link_{link},
      simulated_{simulated},
      tag_{std::move(restored)},
      epoch_base_{loop.clock().wall().time_since_epoch() / 1us},
      savers_{loop},
      selected_{settings.default_program},
      tick_{loop.timer([this] { publish(); })},
      reports_{loop.watch(link.report_fd(), [this] { take_reports(); })} {
  for (const auto& display : settings.displays) displays_.push_back({display.name, display.model});
  if (!settings.wiring.door()) {
    set_warning("no_door", "there is no door switch, so opening the cabinet does not put the lamp off");
  }
  take_reports();
}

Status Cabinet::status_of(const safety::Snapshot& snapshot) const {
  const auto& state = snapshot.state;
  const auto now = loop_.now();
  Status status{
      .phase = state.phase,
      .lights_in = time_until(cycle::wait_ends_at(settings_.rules, state), now),
      .expires_in = time_until(cycle::expires_at(settings_.rules, state), now),
      .lamp = state.uv_may_be_on(),
      .relay = state.relay,
      .door = state.contacts.door(),
      .door_noise = snapshot.door_noise,
      .latched = state.latched,
      .last_actor = last_actor_,
      .selected = settings_.programs[selected_],
      .warnings = warnings_,
      .displays = displays_,
      .simulated = simulated_,
      .stopping = state.shutting_down,
      .door_must_open = state.contacts.door_must_open && !state.under_way(),
      .armed_for = time_until(cycle::arming_ends_at(state), now),
      .epoch = epoch_base_ + snapshot.door_epoch + state.runs_started,
      .door_epoch = snapshot.door_epoch,
      .lightings = state.lightings,
      .overruns = state.overruns,
      .sensor_light = state.sensor.light,
      .last_seen_dark = state.last_seen_dark,
      .stray_light = state.stray_light,
      .relay_time = state.relay_time + state.on_for(),
  };
  if (settings_.wiring.sense && state.sense.light == cycle::Light::unknown)
    status.warnings.push_back(
        {"sense", "the light sense line can't be read, so no cycle can complete; check its chip"});
  if (state.run) status.cycle = cycle_status(state, tag_, settings_.dose_source(), now);
  if (state.run && state.run->number == record_.cycle_number) status.cycle->record_id = record_.id;
  if (state.run) status.cycle->guard = settings_.guard_name(state.run->guard);
  status.about_to_light =
      settings_.rules.warning > 0s && status.lights_in && status.lights_in <= settings_.rules.warning;
  (state.contacts.fitted - cycle::door_channels).for_each([&](cycle::Contact guard) {
    status.guards.push_back({*settings_.guard_name(guard), !state.contacts.unsafe.has(guard),
                             time_until(cycle::clears_at(settings_.rules, state, guard), now)});
  });
  state.latched_guards.for_each(
      [&](cycle::Contact guard) { status.latched_guards.push_back(*settings_.guard_name(guard)); });
  // A cause that remains is what needs attention, even if a graver one has come and gone.
  if (const auto fault = (state.causes.any() ? state.causes : state.latched).first())
    status.fault = {*fault, state.causes.any(),
                    fault == cycle::Fault::guard ? settings_.guard_name(state.faulty_guard) : std::nullopt};
  if (const auto refusal = remote_refusal(settings_.rules, state))
    status.remote_refusal = explain(*refusal, status, settings_.rules).code().name;
  if (is_under_test()) status.remote_refusal = being_tested().code().name;
  return status;
}

void Cabinet::observe(Observer observer) { observers_.emplace_back(std::move(observer))(status()); }

void Cabinet::start(const StartRequest& request, Reply reply) {
  const auto& programs = settings_.programs;
  const auto index = request.program ? find_program(programs, *request.program) : settings_.default_program;
  if (!index) return reply(Refused{refusals::unknown_program, no_such_program(programs, *request.program)});

  const auto& program = programs[*index];
  const bool one_off = request.duration || request.dose;
  cycle::Start command{.set = one_off ? request.duration.value_or(0s) : program.duration,
                       .dose = one_off ? request.dose : program.dose,
                       .max_duration = request.program || !one_off ? program.max_duration : std::nullopt,
                       .held = !savers_.empty(),
                       .follows = request.follows,
                       .is_trial = is_under_test()};
  if (command.dose && !settings_.dose_source()) {
    return reply(Refused{refusals::no_dose_source,
                         "this cabinet has no way to know a dose; give it a `sensor`, or state lamp.irradiance"});
  }

  const auto& clock = loop_.clock();
  if (request.due) {
    if (!clock.is_synchronised()) {
      return reply(Refused{refusals::clock_not_synchronised,
                           "no time server is keeping the clock, so a scheduled cycle may come at any hour; see "
                           "`timedatectl`"});
    }
    const auto now = clock.now();
    const auto lateness = clock.wall() - *request.due;
    if (lateness < 0s) return reply(Refused{refusals::stale, "the time that this cycle is due has not come"});
    command.light_by = now + schedule_window - lateness;
  }

  // A cycle cut shorter than its program must not carry the program's name.
  const bool named = (request.program || !one_off) && command.set >= program.duration && command.dose >= program.dose;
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

void Cabinet::send(cycle::Event command, Reply reply, std::optional<Actor> by) {
  if (auto* ack = std::get_if<cycle::Ack>(&command))
    ack->shown = {snapshot_.state.latched, snapshot_.state.under_way()};
  dispatch(command, {std::move(reply), std::nullopt, std::move(by)});
}

void Cabinet::dispatch(cycle::Event command, Pending pending) {
  if (cycle::asks_for_light(command) && is_under_test() &&
      pending.by.value_or(Actor{}).connection != tester_.lock().get()) {
    if (pending.reply) pending.reply(being_tested());
    return;
  }
  if (pending.by && pending.by->outdated) cycle::mark_stale(command);
  if (pending.by && pending.by->is_remote) cycle::mark_remote(command);
  if (cycle::asks_for_dark(command)) ++epoch_base_;
  if (pending_.size() >= room_for(command) || !link_.send({command, snapshot_.door_epoch})) {
    if (pending.reply) pending.reply(Refused{refusals::overloaded, "too many commands are waiting; try again"});
    return;
  }
  pending_.push_back(std::move(pending));
}

std::optional<Refused> Cabinet::hold_for_test(const std::shared_ptr<const void>& tester) {
  if (is_under_test()) return tester_.lock() == tester ? std::nullopt : std::optional{being_tested()};
  const auto is_start = [](const Pending& pending) { return pending.tag.has_value(); };
  if (snapshot_.state.under_way() || std::ranges::any_of(pending_, is_start))
    return explain(cycle::Refusal::busy, status(), settings_.rules);
  tester_ = tester;
  send(cycle::Disarm{});
  return std::nullopt;
}

bool Cabinet::relay_has_just_opened() const {
  const auto& opened_at = snapshot_.state.relay_opened_at;
  return opened_at && loop_.now() - *opened_at < relay_noise_time;
}

Duration Cabinet::time_to_settle() const { return snapshot_.state.has_stray_light() ? 2 * cycle::dark_proof_time : 0s; }

void Cabinet::take_reports() {
  while (const auto report = link_.take_report()) backlog_.push_back(*report);
  work_through_backlog();
}

bool Cabinet::holds_for_saving(const safety::Snapshot& snapshot) {
  if (hold_ == Hold::none && !savers_.empty() && must_be_saved_first(snapshot_.state, snapshot.state)) {
    hold_ = Hold::saving;
    savers_.save(status_of(snapshot), 500ms, [this](bool /*saved*/) {
      hold_ = Hold::over;
      work_through_backlog();
    });
  }
  if (hold_ == Hold::over) hold_ = Hold::none;
  return hold_ == Hold::saving;
}

void Cabinet::save_start() {
  savers_.save(status(), DiskWorker::patience, [this, run = snapshot_.state.run->number](bool saved) {
    send(cycle::RecordSettled{run, saved || !settings_.records_required});
  });
}

void Cabinet::work_through_backlog() {
  while (!backlog_.empty() && !holds_for_saving(backlog_.front().snapshot)) {
    const auto report = backlog_.front();
    backlog_.pop_front();
    if (!report.answers_command && !backlog_.empty() &&
        differ_only_in_contacts(report.snapshot, backlog_.front().snapshot))
      continue;
    Pending answered;
    if (report.answers_command) {
      answered = std::move(pending_.front());
      pending_.pop_front();
      if (answered.tag && !report.refusal) tag_ = *answered.tag;
      last_actor_ = answered.by.value_or(last_actor_);
    }
    const bool has_changed =
        std::exchange(snapshot_, report.snapshot).without_progress() != report.snapshot.without_progress();
    if (has_changed || published_epoch_base_ != epoch_base_) publish();
    if (answered.tag && !report.refusal && snapshot_.state.run->held) save_start();
    if (answered.reply)
      answered.reply(report.refusal ? Answer{explain(*report.refusal, status(), settings_.rules)} : Answer{status()});
  }
}

void Cabinet::publish() {
  if (hold_ == Hold::saving) return;  // the savers have seen a later status, and must not go back to this one
  if (snapshot_.state.under_way() && snapshot_.state.run->is_trial && !is_under_test()) send(cycle::Stop{});
  published_epoch_base_ = epoch_base_;
  const auto current = status();
  const auto delay = time_to_next_tick(current, settings_.rules.warning);
  tick_->set(delay ? loop_.now() + *delay : never);
  for (const auto& observer : observers_) observer(current);
}

void Cabinet::programs_changed() {
  ++epoch_base_;  // a name may no longer mean what a client was shown
  select_program(settings_.default_program);
}

void Cabinet::select_program(std::size_t index) {
  selected_ = index % settings_.programs.size();
  publish();
}

void Cabinet::set_record_id(std::uint32_t cycle_number, std::optional<std::int64_t> id) {
  const auto before = std::exchange(record_, {cycle_number, id});
  if (before.id != id || (id && before.cycle_number != cycle_number)) publish();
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
