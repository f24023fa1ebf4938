#pragma once

#include "daemon/protocol/status.hpp"

// Commissioning, checks and plans. docs/commissioning.md explains them, and docs/methods.md each field.
namespace sterild::protocol {

// What a reference meter read at one place, beside what the cabinet counted in that cycle. A meter gives either a dose,
// or the highest irradiance.
struct PlaceReading {
  std::string place;
  std::int64_t cycle = 0;
  Milliseconds exposed{};
  Dose counted;  // before any factor
  std::optional<Dose> dose;
  std::optional<Irradiance> irradiance;
  double ratio = 0;

  bool operator==(const PlaceReading&) const = default;
  void each_field(json::Fields& field) {
    field("place", place);
    field("cycle", cycle);
    field("exposed_ms", exposed);
    field("sensor_dose_mj_cm2", counted);
    field("reference_dose_mj_cm2", dose);
    field("reference_irradiance_mw_cm2", irradiance);
    field("ratio", ratio);
  }
};

struct Commissioning {
  std::int64_t id = 0;  // of its event
  WallTime at;
  bool clock_synchronised = false;
  std::optional<std::string> user;
  std::optional<std::string> instrument;
  double uncertainty_percent = 0;
  Milliseconds valid_for{};
  double factor = 1;
  double share = 1;  // see cycle::DoseScale
  Irradiance lamp_peak;
  std::string basis;                 // the settings by which the dose was counted
  std::vector<PlaceReading> places;  // the worst first

  [[nodiscard]] cycle::DoseScale scale() const { return {factor, share}; }

  bool operator==(const Commissioning&) const = default;
  void each_field(json::Fields& field) {
    field("id", id);
    field("at", at);
    field("clock_synchronised", clock_synchronised);
    field("user", user);
    field("instrument", instrument);
    field("uncertainty_percent", uncertainty_percent);
    field("valid_for_ms", valid_for);
    field("factor", factor);
    field("counted_share", share);
    field("peak_irradiance_mw_cm2", lamp_peak);
    field("basis", basis);
    field("places", places);
  }
};

struct DoseCheck {
  WallTime at;
  PlaceReading reading;
  double excess = 0;  // what the cabinet counted for that place, over what the reference saw
  bool passed = false;
  std::int64_t last_good_cycle = 0;  // of the check or the commissioning before it

  bool operator==(const DoseCheck&) const = default;
  void each_field(json::Fields& field) {
    field("at", at);
    reading.each_field(field);
    field("counted_over_reference", excess);
    field("passed", passed);
    field("last_good_cycle", last_good_cycle);
  }
};

// A commissioning is `voided` while the dose is counted by other settings than it was then.
enum class Standing : std::uint8_t { none, valid, voided, lost };
constexpr std::string_view name_of(Standing standing) { return nth_word(standing, {"none", "valid", "void", "lost"}); }

struct CheckDate {
  Word<Check> check;
  bool is_due = false;
  std::optional<WallTime> due_at;  // if it falls due by a date that is known
  void each_field(json::Fields& field) {
    field("check", check);
    field("due", is_due);
    field("due_at", due_at);
  }
};

struct DoseState {
  Word<Standing> standing;
  std::optional<Word<DoseSource>> source;
  std::optional<Commissioning> commissioning;
  std::optional<DoseCheck> last_check;
  std::vector<CheckDate> checks;
  std::vector<Warning> warnings;
  void each_field(json::Fields& field) {
    field("standing", standing);
    field("dose_source", source);
    field("commissioning", commissioning);
    field("last_check", last_check);
    field("checks", checks);
    field("warnings", warnings);
  }
};

// Each text is as a person writes it. A reading is `CYCLE:PLACE=DOSE`.
struct CommissionRequest {
  std::vector<std::string> at;
  std::optional<std::string> uncertainty;
  std::optional<std::string> instrument;
  std::optional<std::string> valid_for;
  bool yes = false;
  void each_field(json::Fields& field) {
    field("at", at);
    field.if_set("uncertainty", uncertainty);
    field.if_set("instrument", instrument);
    field.if_set("valid_for", valid_for);
    field.if_set("yes", yes);
  }
};

struct CheckRequest {
  std::string at;
  void each_field(json::Fields& field) { field("at", at); }
};

struct WithdrawRequest {
  bool yes = false;
  void each_field(json::Fields& field) { field.if_set("yes", yes); }
};

struct PlanRequest {
  std::string dose;
  void each_field(json::Fields& field) { field("dose", dose); }
};

struct Plan {
  Dose dose;
  std::string source;  // measured, estimated or keitz
  bool is_commissioned = false;
  bool is_warm = false;  // whether `irradiance` is that of a warm lamp
  Irradiance irradiance;
  Milliseconds now{};
  Milliseconds at_end_of_life{};
  std::optional<Milliseconds> max_on;
  std::string yaml;
  void each_field(json::Fields& field) {
    field("dose_mj_cm2", dose);
    field("source", source);
    field("commissioned", is_commissioned);
    field("warm", is_warm);
    field("irradiance_mw_cm2", irradiance);
    field("now_ms", now);
    field("end_of_life_ms", at_end_of_life);
    field("max_on_ms", max_on);
    field("yaml", yaml);
  }
};

}  // namespace sterild::protocol
