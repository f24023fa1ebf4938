#include "daemon/records/recorder.hpp"

#include <fmt/core.h>

#include <random>
#include <utility>

#include "daemon/cabinet/names.hpp"
#include "daemon/records/queries.hpp"
#include "daemon/records/rows.hpp"
#include "daemon/records/store.hpp"

namespace sterild::records {

using cycle::Outcome;

Recorder::Recorder(const settings::Settings& settings, const std::filesystem::path& file, EventLoop& loop,
                   Cabinet& cabinet)
    : settings_{settings},
      loop_{loop},
      cabinet_{cabinet},
      store_{std::make_shared<Store>(file)},
      key_prefix_{fmt::format("{:08x}{:08x}-", std::random_device{}(), std::random_device{}())},
      progress_{loop.timer([this] { save_progress(cabinet_.status()); })},
      retry_{loop.timer([this] { write({}); })},
      impatience_{loop.timer([this] {
        stalled_ = true;
        warn("the disk does not answer");
        finish_restoring();
        if (held_) settle(*held_, false);
      })},
      worker_{loop.worker("records")} {
  cabinet.keep_records_with([this](const Status& completed, Task then) { save_progress(completed, std::move(then)); });
  write([prefix = key_prefix_](Database& database) { close_abandoned_cycles(database, prefix); });
  cabinet.observe([this](const Status& status) { on_status(status); });
}

// Late, if the disk was bad at start-up; a fault then ends any cycle that has been started since.
void Recorder::restore(const Json& left_behind) {
  cycle::Restore restore{faults_named(left_behind["latched"])};
  CycleTag tag;
  if (!left_behind["unfinished"].is_null())
    std::tie(restore.unfinished, tag) = run_from(left_behind["unfinished"], settings_.rules);
  for (const auto fault : faults_in(restore.latched)) latched_.set(fault, true);

  awaiting_restore_ = true;  // until then, a status without those faults is no acknowledgement
  cabinet_.restore(restore, tag, [this](const Cabinet::Answer& /*answer*/) {
    awaiting_restore_ = false;
    note_faults(cabinet_.status());
    if (latched_.any()) save_latched();  // a change that was waiting may have replaced them
    finish_restoring();
  });
}

// What must outlast a restart, in a file that has been begun anew.
void Recorder::save_again() {
  save_latched();
  if (const auto status = cabinet_.status(); status.cycle && status.cycle->number != 0) save_progress(status);
}

void Recorder::save_latched() {
  write([names = names_of(latched_)](Database& database) { save_state(database, "latched", names); });
}

void Recorder::finish_restoring() {
  if (std::exchange(restoring_, false) && on_restored_) on_restored_();
}

void Recorder::on_status(const Status& status) {
  note_faults(status);
  const auto before = std::exchange(previous_, status);
  if (before.cycle && before.cycle->unfinished() && !status.cycle) {
    write([](Database& database) { save_state(database, "unfinished", nullptr); });
    save_event("ack", "unfinished cycle", &status.last_actor);
  }
  if (!status.cycle || status.cycle->number == 0) return;

  const auto& cycle = *status.cycle;
  const bool is_new = !before.cycle || before.cycle->number != cycle.number;
  const bool first_reading = !peak_ && cycle.irradiance;
  peak_ = is_new ? std::nullopt : std::max(peak_, cycle.irradiance);
  if (is_new) next_sample_ = 0s;
  note_sample(cycle);
  if (is_new) held_ = cycle.held ? std::optional{cycle.number} : std::nullopt;
  if (cycle.outcome == Outcome::completed) return;  // saved before anyone was told
  if (is_new || first_reading || cycle.outcome != before.cycle->outcome || status.lamp != before.lamp)
    save_progress(status);
}

// Every second while the lamp warms up, and sparsely after that.
void Recorder::note_sample(const CycleStatus& cycle) {
  if (cycle.outcome || !cycle.irradiance || cycle.exposed < next_sample_) return;
  unsaved_samples_.emplace_back(cycle.exposed, *cycle.irradiance);
  next_sample_ = std::chrono::floor<std::chrono::seconds>(cycle.exposed) + (cycle.exposed < 1min ? 1s : 10s);
}

void Recorder::note_faults(const Status& status) {
  if (awaiting_restore_ || status.latched == latched_) return;
  const auto before = std::exchange(latched_, status.latched);
  if (!latched_.any()) save_event("ack", names_of(before), &status.last_actor);
  for (const auto fault : faults_in(latched_)) {
    if (!before.has(fault)) save_event("fault", name_of(fault), nullptr);
  }
  save_latched();
}

// A cycle counts as unfinished from its first row on, so that a power cut leaves it so.
void Recorder::save_progress(const Status& status, Task then) {
  progress_->set(status.phase == cycle::Phase::running ? loop_.now() + save_period : never);
  if (!status.cycle) return;
  auto row = row_of(status, peak_, loop_.clock().wall());
  row["key"] = key_prefix_ + std::to_string(status.cycle->number);
  for (const auto& [exposed, irradiance] : std::exchange(unsaved_samples_, {}))
    row["samples"].push_back({{"exposed_ms", exposed / 1ms}, {"irradiance_mw_cm2", irradiance.mw_per_cm2}});
  const auto change = [row](Database& database) {
    save_cycle(database, row);
    save_state(database, "unfinished", row["outcome"] == "completed" ? Json() : row["key"]);
  };
  write(change, [this, number = status.cycle->number, on_done = std::move(then)](bool saved) {
    settle(number, saved);
    if (on_done) on_done();
  });
  if (stalled_) settle(status.cycle->number, false);
}

void Recorder::note_replacement(bool relay, const Actor& by) {
  const auto detail = relay ? fmt::format("after {} operations", usage_.relay_operations)
                            : fmt::format("after {:.1f} h and {} starts", usage_.lamp_time / 1.0h, usage_.lamp_starts);
  save_event(relay ? "relay_replaced" : "lamp_replaced", detail, &by);
}

void Recorder::save_event(std::string_view kind, std::string_view detail, const Actor* by) {
  Json event{{"key", key_prefix_ + std::to_string(++events_)},
             {"at", since_1970(loop_.clock().wall())},
             {"kind", kind},
             {"detail", detail}};
  if (by != nullptr) event.update({{"means", by->means}, {"uid", or_null(by->uid)}});
  write([event](Database& database) { records::save_event(database, event); });
}

void Recorder::write(std::function<void(Database&)> change, std::function<void(bool saved)> then) {
  if (writes_under_way_++ == 0) impatience_->set(loop_.now() + patience);
  worker_->run([this, store = store_, work = std::move(change), on_done = std::move(then)]() -> Task {
    return [this, health = store->write(work), on_done] {
      stalled_ = false;
      impatience_->set(--writes_under_way_ == 0 ? never : loop_.now() + patience);
      retry_->set(health.problem ? loop_.now() + retry_period : never);
      warn(health.problem);
      cabinet_.set_warning("records_damaged", health.set_aside);
      if (std::exchange(set_aside_, health.set_aside) != health.set_aside) save_again();
      if (!health.state.is_null()) take_totals(health.state);
      if (!health.left_behind.is_null()) restore(health.left_behind);
      if (!awaiting_restore_) finish_restoring();
      if (on_done) on_done(!health.problem);
    };
  });
}

void Recorder::take_totals(const Json& state) {
  const auto count = [&](const std::string& name) {
    return state.contains(name) && state[name].is_number() ? state[name].get<std::int64_t>() : 0;
  };
  usage_known_ = true;
  usage_ = {1ms * count("lamp_ms"), count("lamp_starts"), count("relay_operations")};
  if (const auto fitted_at = count("lamp_fitted_at"); fitted_at != 0) usage_.lamp_fitted_at = WallTime{1ms * fitted_at};
  for (const auto outcome : cycle::all_outcomes) {
    const std::string name{name_of(outcome)};
    outcomes_[name] = count(name);
  }
  for (const auto& [code, message] : wear_warnings(usage_, settings_.lamp)) cabinet_.set_warning(code, message);
}

void Recorder::settle(std::uint32_t cycle, bool saved) {
  if (held_ != cycle) return;
  held_.reset();
  cabinet_.send(cycle::RecordSettled{cycle, saved || !settings_.records_required});
}

void Recorder::warn(const std::optional<std::string>& problem) {
  const auto* consequence =
      settings_.records_required ? "no cycle can start" : "cycles go on, and will be saved when that is mended";
  cabinet_.set_warning("records_not_saved", problem ? std::optional{fmt::format("records are not being saved ({}); {}",
                                                                                *problem, consequence)}
                                                    : std::nullopt);
}

void Recorder::ask(std::function<Json(Database&)> query, std::function<void(const Json&)> on_result,
                   std::function<void(const Refused&)> on_refusal) {
  const auto refusal = [](std::string_view why) {
    return Refused{refusals::records_unavailable, fmt::format("the records can't be read: {}", why)};
  };
  if (stalled_) return on_refusal(refusal("the disk does not answer"));
  worker_->run([store = store_, refusal, work = std::move(query), succeed = std::move(on_result),
                fail = std::move(on_refusal)]() mutable -> Task {
    // The callbacks move on with the result, so that this thread is never the one to destroy them.
    try {
      auto result = store->read(work);
      return [answer = std::move(result), tell = std::move(succeed), unused = std::move(fail)] { tell(answer); };
    } catch (const std::exception& error) {
      return [refused = refusal(error.what()), tell = std::move(fail), unused = std::move(succeed)] { tell(refused); };
    }
  });
}

}  // namespace sterild::records
