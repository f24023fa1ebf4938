#include "daemon/records/state_keeper.hpp"

#include <fmt/core.h>

#include <utility>

#include "daemon/dose/commissioning.hpp"

namespace sterild::records {
namespace {

// While anything can fall due, the clocks are looked at this often.
constexpr Duration review_period = 10s;

std::optional<UnfinishedCycle> unfinished_in(const Status& status, Duration max_on) {
  if (!status.at_stake) return std::nullopt;
  const auto& cycle = *status.at_stake;
  const auto unless_usual = [&](Duration limit, Duration usual) {
    return cycle.set_dose && limit != usual ? std::optional{limit} : std::nullopt;
  };
  return UnfinishedCycle{.program = cycle.tag.program,
                         .label = cycle.tag.label,
                         .started_at = cycle.tag.started_at,
                         .set = cycle.set_dose ? std::nullopt : std::optional{cycle.set},
                         .set_dose = cycle.set_dose,
                         .exposed = cycle.proven,
                         .dose = cycle.dose,
                         .evidence = cycle.evidence,
                         .outcome = cycle.outcome,
                         .guard = cycle.guard,
                         .max_duration = unless_usual(cycle.max_duration, max_on),
                         .min_duration = unless_usual(cycle.least_exposure, cycle::shortest_cycle),
                         .dose_is_bound = cycle.dose_is_bound};
}

// Without the figures that grow while the relay is on. Those may wait for the next periodic write.
SafetyState essentials(SafetyState state) {
  state.usage.lamp_time = {};
  if (auto& cycle = state.unfinished) {
    cycle->exposed = {};
    cycle->dose = {};
    cycle->evidence = {};
    cycle->dose_is_bound = false;
  }
  return state;
}

}  // namespace

StateKeeper::StateKeeper(const settings::Settings& settings, SafetyFile file, EventLoop& loop, Cabinet& cabinet)
    : settings_{settings},
      loop_{loop},
      cabinet_{cabinet},
      file_{std::make_shared<SafetyFile>(std::move(file))},
      state_{file_->found()},
      retry_{loop.timer([this] { write(); })},
      review_{loop.timer([this] { review(); })},
      worker_{loop, "state", [this] { warn("the disk does not answer"); }} {
  if (const auto basis = dose::basis_of(settings); std::exchange(state_.usage.basis, basis) != basis) {
    state_.usage.lamp_peaks = {};
    state_.usage.lamp_record.reset();
  }
  tell_of_lamp();
  review();
  warn(std::nullopt);
  if (file_->is_unwritten()) write();
  cabinet.save_with([this](const Status& status, Savers::Done done) {
    take(status);
    if (worker_.is_stalled()) std::exchange(done, {})(false);
    write(std::move(done));
  });
  cabinet.observe([this](const Status& status) { on_status(status); });
}

bool StateKeeper::take(const Status& status) {
  const auto before = essentials(state_);
  state_.latched = status.latched;
  state_.unfinished = unfinished_in(status, settings_.rules.max_on);
  const bool has_ended = std::exchange(state_.under_way, status.under_way()) && !status.under_way();
  // A cycle from before a restart has no lightings, and no readings to learn from.
  if (has_ended && settings_.rules.has_sensor() && status.cycle && status.cycle->lightings > 0)
    learn_from(*status.cycle);
  state_.last_seen_dark = status.last_seen_dark;
  state_.stray_light = status.stray_light;
  if (settings_.rules.contacts.open_between_cycles) state_.door_must_open = status.door_must_open;
  state_.latched_guards = status.latched_guards;
  state_.usage.lamp_time += status.relay_time - std::exchange(relay_time_, status.relay_time);
  const auto new_lightings = status.lightings - std::exchange(lightings_, status.lightings);
  state_.usage.lamp_starts += new_lightings;
  state_.usage.relay_operations += new_lightings;
  return std::exchange(relay_, status.relay) != status.relay || essentials(state_) != before;
}

void StateKeeper::learn_from(const CycleStatus& cycle) {
  auto& usage = state_.usage;
  if (cycle.outcome == cycle::Outcome::completed) {
    std::ranges::transform(usage.lamp_peaks, cycle.brightest, usage.lamp_peaks.begin(), std::ranges::max);
    tell_of_lamp();
  }
  if (cycle.dose_is_bound || cycle.outcome == cycle::Outcome::fault || cycle.sensor_dose <= Dose{}) return;
  if (!usage.lamp_record) usage.lamp_record.emplace();
  usage.lamp_record->take({cycle.peak, cycle.sensor_dose * (1.0 / cycle.lightings),
                           std::chrono::floor<protocol::Milliseconds>(cycle.proven / cycle.lightings)},
                          settings_.rules.warm_up);
}

// A review may publish a status, so it must wait until every observer has seen this one.
void StateKeeper::on_status(const Status& status) {
  if (!status.under_way()) review_->set(loop_.now());
  if (take(status) || (status.relay && loop_.now() - written_at_ >= save_period)) write();
}

void StateKeeper::replace_lamp(Duration age) {
  state_.usage = {.lamp_time = age,
                  .relay_operations = state_.usage.relay_operations,
                  .lamp_fitted_at = loop_.clock().wall(),
                  .basis = state_.usage.basis};
  state_.ledger.checked_at.reset();
  tell_of_lamp();
  review();
  write();
}

std::string StateKeeper::basis_with_lamp() const {
  return fmt::format("{}; lamp {}", usage().basis,
                     usage().lamp_fitted_at.value_or(WallTime{}).time_since_epoch() / 1ms);
}

void StateKeeper::set_ledger(const dose::Ledger& ledger, Savers::Done done) {
  state_.ledger = ledger;
  review();
  write(std::move(done));
}

// A test that was left incomplete neither passes nor undoes an earlier one.
void StateKeeper::note_selftest(protocol::TestVerdict verdict) {
  if (verdict == protocol::TestVerdict::passed) state_.tested_at = dose::Moment::now_on(loop_.clock());
  if (verdict == protocol::TestVerdict::failed) state_.tested_at.reset();
  review();
  write();
}

void StateKeeper::review() {
  auto assessment = dose::assess(state_.ledger, state_.tested_at, lamp(), dose::Moment::now_on(loop_.clock()));
  review_->set(assessment.checks.empty() ? never : next_beat(loop_.now(), review_period));
  cabinet_.set_assessment(std::move(assessment));
}

void StateKeeper::replace_relay() {
  state_.usage.relay_operations = 0;
  write();
}

void StateKeeper::set_records_unsaved_since(std::optional<WallTime> since) {
  if (std::exchange(state_.records_unsaved_since, since) != since) write();
}

void StateKeeper::tell_of_lamp() {
  cabinet_.set_lamp({.has_age = lamp_age().has_value(), .peaks = usage().lamp_peaks});
}

void StateKeeper::write(Savers::Done done) {
  written_at_ = loop_.now();
  worker_.run([this, file = file_, state = state_, tell = std::move(done)]() -> Task {
    std::optional<std::string> problem;
    try {
      file->write(state);
    } catch (const std::exception& error) {
      problem = error.what();
    }
    return [this, problem, tell] {
      retry_->set(problem ? loop_.now() + retry_period : never);
      warn(problem);
      if (tell) tell(!problem);
    };
  });
}

void StateKeeper::warn(const std::optional<std::string>& problem) {
  const bool loss_still_tells = state_.latched.has(cycle::Fault::state_lost) || usage().lamp_age_is_unknown;
  cabinet_.set_warning("state_lost", loss_still_tells ? file_->why_lost() : std::nullopt);
  for (const auto& [code, message] : wear_warnings(usage(), settings_.lamp)) cabinet_.set_warning(code, message);
  cabinet_.set_warning(
      "state_not_saved",
      problem ? std::optional{fmt::format(
                    "the safety state is not being saved ({}); mend that before the daemon is restarted", *problem)}
              : std::nullopt);
}

}  // namespace sterild::records
