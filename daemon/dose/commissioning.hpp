#pragma once

#include "daemon/dose/ledger.hpp"
#include "daemon/protocol/records.hpp"
#include "daemon/settings/settings.hpp"

// From a reference meter's readings to a factor, and to the verdict of a check.
namespace sterild::dose {

constexpr Duration shortest_reference = 10s;
constexpr std::size_t most_places = 32;
// A check fails if the cabinet counts more than this many times what the reference saw.
constexpr double most_excess = 1.2;

// These three throw std::invalid_argument. A reading is a dose or an irradiance, with its unit.
void check_place_name(std::string_view name);
void parse_meter_reading(std::string_view text, protocol::PlaceReading& reading);
// Each is `CYCLE:PLACE=READING`, and no place may come twice.
[[nodiscard]] std::vector<protocol::PlaceReading> parse_readings(const std::vector<std::string>& texts);

// All the settings that bear on what the cabinet counts, in words.
[[nodiscard]] std::string basis_of(const settings::Settings& settings);

// A cycle as the records have it.
struct ReferenceCycle {
  protocol::CycleRecord record;
  std::optional<Dose> most_dose;  // see cycle::Dosimeter::most_in()
  std::optional<std::string> basis;
};

// A reading, with the cycle that it was taken in.
class Reference {
 public:
  // Throws Refused, unless the cycle's count can be relied on, and was made on `basis`.
  Reference(protocol::PlaceReading reading, const std::optional<ReferenceCycle>& cycle, const std::string& basis,
            Duration warm_up);

  [[nodiscard]] const protocol::PlaceReading& reading() const { return reading_; }
  // The ratio to all the light that the sensor can have had, and not only to what was counted.
  [[nodiscard]] double least_ratio() const { return least_ratio_; }
  [[nodiscard]] Irradiance lamp_peak() const { return lamp_peak_; }
  [[nodiscard]] bool is_of_estimate() const { return is_of_estimate_; }
  [[nodiscard]] WallTime started_at() const { return started_at_; }

 private:
  protocol::PlaceReading reading_;
  double least_ratio_ = 0;
  Irradiance lamp_peak_;
  bool is_of_estimate_ = false;
  WallTime started_at_;
};

// Fills in the places, the factor and the share.
[[nodiscard]] protocol::Commissioning commission(const std::vector<Reference>& references, double uncertainty_percent);

// The ledger has a commissioning. Throws Refused if that lacks the place or can't be compared with the reference, or if
// the reference is from before a failed check.
[[nodiscard]] protocol::DoseCheck check(const Ledger& ledger, const Reference& reference);

// Throws Refused if the commissioning would undo a failed check with readings from before it.
void refuse_outdated(const protocol::Commissioning& commissioning, const Ledger& ledger);

// How many times sooner a dose may be reached on the newer scale.
[[nodiscard]] double speed_up(cycle::DoseScale older, cycle::DoseScale newer);
// Whether that takes over a tenth off a cycle.
[[nodiscard]] bool shortens(cycle::DoseScale older, cycle::DoseScale newer);

// For the events that record them.
[[nodiscard]] std::string summary_of(const protocol::Commissioning& commissioning);
[[nodiscard]] std::string summary_of(const protocol::DoseCheck& check);

}  // namespace sterild::dose
