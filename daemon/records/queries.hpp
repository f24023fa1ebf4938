#pragma once

#include <map>

#include "daemon/dose/commissioning.hpp"
#include "daemon/records/transaction.hpp"

// The SQL that reads and writes the history. Whatever writes a finished record also seals it.
namespace sterild::records {

// A row's key is made by the daemon that writes the row, so that writing it twice makes one row. The database gives the
// record its `id`, and the name of its `user` is looked up from `uid`.
struct CycleRow {
  std::string key;
  protocol::CycleRecord record;
  std::optional<unsigned> uid;
  std::int64_t lightings = 0;
  std::vector<protocol::Sample> new_samples;
  std::optional<Dose> most_dose;  // see dose::ReferenceCycle
  std::optional<std::string> basis;
};
struct EventRow {
  std::string key;
  protocol::EventRecord record;
  std::optional<unsigned> uid;
  std::optional<std::string> cycle_key;  // in place of the record's `cycle`, whose id may not be known yet

  [[nodiscard]] EventRow dated(const Stamp& now) && {
    record.at = now.at;
    record.clock_synchronised = now.clock_synchronised;
    return std::move(*this);
  }
};
struct SettingsRow {
  protocol::SettingsRecord record;
  EventRow event;  // its detail is the occasion, and the changes are put after that
};

// A new cycle is recorded under those settings, which are saved first if the records lack them.
void save_cycle(const Transaction& transaction, const CycleRow& row, const SettingsRow& settings);
// Returns the event's id.
std::int64_t save_event(const Transaction& transaction, const EventRow& row);
// Does nothing if they are the latest already. Returns their id.
std::int64_t save_settings(const Transaction& transaction, const SettingsRow& row);
// The highest ids of all. A cycle that is under way counts, since the status shows its id.
[[nodiscard]] LastIds last_ids_in(Database& database);

// Ends as interrupted, with the exposure and dose last saved, any cycle whose key does not begin with `own_prefix`.
void close_abandoned_cycles(const Transaction& transaction, const std::string& own_prefix);

[[nodiscard]] std::optional<std::int64_t> id_of_cycle(Database& database, const std::string& key);
// The id of the cycle that began at `started_at` and did not complete, if that is among the latest thousand.
[[nodiscard]] std::optional<std::int64_t> id_of_unfinished_cycle(Database& database, WallTime started_at);

// The number of cycles for each outcome's word. Every outcome is there, even with a count of zero.
using OutcomeCounts = std::map<std::string_view, std::int64_t>;
[[nodiscard]] OutcomeCounts count_outcomes(Database& database);

struct Filter {
  std::int64_t limit = 50;
  std::optional<std::int64_t> before;
  std::optional<std::int64_t> after;  // with this, the oldest come first
  std::optional<WallTime> since;
  std::optional<WallTime> until;
  std::optional<sterild::cycle::Outcome> outcome;
  std::optional<std::string> label;
  std::optional<std::string> operator_name;
  bool is_unfinished = false;
  // These three are for events; see protocol::EventsRequest.
  std::optional<std::string> kind;
  std::optional<std::int64_t> cycle;
  bool with_cycles = false;
};

// The detail of the `ack` by which a person has seen a missed run.
constexpr std::string_view missed_run_ack = "missed run";
// The latest of each kind since that, the oldest first.
[[nodiscard]] std::vector<protocol::EventRecord> unseen_misses(Database& database);

// These give only cycles that have ended, unless they are told otherwise.
[[nodiscard]] protocol::Page<protocol::CycleRecord> cycles_page(Database& database, const Filter& filter);
[[nodiscard]] std::optional<protocol::CycleDetail> cycle_detail(Database& database, std::int64_t id,
                                                                bool or_under_way = false);
[[nodiscard]] std::optional<dose::ReferenceCycle> reference_cycle(Database& database, std::int64_t id);

[[nodiscard]] protocol::Page<protocol::EventRecord> events_page(Database& database, const Filter& filter);
[[nodiscard]] protocol::EventRecord saved_event(Database& database, const std::string& key);

// With no id, the latest.
[[nodiscard]] std::optional<protocol::SettingsRecord> stored_settings(Database& database,
                                                                      std::optional<std::int64_t> id);
// The first settings after that id which came into force in the filter's period, or under which one of its cycles ran.
[[nodiscard]] std::optional<protocol::SettingsRecord> next_settings_of_period(Database& database, const Filter& filter,
                                                                              std::int64_t after);

// The copy of the safety state's ledger, which goes into backups. It is an empty ledger if there is none.
[[nodiscard]] dose::Ledger ledger_copy(Database& database);
void save_ledger_copy(Database& database, const dose::Ledger& ledger);

// Lamp hours and peak irradiance, of the present lamp's measured cycles, thinned to a few hundred.
[[nodiscard]] std::vector<protocol::DeclinePoint> lamp_decline(Database& database);

}  // namespace sterild::records
