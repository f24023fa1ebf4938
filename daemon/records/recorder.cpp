#include "daemon/records/recorder.hpp"

#include <fmt/core.h>

#include <utility>

#include "daemon/cabinet/explain.hpp"
#include "daemon/records/cabinet_id.hpp"
#include "daemon/records/store.hpp"
#include "daemon/records/stored_state.hpp"

namespace sterild::records {

namespace {

using cycle::Outcome;
using protocol::Milliseconds;

protocol::CycleRecord record_of(const Status& status, std::optional<Irradiance> peak, WallTime now) {
  const auto& cycle = *status.cycle;
  protocol::CycleRecord record{.started_at = cycle.tag.started_at,
                               .clock_synchronised = cycle.tag.clock_synchronised,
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
                               .guard = cycle.guard};
  if (!cycle.set_dose) record.set = std::chrono::floor<Milliseconds>(cycle.set);
  if (cycle.outcome) {
    record.ended_at = now;
    record.reason = cycle.reason;
  }
  if (cycle.outcome == Outcome::fault && status.fault) record.fault = status.fault->fault;
  return record;
}

// What the history has to say of itself after a write.
struct Tally {
  OutcomeCounts outcomes;
  std::optional<std::int64_t> record_id;  // of the cycle on show
};

}  // namespace

Recorder::Recorder(const settings::Settings& settings, const StateFiles& files, cycle::Faults recorded,
                   const StateKeeper& keeper, EventLoop& loop, Cabinet& cabinet)
    : settings_{settings},
      keeper_{keeper},
      loop_{loop},
      cabinet_{cabinet},
      store_{std::make_shared<Store>(files.records, files.last_ids, keeper.usage().relay_operations > 0)},
      key_prefix_{random_id() + '-'},
      previous_{.latched = recorded},
      progress_{loop.timer([this] { save_progress(cabinet_.status()); })},
      retry_{loop.timer([this] { write({}); })},
      backups_expire_{loop.timer([this] {
        run_query(
            &Store::give_up_backups, [] {}, [](const Refused& /*refused*/) {});
      })},
      worker_{loop, "records", [this] { warn("the disk does not answer"); }} {
  if (recorded.has(cycle::Fault::guard)) previous_.latched_guards = cabinet.status().latched_guards;
  cabinet.save_with(std::bind_front(&Recorder::save_first, this));
  write([prefix = key_prefix_, now = loop.clock().wall()](Database& database, const LastIds& used) {
    close_abandoned_cycles(database, prefix);
    if (const auto origin = take_origin(database))
      records::save_event(
          database,
          {prefix + "restored", {.at = now, .kind = "records_restored", .detail = "from " + origin->description}},
          used);
  });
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
  if (after.overruns.count != before.overruns.count) save_event("overrun", explain_overrun(after));
  for (const auto& kind : cycle::fault_table) {
    if (after.latched.has(kind.fault) && !before.latched.has(kind.fault)) save_event("fault", kind.code);
  }
  for (const auto& guard : guards_that_have_tripped(before, after)) save_event("guard", guard);
  if (before.latched.any() && !after.latched.any()) save_event("ack", names_of(before.latched), after.last_actor);
  if (before.shows_unfinished() && !after.cycle) save_event("ack", "unfinished cycle", after.last_actor);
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
  const CycleRow row{.key = key_of(cycle),
                     .record = record_of(status, peak_, loop_.clock().wall()),
                     .uid = cycle.tag.started_by.uid,
                     .lightings = cycle.lightings,
                     .lamp_age = std::chrono::floor<Milliseconds>(lamp_age_at_start_),
                     .new_samples = std::exchange(unsaved_samples_, {})};
  write([row](Database& database, const LastIds& used) { save_cycle(database, row, used); }, std::move(done));
}

void Recorder::note_replacement(bool relay, const Actor& by) {
  const auto& usage = keeper_.usage();
  const auto hours = usage.lamp_age_is_unknown ? "an unknown time" : fmt::format("{:.1f} h", in_hours(usage.lamp_time));
  const auto detail = relay ? fmt::format("after {} operations", usage.relay_operations)
                            : fmt::format("after {} and {} starts", hours, usage.lamp_starts);
  save_event(relay ? "relay_replaced" : "lamp_replaced", detail, by);
}

void Recorder::save_event(std::string_view kind, std::string_view detail, const std::optional<Actor>& by) {
  EventRow event{key_prefix_ + std::to_string(++events_),
                 {.at = loop_.clock().wall(), .kind = std::string{kind}, .detail = std::string{detail}}};
  if (by) {
    event.record.means = by->means;
    event.uid = by->uid;
  }
  write([event](Database& database, const LastIds& used) { records::save_event(database, event, used); });
}

std::string Recorder::key_of(const CycleStatus& cycle) const { return key_prefix_ + std::to_string(cycle.number); }

// The record's id is looked up after every write, since it changes when damaged records are set aside.
void Recorder::write(std::function<void(Database&, const LastIds&)> change, Savers::Done done) {
  const auto cycle = cabinet_.status().cycle;
  const auto tally_in = [cycle, key = cycle ? key_of(*cycle) : ""](Database& database) {
    Tally tally{count_outcomes(database)};
    if (cycle) {
      const bool is_restored = cycle->number == 0;
      tally.record_id =
          is_restored ? id_of_unfinished_cycle(database, cycle->tag.started_at) : id_of_cycle(database, key);
    }
    return tally;
  };

  worker_.run([this, store = store_, work = std::move(change), tally_in, number = cycle ? cycle->number : 0,
               tell = std::move(done)]() -> Task {
    auto problem = store->write(work);
    std::optional<Tally> tally;
    try {
      store->use([&](Database& database) { tally = tally_in(database); });
    } catch (const std::exception& error) {
      problem = problem.value_or(error.what());
    }
    return [this, problem, tally, number, loss = store->take_loss(), tell] {
      retry_->set(problem ? loop_.now() + retry_period : never);
      warn(problem);
      note_loss(loss);
      if (tally) {
        outcomes_ = tally->outcomes;
        cabinet_.set_record_id(number, tally->record_id);
      }
      if (tell) tell(!problem);
    };
  });
}

// The event keeps the loss on record after a restart has ended the warning.
void Recorder::note_loss(const std::optional<std::string>& loss) {
  if (!loss) return;
  cabinet_.set_warning("records_damaged", loss);
  save_event("records_lost", *loss);
}

void Recorder::warn(const std::optional<std::string>& problem) {
  const auto* consequence =
      settings_.records_required ? "no cycle can start" : "cycles go on, and will be saved when that is mended";
  cabinet_.set_warning("records_not_saved", problem ? std::optional{fmt::format("records are not being saved ({}); {}",
                                                                                *problem, consequence)}
                                                    : std::nullopt);
}

void Recorder::back_up(std::optional<std::int64_t> number, const Origin& origin, const OnPiece& on_piece,
                       const OnRefusal& on_refusal) {
  backups_expire_->set(loop_.now() + 1min);  // a client that has gone leaves its temporary copy behind
  const auto chosen = number ? *number : ++backups_;
  const auto piece = std::make_shared<Backup::Piece>();
  run_query(
      [=](Store& store) {
        if (!number) store.begin_backup(chosen, origin);
        *piece = store.continue_backup(chosen);
      },
      [=] { on_piece(chosen, *piece); }, on_refusal);
}

std::function<void(Store&)> Recorder::on_database(std::function<void(Database&)> query) {
  return [work = std::move(query)](Store& store) { store.use(work); };
}

void Recorder::run_query(std::function<void(Store&)> query, Task on_done, OnRefusal on_refusal) {
  const auto refusal = [](std::string_view why) {
    return Refused{refusals::records_unavailable, fmt::format("the records can't be read: {}", why)};
  };
  if (worker_.is_stalled()) return on_refusal(refusal("the disk does not answer"));
  // A client that has been dropped leaves its query behind, so the limit on clients does not bound these.
  if (queries_ >= most_queries) return on_refusal({refusals::overloaded, "too many queries are waiting; try again"});
  ++queries_;
  worker_.run([this, store = store_, refusal, work = std::move(query), succeed = std::move(on_done),
               fail = std::move(on_refusal)]() mutable -> Task {
    std::optional<Refused> refused;
    try {
      work(*store);
    } catch (const std::exception& error) {
      refused = refusal(error.what());
    }
    // The callbacks move on with the result, so that this thread is never the one to destroy them.
    return [this, refused, loss = store->take_loss(), tell = std::move(succeed), refuse = std::move(fail)] {
      --queries_;
      note_loss(loss);
      refused ? refuse(*refused) : tell();
    };
  });
}

}  // namespace sterild::records
