#pragma once

#include "daemon/protocol/dose.hpp"
#include "hal/clock.hpp"

namespace sterild::dose {

// When something was done, by both clocks. Most Pis have no battery clock, so neither is always good for an age.
struct Moment {
  WallTime wall;
  bool is_synchronised = false;
  std::string boot;
  protocol::Milliseconds since_boot{};

  [[nodiscard]] static Moment now_on(const hal::Clock& clock);
  [[nodiscard]] Moment earlier_by(Duration time) const;
  // None if the clocks can't tell.
  [[nodiscard]] std::optional<Duration> age_at(const Moment& now) const;

  bool operator==(const Moment&) const = default;
  void each_field(json::Fields& field);
};

// What all the checks that have ever failed say of older readings. It outlasts the commissionings that they were of.
struct Refutation {
  std::int64_t cycle = 0;  // the latest
  double ratio = 0;        // the lowest

  bool operator==(const Refutation&) const = default;
  void each_field(json::Fields& field);
};

// The commissioning that is in force, and its checks. It is part of the safety state, and the records keep a copy.
struct Ledger {
  std::optional<protocol::Commissioning> commissioning;
  bool is_lost = false;  // there was one, or may have been; `commissioning` is then only a copy that could be restored
  Moment commissioned_at;
  std::optional<Moment> checked_at;  // or commissioned, with the present lamp
  std::int64_t last_good_cycle = 0;
  std::optional<protocol::DoseCheck> last_check;
  std::optional<protocol::DoseCheck> failed_check;  // the first since the commissioning
  std::optional<Refutation> refutation;

  [[nodiscard]] bool has_or_had_commissioning() const { return commissioning || is_lost; }
  [[nodiscard]] Ledger withdrawn() const { return {.refutation = refutation}; }
  void take(const protocol::Commissioning& newer, const Moment& at);
  void take(const protocol::DoseCheck& check, const Moment& at);

  // What is to be believed at start-up, beside the records' copy. A commissioning that only the copy has was lost.
  [[nodiscard]] Ledger beside(const Ledger& copy) const;

  bool operator==(const Ledger&) const = default;
  void each_field(json::Fields& field);

 private:
  void add(Refutation other);
};

}  // namespace sterild::dose
