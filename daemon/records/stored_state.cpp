// The safety state's members as they are stored.

#include <fmt/core.h>

#include <algorithm>
#include <sstream>

#include "daemon/records/safety_state.hpp"
#include "daemon/values/quoting.hpp"

namespace sterild::records {
namespace {

using protocol::Milliseconds;

// A time, or a moment since 1970, in whole milliseconds.
template <typename Time>
struct InMs {
  InMs(Time& member, bool is_asked = false) : time{member}, rounds_up{is_asked} {}
  Time& time;
  bool rounds_up;  // so that running a cycle again never gives less than was asked
};

Duration span_of(Duration time) { return time; }
Duration span_of(WallTime time) { return time.time_since_epoch(); }

template <typename Time>
void store(json::Value& out, const InMs<Time>& in) {
  const auto span = span_of(in.time);
  out = json::write(in.rounds_up ? std::chrono::ceil<Milliseconds>(span) : std::chrono::floor<Milliseconds>(span));
}
template <typename Time>
void store(json::Value& out, const InMs<std::optional<Time>>& in) {
  if (in.time) store(out, InMs{*in.time, in.rounds_up});
}
template <typename Time>
void load(const json::Value& in, const InMs<Time>& out) {
  out.time = Time{checked_time(json::read<Milliseconds>(in))};
}
template <typename Time>
void load(const json::Value& in, const InMs<std::optional<Time>>& out) {
  if (!in.is_null()) load(in, InMs{out.time.emplace()});
}

}  // namespace

void UnfinishedCycle::each_field(json::Fields& field) {
  std::optional<Word<cycle::Evidence>> evidence_word = evidence;
  std::optional<Word<cycle::Outcome>> outcome_word = outcome;
  field("program", program);
  field("label", label);
  field("started_at", InMs{started_at});
  field("set_ms", InMs{set, true});
  field("set_dose_mj_cm2", set_dose);
  field("exposed_ms", InMs{exposed});
  field.added("dose_mj_cm2", dose);
  field("evidence", evidence_word);
  field("outcome", outcome_word);
  field.if_set("guard", guard);
  field.if_set("max_duration_ms", InMs{max_duration, true});
  field.if_set("min_duration_ms", InMs{min_duration, true});
  field.if_set("dose_is_bound", dose_is_bound);

  // A word that this release does not know counts for the least.
  evidence = evidence_word == cycle::Evidence::light ? cycle::Evidence::light : cycle::Evidence::relay;
  for (const auto known : cycle::all_outcomes) {
    if (known != cycle::Outcome::completed && outcome_word == known) outcome = known;
  }
  if (set) set = std::max(*set, cycle::shortest_cycle);
}

void SafetyState::each_field(json::Fields& field) {
  auto faults = names_of(latched);
  field("latched", faults);
  field("unfinished", unfinished);
  field("last_seen_dark", last_seen_dark);
  field("stray_light", stray_light);
  field("lamp_ms", InMs{usage.lamp_time});
  field("lamp_age_is_unknown", usage.lamp_age_is_unknown);
  field("lamp_starts", usage.lamp_starts);
  field("lamp_fitted_at", InMs{usage.lamp_fitted_at});
  field("relay_operations", usage.relay_operations);
  field.if_set("door_must_open", door_must_open);
  field.added("latched_guards", latched_guards);
  field.if_set("under_way", under_way);
  if (field.is_reading() || usage.lamp_record || usage.lamp_peaks != decltype(usage.lamp_peaks){}) {
    std::vector peaks(usage.lamp_peaks.begin(), usage.lamp_peaks.end());
    field.added("lamp_peaks_mw_cm2", peaks);
    std::copy_n(peaks.begin(), std::min(peaks.size(), usage.lamp_peaks.size()), usage.lamp_peaks.begin());
    field.if_set("lamp_output", usage.lamp_record);
    field.added("basis", usage.basis);
  }
  if (field.is_reading() || ledger != dose::Ledger{}) field.added("dose", ledger);
  field.if_set("selftest_passed", tested_at);
  field.if_set("records_unsaved_since", InMs{records_unsaved_since});
  latched = faults_named(faults);
  under_way = under_way || (unfinished && !unfinished->outcome);
}

Duration checked_time(Milliseconds time) {
  if (time < 0ms || time > std::chrono::floor<Milliseconds>(Duration::max() / 2))
    throw std::range_error{"a time in it is impossible"};
  return time;
}

cycle::Faults faults_named(const std::string& names) {
  cycle::Faults faults;
  std::istringstream words{names};
  for (std::string code; words >> code;) {
    const auto* kind = std::ranges::find(cycle::fault_table, code, &cycle::FaultKind::code);
    if (kind == cycle::fault_table.end())
      throw std::range_error{fmt::format("it names a fault that this release does not know, {}", text::quote(code))};
    faults.set(kind->fault, true);
  }
  return faults;
}

std::string names_of(cycle::Faults faults) {
  std::string names;
  for (const auto& kind : cycle::fault_table) {
    if (faults.has(kind.fault)) names += fmt::format("{}{}", names.empty() ? "" : " ", kind.code);
  }
  return names;
}

}  // namespace sterild::records
