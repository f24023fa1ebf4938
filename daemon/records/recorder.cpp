#include "daemon/records/recorder.hpp"

#include <fmt/core.h>

#include <random>
#include <utility>

#include "daemon/protocol/words.hpp"
#include "daemon/records/queries.hpp"
#include "daemon/records/rows.hpp"
#include "daemon/records/store.hpp"

namespace sterild::records {

using cycle::Outcome;

Recorder::Recorder(const settings::Settings& settings, const std::filesystem::path& file, cycle::Faults recorded,
                   const StateKeeper& keeper, EventLoop& loop, Cabinet& cabinet)
    : settings_{settings},
      keeper_{keeper},
      loop_{loop},
      cabinet_{cabinet},
      store_{std::make_shared<Store>(file, keeper.usage().relay_operations > 0)},
      key_prefix_{fmt::format("{:08x}{:08x}-", std::random_device{}(), std::random_device{}())},
      previous_{.latched = recorded},
      progress_{loop.timer([this] { save_progress(cabinet_.status()); })},
      retry_{loop.timer([this] { write({}); })},
      worker_{loop, "records", [this] { warn("the disk does not answer"); }} {
  cabinet.save_with(std::bind_front(&Recorder::save_first, this));
  write([prefix = key_prefix_](Database& database) { close_abandoned_cycles(database, prefix); });
  cabinet.observe([this](const Status& status) { on_status(status); });
}

// A cycle's row is on the disk before its lamp lights, and its completion before anyone is told.
void Recorder::save_first(const Status& status, Savers::Done done) {
  const bool starts = status.under_way();
  const bool completes = previous_.under_way() && status.cycle->outcome == Outcome::completed;
  if (!starts && !completes) return done(true);
  if (worker_.is_stalled()) std::exchange(done, {})(false);
  save_progress(status, std::move(done));
}

void Recorder::on_status(const Status& status) {
  const auto before = std::exchange(previous_, status);
  note_events(before, status);
  if (!status.cycle || status.cycle->number == 0) return;

  const auto& cycle = *status.cycle;
  if (!before.cycle || before.cycle->number != cycle.number) {
    peak_.reset();
    next_sample_ = 0s;
    lamp_age_at_start_ = keeper_.lamp_age();
    return;
  }
  const bool first_reading = !peak_ && cycle.irradiance;
  peak_ = std::max(peak_, cycle.irradiance);
  note_sample(cycle);
  if (cycle.outcome == Outcome::completed) return;  // save_first() has saved it
  if (first_reading || cycle.outcome != before.cycle->outcome || status.relay != before.relay) save_progress(status);
}

void Recorder::note_events(const Status& before, const Status& after) {
  if (after.overruns.count != before.overruns.count) save_event("overrun", explain(after.overruns), nullptr);
  for (const auto& kind : cycle::fault_table) {
    if (after.latched.has(kind.fault) && !before.latched.has(kind.fault)) save_event("fault", kind.code, nullptr);
  }
  if (before.latched.any() && !after.latched.any()) save_event("ack", names_of(before.latched), &after.last_actor);
  if (before.shows_unfinished() && !after.cycle) save_event("ack", "unfinished cycle", &after.last_actor);
}

// Every second while the lamp warms up, and sparsely after that.
void Recorder::note_sample(const CycleStatus& cycle) {
  if (cycle.outcome || !cycle.irradiance || cycle.exposed < next_sample_) return;
  unsaved_samples_.emplace_back(cycle.exposed, *cycle.irradiance);
  next_sample_ = std::chrono::floor<std::chrono::seconds>(cycle.exposed) + (cycle.exposed < 1min ? 1s : 10s);
}

void Recorder::save_progress(const Status& status, Savers::Done done) {
  progress_->set(status.relay ? loop_.now() + save_period : never);
  auto row = row_of(status, peak_, loop_.clock().wall());
  row["key"] = key_prefix_ + std::to_string(status.cycle->number);
  row["lamp_ms"] = lamp_age_at_start_ / 1ms;
  for (const auto& [exposed, irradiance] : std::exchange(unsaved_samples_, {}))
    row["samples"].push_back({{"exposed_ms", exposed / 1ms}, {"irradiance_mw_cm2", irradiance.mw_per_cm2}});
  write([row](Database& database) { save_cycle(database, row); }, std::move(done));
}

void Recorder::note_replacement(bool relay, const Actor& by) {
  const auto& usage = keeper_.usage();
  const auto hours = usage.lamp_age_is_unknown ? "an unknown time" : fmt::format("{:.1f} h", usage.lamp_time / 1.0h);
  const auto detail = relay ? fmt::format("after {} operations", usage.relay_operations)
                            : fmt::format("after {} and {} starts", hours, usage.lamp_starts);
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

void Recorder::write(std::function<void(Database&)> change, Savers::Done done) {
  worker_.run([this, store = store_, work = std::move(change), tell = std::move(done)]() -> Task {
    const auto health = store->write(work);
    return [this, health, loss = store->take_loss(), tell] {
      retry_->set(health.problem ? loop_.now() + retry_period : never);
      warn(health.problem);
      note_loss(loss);
      if (health.cycles_by_outcome) outcomes_ = *health.cycles_by_outcome;
      if (tell) tell(!health.problem);
    };
  });
}

// The event keeps the loss on record after a restart has ended the warning.
void Recorder::note_loss(const std::optional<std::string>& loss) {
  if (!loss) return;
  cabinet_.set_warning("records_damaged", loss);
  save_event("records_lost", *loss, nullptr);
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
  if (worker_.is_stalled()) return on_refusal(refusal("the disk does not answer"));
  worker_.run([this, store = store_, refusal, work = std::move(query), succeed = std::move(on_result),
               fail = std::move(on_refusal)]() mutable -> Task {
    std::variant<Json, Refused> answer;
    try {
      answer.emplace<Json>(store->read(work));
    } catch (const std::exception& error) {
      answer.emplace<Refused>(refusal(error.what()));
    }
    // The callbacks move on with the result, so that this thread is never the one to destroy them.
    return [this, result = std::move(answer), loss = store->take_loss(), tell = std::move(succeed),
            refuse = std::move(fail)] {
      note_loss(loss);
      std::holds_alternative<Json>(result) ? tell(std::get<Json>(result)) : refuse(std::get<Refused>(result));
    };
  });
}

}  // namespace sterild::records
