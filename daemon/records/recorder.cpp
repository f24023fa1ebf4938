#include "daemon/records/recorder.hpp"

#include <fmt/core.h>

#include <utility>

#include "daemon/cabinet/explain.hpp"
#include "daemon/records/cabinet_id.hpp"
#include "daemon/values/dates.hpp"

namespace sterild::records {

namespace {

using cycle::Outcome;
using protocol::Milliseconds;

// This is a little more than SQLite waits for a lock, and leaves room within the 5 s that systemd allows for a stop.
constexpr Duration longest_last_write = 1200ms;

std::string key_of(const std::string& prefix, const CycleStatus& cycle) {
  return prefix + std::to_string(cycle.number);
}

protocol::CycleRecord record_of(const Status& status, std::optional<Irradiance> peak,
                                const std::optional<Stamp>& ended) {
  const auto& cycle = *status.cycle;
  protocol::CycleRecord record{.started_at = cycle.tag.started_at,
                               .clock_synchronised = cycle.tag.clock != hal::TimeSource::none,
                               .program = cycle.tag.program,
                               .label = cycle.tag.label,
                               .started_by = cycle.tag.started_by.means,
                               .user = cycle.tag.started_by.name,
                               .outcome = cycle.outcome,
                               .exposed = std::chrono::floor<Milliseconds>(cycle.proven),
                               .dose = cycle.dosage(),
                               .peak_irradiance = peak,
                               .pauses = cycle.pauses,
                               .relay_time = std::chrono::floor<Milliseconds>(cycle.relay_time),
                               .evidence = cycle.evidence,
                               .guard = cycle.guard,
                               .commissioning = cycle.commissioning,
                               .operator_name = cycle.tag.operator_name,
                               .clock = std::string{nth_word(cycle.tag.clock, {"none", "server", "rtc"})},
                               .scheduled_for = cycle.tag.scheduled_for};
  if (!cycle.has_load) record.is_trial = true;
  if (cycle.has_load && record.is_complete() && status.unfinished) record.is_still_owed = true;
  if (cycle.dose_source) record.sensor_dose = cycle.sensor_dose;
  if (!cycle.set_dose || cycle.is_timed) record.set = std::chrono::floor<Milliseconds>(cycle.least_exposure);
  if (ended) {
    record.ended_at = ended->at;
    record.end_clock_synchronised = ended->clock_synchronised;
    record.reason = cycle.reason;
  }
  if (cycle.outcome == Outcome::fault && status.fault) record.fault = status.fault->fault;
  return record;
}

}  // namespace

Recorder::Recorder(const settings::Settings& settings, const StateFiles& files, std::string cabinet_id,
                   cycle::Faults recorded, StateKeeper& keeper, EventLoop& loop, Cabinet& cabinet)
    : settings_{settings},
      keeper_{keeper},
      loop_{loop},
      cabinet_{cabinet},
      key_prefix_{random_id() + '-'},
      cabinet_id_{std::move(cabinet_id)},
      previous_{.latched = recorded},
      progress_{loop.timer([this] { save_progress(cabinet_.status()); })},
      retry_{loop.timer([this] { write({}); })},
      backups_expire_{loop.timer([this] {
        queue_.ask(
            &Store::give_up_backups, [] {}, [](const Refused& /*refused*/) {});
      })},
      queue_{std::make_shared<Store>(files, cabinet_id_, keeper.usage().relay_operations > 0),
             loop,
             {std::bind_front(&Recorder::on_written, this), std::bind_front(&Recorder::note_damage, this)}} {
  if (recorded.has(cycle::Fault::guard)) previous_.latched_guards = cabinet.status().latched_guards;
  cabinet.save_with(std::bind_front(&Recorder::save_first, this));
  write([prefix = key_prefix_](const Transaction& transaction) { close_abandoned_cycles(transaction, prefix); });
  note_settings("found at the start", std::nullopt);
  if (keeper.ledger() != dose::Ledger{}) copy_ledger();
  unsaved_since_ = keeper.records_unsaved_since();
  if (unsaved_since_) {
    const auto loss = fmt::format(
        "the last daemon ended before it could save its records, so cycles and events from {} until "
        "this start may be missing, or read as interrupted",
        format_utc(*unsaved_since_));
    cabinet.set_warning("records_lost", loss);
    save_event("records_lost", loss);
  }
  ask(
      &unseen_misses,
      [this](const std::vector<protocol::EventRecord>& events) {
        for (const auto& event : events)
          cabinet_.add_missed({protocol::Missed::from_event(event.at, event.detail.value_or("")), 0, true});
      },
      [](const Refused& /*refused*/) {});
  cabinet.observe([this](const Status& status) { on_status(status); });
}

// A cycle's row is on the disk before its lamp lights, and its completion before anyone is told.
void Recorder::save_first(const Status& status, Savers::Done done) {
  const bool starts = status.under_way();
  const bool completes = previous_.under_way() && status.cycle->outcome == Outcome::completed;
  if (!starts && !completes) return done(true);
  if (queue_.is_stalled()) std::exchange(done, {})(false);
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
  const bool is_revised =
      cycle.outcome && (cycle.dose != before.cycle->dose || cycle.evidence != before.cycle->evidence);
  if (first_reading || is_revised || cycle.outcome != before.cycle->outcome || status.relay != before.relay)
    save_progress(status);
}

void Recorder::note_events(const Status& before, const Status& after) {
  // A fault may show only after its cycle has ended, as when the light stays on.
  const bool concerns_cycle = before.under_way() || after.under_way() || before.lamp;
  const auto cycle = concerns_cycle ? after.cycle : std::nullopt;
  if (after.overruns.count != before.overruns.count) save_event("overrun", explain_overrun(after), {}, cycle);
  for (const auto& kind : cycle::fault_table) {
    if (after.latched.has(kind.fault) && !before.latched.has(kind.fault)) save_event("fault", kind.code, {}, cycle);
  }
  for (const auto& guard : guards_that_have_tripped(before, after)) save_event("guard", guard, {}, cycle);
  if (before.latched.any() && !after.latched.any()) save_event("ack", names_of(before.latched), after.last_actor);
  if (before.unfinished && !after.cycle) save_event("ack", "unfinished cycle", after.last_actor, before.unfinished);
  if (after.latest_miss != before.latest_miss) save_event("missed", after.latest_miss->detail());
  if (before.missed && !after.missed) save_event("ack", missed_run_ack, after.last_actor);
  if (before.under_way() && after.cycle && after.cycle->number == before.cycle->number) note_course(before, after);
}

// Every command has a status of its own, so the last actor is the one who paused, resumed or stopped. What the door or
// a guard did may come merged with the status before a resume, and then only the count of pauses shows it.
void Recorder::note_course(const Status& before, const Status& after) {
  const auto& cycle = *after.cycle;
  const auto cause = cycle.reason ? name_of(*cycle.reason) : "";
  const auto by = cycle.reason == cycle::Reason::user ? after.last_actor : std::nullopt;
  const bool was_paused = before.phase == cycle::Phase::paused;
  const bool is_paused = after.phase == cycle::Phase::paused;
  const bool has_paused = !was_paused && (is_paused || cycle.pauses > before.cycle->pauses);
  if (has_paused) save_event("pause", is_paused ? cause : "", is_paused ? by : std::nullopt, cycle);
  if ((was_paused || has_paused) && !is_paused && !cycle.outcome) save_event("resume", "", after.last_actor, cycle);
  if (cycle.outcome == Outcome::stopped) save_event("stop", cause, by, cycle);
}

void Recorder::note_settings(std::string_view occasion, const std::optional<Actor>& by) {
  json::Value::Members values;
  for (auto& [key, value] : settings_.values.flattened()) values.emplace_back(key, json::Value{std::move(value)});
  const auto now = queue_.now();
  in_force_ = std::make_shared<SettingsRow>(SettingsRow{{.since = now.at,
                                                         .clock_synchronised = now.clock_synchronised,
                                                         .name = settings_.cabinet_name(),
                                                         .cabinet_id = cabinet_id_,
                                                         .version = STERILD_VERSION,
                                                         .values = json::Value::object(std::move(values))},
                                                        event_row("settings", occasion, by)});
  write([settings = in_force_](const Transaction& transaction) { save_settings(transaction, *settings); });
}

// This waits its turn among the queries, so it holds up neither them nor a write.
void Recorder::seal_older() {
  const auto has_more = std::make_shared<bool>();
  queue_.ask([has_more, now = queue_.now()](Store& store) { *has_more = store.seal_older(now); },
             [this, has_more] {
               is_sealing_older_ = *has_more;
               if (is_sealing_older_) seal_older();
             },
             [this](const Refused& /*refused*/) { is_sealing_older_ = false; });
}

// Every second while the lamp warms up, and sparsely after that.
void Recorder::note_sample(const CycleStatus& cycle) {
  if (cycle.outcome || !cycle.irradiance || cycle.exposed < next_sample_) return;
  unsaved_samples_.push_back({std::chrono::floor<Milliseconds>(cycle.exposed), *cycle.irradiance});
  next_sample_ = std::chrono::floor<std::chrono::seconds>(cycle.exposed) + (cycle.exposed < 1min ? 1s : 10s);
}

void Recorder::save_progress(const Status& status, Savers::Done done) {
  progress_->set(status.relay ? loop_.now() + save_period : never);
  const auto& cycle = *status.cycle;
  if (!cycle.outcome || !ended_) ended_ = cycle.outcome ? std::optional{queue_.now()} : std::nullopt;
  CycleRow row{.key = key_of(key_prefix_, cycle),
               .record = record_of(status, peak_, ended_),
               .uid = cycle.tag.started_by.uid,
               .lightings = cycle.lightings,
               .new_samples = std::exchange(unsaved_samples_, {})};
  if (cycle.dose_source) {
    row.most_dose = cycle.most_sensor_dose;
    row.basis = keeper_.basis_with_lamp();
  }
  if (lamp_age_at_start_) row.record.lamp_hours = in_seconds(*lamp_age_at_start_) / 3600;
  save([row, settings = in_force_](const Transaction& transaction) { save_cycle(transaction, row, *settings); },
       std::move(done));
}

void Recorder::note_replacement(bool relay, const Actor& by) {
  const auto& usage = keeper_.usage();
  const auto hours = usage.lamp_age_is_unknown ? "an unknown time" : fmt::format("{:.1f} h", in_hours(usage.lamp_time));
  const auto detail = relay ? fmt::format("after {} operations", usage.relay_operations)
                            : fmt::format("after {} and {} starts", hours, usage.lamp_starts);
  save_event(relay ? "relay_replaced" : "lamp_replaced", detail, by);
}

EventRow Recorder::event_row(std::string_view kind, std::string_view detail, const std::optional<Actor>& by) {
  EventRow event{fmt::format("{}{}", key_prefix_, ++events_), {.kind = std::string{kind}}};
  if (!detail.empty()) event.record.detail = detail;
  if (by) {
    event.record.means = by->means;
    event.record.user = by->name;
    event.uid = by->uid;
  }
  return std::move(event).dated(queue_.now());
}

// A cycle from before a restart has no key of this daemon's, but its id has been looked up.
void Recorder::save_event(std::string_view kind, std::string_view detail, const std::optional<Actor>& by,
                          const std::optional<CycleStatus>& cycle) {
  auto event = event_row(kind, detail, by);
  if (cycle && cycle->number != 0) event.cycle_key = key_of(key_prefix_, *cycle);
  if (cycle) event.record.cycle = cycle->record_id;
  save([event](const Transaction& transaction) { records::save_event(transaction, event); });
}

void Recorder::save_event_first(std::string_view kind, std::string_view detail, const Actor& by,
                                const std::function<void(const protocol::EventRecord&)>& on_saved,
                                const OnRefusal& on_refusal, std::optional<std::int64_t> cycle) {
  auto event = event_row(kind, detail, by);
  event.record.cycle = cycle;
  const auto is_given_up = std::make_shared<std::atomic<bool>>(false);
  const auto change = [event, is_given_up](const Transaction& transaction) {
    if (!*is_given_up) records::save_event(transaction, event);
  };
  write(change, [=, this](bool saved) {
    *is_given_up = !saved;
    if (!saved)
      return on_refusal(
          {refusals::records_unavailable,
           "the records can't be written, so nothing was changed; see the warnings in `sterilctl status`"});
    ask([key = event.key](Database& database) { return saved_event(database, key); }, on_saved, on_refusal);
  });
}

void Recorder::copy_ledger() {
  write(
      [ledger = keeper_.ledger()](const Transaction& transaction) { save_ledger_copy(transaction.database, ledger); });
}

void Recorder::save(Store::Change change, Savers::Done done) {
  if (!unsaved_since_) unsaved_since_ = loop_.clock().wall();
  if (queue_.is_stalled()) keeper_.set_records_unsaved_since(unsaved_since_);
  write(std::move(change), std::move(done));
}

// The records' ids are looked up after every write, since they change when damaged records are set aside.
void Recorder::write(Store::Change change, Savers::Done done) {
  const auto survey = [this, status = cabinet_.status(), prefix = key_prefix_](Database& database) -> Task {
    std::map<std::uint32_t, std::optional<std::int64_t>> ids;
    for (const auto& cycle : {status.unfinished, status.cycle}) {
      if (!cycle) continue;
      ids[cycle->number] = cycle->number == 0 ? id_of_unfinished_cycle(database, cycle->tag.started_at)
                                              : id_of_cycle(database, key_of(prefix, *cycle));
    }
    return [this, ids, outcomes = count_outcomes(database), has_older = has_older_to_seal(database)] {
      outcomes_ = outcomes;
      if (has_older && !std::exchange(is_sealing_older_, true)) seal_older();
      for (const auto& [number, id] : ids) cabinet_.set_record_id(number, id);
    };
  };
  queue_.write(std::move(change), survey, std::move(done));
}

// The store itself records the loss as an event. The new file also needs what the old one had copies of.
void Recorder::note_damage(const std::string& loss) {
  cabinet_.set_warning("records_damaged", loss);
  write([settings = in_force_](const Transaction& transaction) { save_settings(transaction, *settings); });
  if (keeper_.ledger() != dose::Ledger{}) copy_ledger();
}

// The safety state, which a full disk and a locked database do not stop, tells the next daemon of what is unsaved.
void Recorder::on_written(const std::optional<std::string>& problem) {
  retry_->set(problem ? loop_.now() + retry_period : never);
  if (!problem && !queue_.has_writes_waiting()) unsaved_since_.reset();
  if (problem || !unsaved_since_) keeper_.set_records_unsaved_since(unsaved_since_);

  const auto* consequence =
      settings_.records_required ? "no cycle can start" : "cycles go on, and will be saved when that is mended";
  cabinet_.set_warning("records_not_saved", problem ? std::optional{fmt::format("records are not being saved ({}); {}",
                                                                                *problem, consequence)}
                                                    : std::nullopt);
}

void Recorder::finish(const Task& done) {
  if (!unsaved_since_) return done();
  finish_by_ = loop_.timer([this, done] {
    keeper_.set_records_unsaved_since(unsaved_since_);
    done();
  });
  finish_by_->set(loop_.now() + (queue_.is_stalled() ? 0s : longest_last_write));
  write({}, [this](bool /*saved*/) { finish_by_->set(loop_.now()); });
}

void Recorder::back_up(std::optional<std::int64_t> number, const Origin& origin, const OnPiece& on_piece,
                       const OnRefusal& on_refusal) {
  backups_expire_->set(loop_.now() + 1min);  // a client that has gone leaves its temporary copy behind
  const auto chosen = number ? *number : ++backups_;
  const auto piece = std::make_shared<Backup::Piece>();
  queue_.ask(
      [=, now = loop_.clock().wall()](Store& store) {
        if (!number) store.begin_backup(chosen, origin, now);
        *piece = store.continue_backup(chosen);
      },
      [=] { on_piece(chosen, *piece); }, on_refusal);
}

std::function<void(Store&)> Recorder::on_database(std::function<void(Database&)> query) {
  return [work = std::move(query)](Store& store) { store.read(work); };
}

}  // namespace sterild::records
