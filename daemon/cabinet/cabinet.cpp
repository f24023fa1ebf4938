#include "daemon/cabinet/cabinet.hpp"

#include <fmt/core.h>

#include <utility>

#include "daemon/cabinet/explain.hpp"
#include "daemon/loop/disk_worker.hpp"
#include "daemon/values/quoting.hpp"

namespace sterild {
namespace {

// However the next tick is worked out, it comes no sooner than this after the last.
constexpr Duration shortest_tick = 10ms;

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
  if ((status.relay || running) && !(running && status.cycle->counting)) return period;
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

// The dose grows with every reading, but nobody reads ten figures a second.
constexpr Duration tally_period = 1s;
bool differ_only_in_tally(safety::Snapshot first, const safety::Snapshot& second) {
  if (!first.state.is_lit() || !second.state.is_lit()) return false;
  const auto standing = [](const cycle::Dosimeter& each) {
    return std::pair{each.reads_too_high(), each.irradiance().has_value()};
  };
  first.state.run->dose = second.state.run->dose;
  for (const auto* other = second.state.sensors.each().data(); auto& sensor : first.state.sensors.each()) {
    if (standing(sensor.dosimeter) == standing(other->dosimeter)) sensor.dosimeter = other->dosimeter;
    ++other;
  }
  return first.without_progress() == second.without_progress();
}

bool must_be_saved_first(const cycle::State& before, const cycle::State& after) {
  const bool completes = before.under_way() && after.run && after.run->outcome == cycle::Outcome::completed;
  return completes || after.latches.faults.has_any_beyond(before.latches.faults);
}

// Whether `first` is sure to give all that `second` asks for. A time and a dose can't be compared.
bool covers(const settings::Program& first, const settings::Program& second) {
  const auto least_exposure = [](const settings::Program& program) {
    return std::max({program.duration, program.min_duration.value_or(0s), cycle::shortest_cycle});
  };
  return first.dose >= second.dose && least_exposure(first) >= least_exposure(second);
}

settings::Program repetition_of(const CycleStatus& cycle) {
  const auto name = cycle.tag.program.value_or("");
  if (!cycle.set_dose) return {name, cycle.set};
  // A time that the load is owed from another cycle may be longer than this one's limit. It is then no
  // longer that program's cycle.
  const bool keeps_limit = cycle.max_duration >= cycle.least_exposure;
  return {keeps_limit ? name : "", 0s, cycle.set_dose, keeps_limit ? std::optional{cycle.max_duration} : std::nullopt,
          cycle.least_exposure};
}

// The rules are tried on a copy of the state, so that no client has to know them.
std::optional<cycle::Refusal> remote_refusal(const cycle::Rules& rules, cycle::State state) {
  auto request =
      state.phase == cycle::Phase::paused ? cycle::Event{cycle::Resume{}} : cycle::Start{cycle::shortest_cycle};
  cycle::mark_remote(request);
  return cycle::step(rules, state, request);
}

Refused being_tested() { return {refusals::busy, "a self-test is under way; wait until it ends"}; }

// A program that asks for both a time and a dose keeps the one that the request does not replace.
settings::Program altered_by(const StartRequest& request, settings::Program program) {
  const bool asks_both = program.dose && program.duration > 0s;
  if (request.dose || !asks_both) program.dose = request.dose;
  if (request.duration || !asks_both) program.duration = request.duration.value_or(0s);
  if (request.duration) program.min_duration = asks_both ? request.duration : std::nullopt;
  if (program.max_duration && program.min_duration > program.max_duration) program.max_duration.reset();
  return program;
}

}  // namespace

Cabinet::Cabinet(const settings::Settings& settings, EventLoop& loop, safety::Link& link, bool simulated,
                 CycleTag restored)
    : settings_{settings},
      loop_{loop},
      link_{link},
      simulated_{simulated},
      notes_{{0, {std::move(restored), settings.dose_source()}}},
      epoch_base_{loop.clock().wall().time_since_epoch() / 1us},
      savers_{loop},
      tick_{loop.timer([this] { tick(); })},
      next_expires_{loop.timer([this] { set_next({}, {}); })},
      on_tester_gone_{std::make_shared<Task>([this] { tick_->set(loop_.now()); })},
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
      .off_for = now - state.relay.off_since,
      .lamp = state.uv_may_be_on(),
      .relay = state.relay.may_be_on,
      .door = state.contacts.door(),
      .door_noise = snapshot.door_noise,
      .latched = state.latches.faults,
      .last_actor = last_actor_,
      .next = next_,
      .missed = missed_,
      .latest_miss = latest_miss_,
      .selected = settings_.programs[selected_program()],
      .warnings = warnings_,
      .displays = displays_,
      .due = assessment_.due(),
      .simulated = simulated_,
      .stopping = state.shutting_down,
      .door_must_open = state.contacts.door_must_open && !state.under_way(),
      .armed_for = time_until(state.arming.until, now),
      .freshness = {snapshot.door_epoch, state.notice, epoch_of(snapshot)},
      .lightings = state.relay.lightings,
      .overruns = state.overruns,
      .last_seen_dark = state.sensors.last_seen_dark(),
      .stray_light = state.stray_light.kind,
      .relay_time = state.relay.time + state.relay.on_for(state.now),
  };
  std::ranges::transform(state.sensors.each(), status.sensor_lights.begin(),
                         [](const auto& each) { return each.sight.light; });
  status.is_barred_by_check = assessment_.bars_loads || (status.selected.dose && assessment_.bars_doses);
  if (next_ && !state.under_way()) status.next->expires_in = time_until(next_until_, now);
  status.cannot_start = !state.under_way() && cannot_start(state, status.selected);
  add_warnings(status, state);
  add_cycles(status, state);
  status.about_to_light =
      settings_.rules.warning > 0s && status.lights_in && status.lights_in <= settings_.rules.warning;
  (state.contacts.fitted - cycle::door_channels).for_each([&](cycle::Contact guard) {
    status.guards.push_back({*settings_.guard_name(guard), !state.contacts.unsafe.has(guard),
                             time_until(cycle::clears_at(settings_.rules, state, guard), now)});
  });
  state.latches.guards.for_each(
      [&](cycle::Contact guard) { status.latched_guards.push_back(*settings_.guard_name(guard)); });
  // A cause that remains is what needs attention, even if a graver one has come and gone.
  if (const auto fault = (state.latches.causes.any() ? state.latches.causes : state.latches.faults).first())
    status.fault = {*fault, state.latches.causes.any(),
                    fault == cycle::Fault::guard ? settings_.guard_name(state.latches.named_guard) : std::nullopt};
  if (const auto refusal = remote_refusal(settings_.rules, state))
    status.remote_refusal = explain(*refusal, status, settings_.rules).code().name;
  const bool could_start =
      !state.under_way() && (!status.remote_refusal || status.remote_refusal == refusals::not_armed.name);
  if (assessment_.bars_loads && could_start) status.remote_refusal = refusals::check_due.name;
  if (is_under_test()) status.remote_refusal = being_tested().code().name;
  return status;
}

std::int64_t Cabinet::epoch_of(const safety::Snapshot& snapshot) const {
  return epoch_base_ + snapshot.door_epoch + snapshot.state.runs_started;
}

void Cabinet::add_warnings(Status& status, const cycle::State& state) const {
  status.warnings.insert(status.warnings.end(), assessment_.warnings.begin(), assessment_.warnings.end());
  if (settings_.wiring.sense && state.sense.light == cycle::Light::unknown)
    status.warnings.push_back(
        {"sense", "the light sense line can't be read, so no cycle can complete; check its chip"});
  for (std::size_t place = 0; place < settings_.sensors.size(); ++place) {
    if (state.sensors.each()[place].dissents && state.phase == cycle::Phase::fault)
      status.warnings.push_back(
          {"sensor", settings_.sensors[place].in_words() + " did not follow the lamp, though another did; check it"});
    if (!state.sensors.each()[place].dosimeter.reads_too_high()) continue;
    status.warnings.push_back(
        {"sensor_too_high",
         fmt::format("{} read over {} times what this lamp is known to give, which adds no dose; check the "
                     "sensor, and if it is right, {}",
                     settings_.sensors[place].in_words(), cycle::Dosimeter::most_above_known,
                     settings_.rules.irradiance
                         ? "raise lamp.irradiance"
                         : "run `sterilctl lamp replace` for a new lamp, or state its output as lamp.irradiance")});
  }
}

void Cabinet::add_cycles(Status& status, const cycle::State& state) const {
  const auto shown = [&](const cycle::Run& run) {
    auto cycle = cycle_status(state, run, notes_.at(run.number), loop_.now());
    cycle.guard = settings_.guard_name(run.guard);
    return cycle;
  };
  if (state.unfinished) status.unfinished = shown(*state.unfinished);
  status.cycle = state.run && state.run->number != forgotten_trial_ ? shown(*state.run) : status.unfinished;
  const bool has_load = state.under_way() && state.run->purpose == cycle::Purpose::load;
  status.at_stake = has_load ? shown(cycle::owed_after(state.unfinished, *state.run)) : status.unfinished;
}

// Any age that is assumed may be too low, and would then shorten an estimated dose.
std::optional<settings::DoseSource> Cabinet::dose_source() const {
  return settings_.rules.has_sensor() || lamp_.has_age ? settings_.dose_source() : std::nullopt;
}

bool Cabinet::cannot_start(cycle::State state, const settings::Program& program) const {
  if (is_under_test() || (program.dose && !dose_source())) return true;
  if (settings_.records_required && std::ranges::count(warnings_, "records_not_saved", &Warning::code) > 0) return true;
  return settings_.rules.require_light &&
         cycle::step(settings_.rules, state, cycle::Start{cycle::shortest_cycle}) == cycle::Refusal::no_light_detector;
}

std::optional<Refused> Cabinet::bars(const cycle::Start& start) const {
  if (start.dose && !dose_source()) {
    return Refused{refusals::no_dose_source,
                   settings_.dose_source()
                       ? "the lamp's age was lost, so its dose can't be estimated; run `sterilctl lamp replace` "
                         "for a new lamp, or add --hours to say how long this one has burnt"
                       : "this cabinet has no way to know a dose; give it a `sensor`, or state lamp.irradiance"};
  }
  if (start.dose && assessment_.bars_doses) return Refused{refusals::no_dose_source, *assessment_.bars_doses};
  if (start.purpose == cycle::Purpose::load && assessment_.bars_loads)
    return Refused{refusals::check_due, *assessment_.bars_loads};
  return std::nullopt;
}

void Cabinet::observe(Observer observer) { observers_.emplace_back(std::move(observer))(status()); }

// Cycles are numbered from 1, in the order in which they start.
Cabinet::Reply Cabinet::noting_a_miss(const StartRequest& request, Reply reply) {
  const auto program = request.program.value_or(settings_.programs[settings_.default_program].name);
  return [this, program, own = std::move(reply)](const Answer& answer) {
    if (const auto* refused = std::get_if<Refused>(&answer)) {
      const auto& state = snapshot_.state;
      add_missed(MissedRun{
          {loop_.clock().wall(), std::string{refused->code().name}, text::escaped(program) + ": " + refused->what()},
          state.runs_started - (state.under_way() ? 1 : 0)});
    }
    own(answer);
  };
}

const settings::Program* Cabinet::program_of(const MissedRun& missed) const {
  const auto found = std::ranges::find_if(
      settings_.programs, [&](const auto& each) { return missed.message.starts_with(each.name + ": "); });
  return found != settings_.programs.end() ? &*found : nullptr;
}

// Of several, the one on show is one that no later one would have made up for.
void Cabinet::add_missed(const MissedRun& missed) {
  const auto* earlier = missed_ ? program_of(*missed_) : nullptr;
  if (earlier == nullptr || (program_of(missed) != nullptr && covers(*program_of(missed), *earlier))) missed_ = missed;
  missed_->cycles_before = missed.cycles_before;
  if (!missed.is_recorded) latest_miss_ = missed;
  publish();
}

void Cabinet::start(const StartRequest& request, Reply reply) {
  if (request.due && !request.by.is_remote) reply = noting_a_miss(request, std::move(reply));
  if (request.again) {
    const auto unfinished = status().unfinished;
    if (!unfinished) return reply(Refused{refusals::stale, "no cycle is unfinished, so there is none to run again"});
    auto labelled = request;
    if (!request.label) labelled.label = unfinished->tag.label;
    return start(repetition_of(*unfinished), labelled, std::move(reply));
  }

  const auto& programs = settings_.programs;
  const auto index = request.program ? find_program(programs, *request.program) : settings_.default_program;
  if (!index) return reply(Refused{refusals::unknown_program, no_such_program(programs, *request.program)});
  const bool one_off = request.duration || request.dose;
  const auto named = request.program || !one_off ? programs[*index] : settings::Program{};
  start(one_off ? altered_by(request, named) : named, request, std::move(reply));
}

void Cabinet::start_as_shown(const Status& shown, const Actor& by, Reply reply) {
  if (shown.shows_missed()) {
    const auto* owed = program_of(*shown.missed);
    return start(owed != nullptr && !covers(shown.selected, *owed) ? *owed : shown.selected, {.by = by},
                 [this, by, seen = shown.missed, own = std::move(reply)](const Answer& answer) {
                   if (std::holds_alternative<Status>(answer) && seen == missed_) clear_missed(by);
                   own(answer);
                 });
  }
  if (!shown.unfinished) return start(shown.selected, {.by = by}, std::move(reply));
  const auto again = repetition_of(*shown.unfinished);
  const bool is_same = shown.selected.name == again.name && covers(again, shown.selected);
  start(is_same || !covers(shown.selected, again) ? again : shown.selected,
        {.label = shown.unfinished->tag.label, .by = by, .label_yields = true}, std::move(reply));
}

void Cabinet::start(const settings::Program& wanted, const StartRequest& request, Reply reply) {
  const auto purpose = request.is_trial ? cycle::Purpose::trial : cycle::Purpose::load;
  cycle::Start command{.set = wanted.duration,
                       .dose = wanted.dose,
                       .max_duration = std::min(wanted.max_duration.value_or(Duration::max()), settings_.rules.max_on),
                       .min_duration = wanted.min_duration,
                       .held = !savers_.empty(),
                       .follows = request.follows,
                       .purpose = is_under_test() ? cycle::Purpose::self_test : purpose,
                       .lamp_peaks = lamp_.peaks,
                       .scale = assessment_.scale};
  if (const auto refused = bars(command)) return reply(*refused);

  const auto& clock = loop_.clock();
  if (request.due) {
    if (!clock.is_synchronised()) {
      return reply(Refused{refusals::clock_not_synchronised,
                           "no time server or hardware clock vouches for the time, so a scheduled cycle may come at "
                           "any hour; see `timedatectl`"});
    }
    const auto now = clock.now();
    const auto lateness = clock.wall() - *request.due;
    if (lateness < 0s) return reply(Refused{refusals::stale, "the time that this cycle is due has not come"});
    command.light_by = now + schedule_window - lateness;
  }

  // A cycle cut shorter than its program must not carry the program's name.
  const auto namesake = find_program(settings_.programs, wanted.name);
  const bool is_named = namesake && covers(wanted, settings_.programs[*namesake]);
  CycleTag tag{is_named ? std::optional{wanted.name} : std::nullopt,
               request.label,
               clock.wall(),
               clock.source(),
               request.by,
               request.operator_name,
               request.due};
  const bool is_timed = wanted.duration > 0s || (is_named && settings_.programs[*namesake].duration > 0s);
  CycleNotes notes{.tag = std::move(tag),
                   .dose_source = dose_source(),
                   .commissioning = dose_source() ? assessment_.commissioning : std::nullopt,
                   .factor = assessment_.scale.factor,
                   .is_timed = is_timed && wanted.dose};
  dispatch(command,
           {std::move(reply), std::move(notes), request.by, request.label_yields || request.due, request.again});
}

void Cabinet::set_next(std::optional<std::string> label, std::optional<std::string> operator_name) {
  next_.reset();
  if (label || operator_name) next_ = {std::move(label), std::move(operator_name), {}, snapshot_.state.under_way()};
  next_until_ = never;
  publish();
}

bool Cabinet::has_start_on_its_way() const {
  return std::ranges::any_of(pending_, [](const Pending& pending) { return pending.notes.has_value(); });
}

void Cabinet::send(cycle::Event command, Reply reply, std::optional<Actor> by) {
  if (auto* ack = std::get_if<cycle::Ack>(&command); ack != nullptr && !ack->shown)
    ack->shown = {snapshot_.state.notice, snapshot_.state.under_way()};
  if (std::holds_alternative<cycle::Ack>(command) && missed_ && status().shows_missed()) clear_missed(by);
  dispatch(command, {std::move(reply), std::nullopt, std::move(by)});
}

void Cabinet::clear_missed(const std::optional<Actor>& by) {
  last_actor_ = by;
  missed_.reset();
  publish();
}

void Cabinet::dispatch(cycle::Event command, Pending pending) {
  if (cycle::asks_for_light(command) && is_under_test() &&
      pending.by.value_or(Actor{}).connection != tester_.lock().get()) {
    if (pending.reply) pending.reply(being_tested());
    return;
  }
  auto freshness = pending.by ? pending.by->freshness : cycle::Freshness{};
  freshness.is_in_doubt = !freshness.holds({.epoch = epoch_of(snapshot_)});
  if (!freshness.door_epoch) freshness.door_epoch = snapshot_.door_epoch;
  if (pending.by && pending.by->is_remote) cycle::mark_remote(command);
  if (cycle::asks_for_dark(command)) ++epoch_base_;
  if (pending_.size() >= room_for(command) || !link_.send({command, freshness})) {
    if (pending.reply) pending.reply(Refused{refusals::overloaded, "too many commands are waiting; try again"});
    return;
  }
  pending_.push_back(std::move(pending));
}

std::optional<Refused> Cabinet::hold_for_test(const std::shared_ptr<Tester>& tester) {
  if (is_under_test()) return tester_.lock() == tester ? std::nullopt : std::optional{being_tested()};
  if (snapshot_.state.under_way() || has_start_on_its_way())
    return explain(cycle::Refusal::busy, status(), settings_.rules);
  tester_ = tester;
  tester->when_gone(on_tester_gone_);
  send(cycle::Disarm{});
  return std::nullopt;
}

void Cabinet::end_test() {
  tester_.reset();
  tick();
}

bool Cabinet::is_abandoned_test() const {
  if (!snapshot_.state.under_way() || snapshot_.state.run->purpose != cycle::Purpose::self_test) return false;
  const auto tester = tester_.lock();
  return !tester || tester->has_gone();
}

bool Cabinet::relay_has_just_opened() const {
  const auto& opened_at = snapshot_.state.relay.opened_at;
  return opened_at && loop_.now() - *opened_at < relay_noise_time;
}

Duration Cabinet::time_to_settle() const { return snapshot_.state.stray_light ? 2 * cycle::dark_proof_time : 0s; }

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

void Cabinet::take_start(const cycle::State& state, const Pending& answered) {
  std::erase_if(notes_, [&](const auto& each) { return !state.unfinished || state.unfinished->number != each.first; });
  auto& tag = (notes_[state.run->number] = *answered.notes).tag;
  if (!next_ || state.run->purpose != cycle::Purpose::load) return;
  const bool is_rerun = state.unfinished && next_->is_for_another_load;
  if (is_rerun || (answered.is_again && tag.label && next_->label && next_->label != tag.label)) return;
  if (next_->label && (!tag.label || answered.label_yields)) tag.label = next_->label;
  if (!tag.operator_name) tag.operator_name = next_->operator_name;
  next_.reset();
}

void Cabinet::save_start() {
  savers_.save(status(), DiskWorker::patience, [this, run = snapshot_.state.run->number](bool saved) {
    if (is_abandoned_test()) send(cycle::Stop{});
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
      if (answered.notes && !report.refusal) take_start(report.snapshot.state, answered);
      last_actor_ = answered.by;
    }
    const auto before = std::exchange(snapshot_, report.snapshot);
    const bool may_wait = loop_.now() < published_at_ + tally_period && differ_only_in_tally(before, snapshot_);
    const bool has_changed = !may_wait && before.without_progress() != snapshot_.without_progress();
    if (has_changed || published_epoch_base_ != epoch_base_) publish();
    if (answered.notes && !report.refusal && snapshot_.state.run->wait.held) save_start();
    if (answered.reply)
      answered.reply(report.refusal ? Answer{explain(*report.refusal, status(), settings_.rules)} : Answer{status()});
  }
}

// A trial has no load, so one that has ended short is shown only to those who were following it.
bool Cabinet::has_trial_to_forget() const {
  const auto& run = snapshot_.state.run;
  return run && run->purpose != cycle::Purpose::load && run->outcome && run->outcome != cycle::Outcome::completed &&
         run->number != forgotten_trial_ && !snapshot_.state.relay && !is_under_test();
}

void Cabinet::tick() {
  ticked_at_ = loop_.now();
  if (has_trial_to_forget()) forgotten_trial_ = snapshot_.state.run->number;
  publish();
}

void Cabinet::publish() {
  if (is_abandoned_test()) send(cycle::Stop{});
  if (hold_ == Hold::saving) return;  // the savers have seen a later status, and must not go back to this one
  published_epoch_base_ = epoch_base_;
  published_at_ = loop_.now();
  next_until_ = !next_ || snapshot_.state.under_way() ? never : std::min(next_until_, loop_.now() + next_life);
  next_expires_->set(next_until_);
  const auto current = status();
  const auto delay = time_to_next_tick(current, settings_.rules.warning);
  tick_->set(delay ? std::max(loop_.now() + *delay, ticked_at_ + shortest_tick) : never);
  if (has_trial_to_forget()) tick_->set(loop_.now());
  for (const auto& observer : observers_) observer(current);
}

void Cabinet::programs_changed() {
  ++epoch_base_;  // a name may no longer mean what a client was shown
  choose(choice_);
}

std::size_t Cabinet::selected_program() const {
  return (choice_ ? find_program(settings_.programs, *choice_) : std::nullopt).value_or(settings_.default_program);
}

void Cabinet::choose(std::optional<std::string> name) {
  choice_ = name && find_program(settings_.programs, *name) ? std::move(name) : std::nullopt;
  publish();
}

void Cabinet::choose_next() {
  if (next_) next_->is_latest_news = false;
  choose(settings_.programs[(selected_program() + 1) % settings_.programs.size()].name);
}

void Cabinet::set_assessment(dose::Assessment assessment) {
  const auto before = std::exchange(assessment_, std::move(assessment));
  if (before.warnings != assessment_.warnings || before.bars_loads != assessment_.bars_loads) publish();
}

void Cabinet::set_record_id(std::uint32_t cycle_number, std::optional<std::int64_t> id) {
  const auto notes = notes_.find(cycle_number);
  if (notes != notes_.end() && std::exchange(notes->second.record_id, id) != id) publish();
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
