#pragma once

#include <optional>
#include <string_view>

#include "daemon/cycle/state.hpp"

namespace sterild::test {

// Judges a history by the safety rules. It is told what people did and what the relay and the lamp truly did, keeps its
// own account of that, and compares it with what the daemon claims. It shares no logic with the cycle.
class Referee {
 public:
  struct Claim {
    cycle::Phase phase = cycle::Phase::idle;
    bool lamp = false;
    std::uint32_t cycle = 0;  // 0 for none that it has seen begin
    Duration set{};
    std::optional<Dose> set_dose;
    Duration exposed{};
    std::optional<cycle::Outcome> outcome;
  };

  Referee(const cycle::Rules& rules, Instant boot) : rules_{rules}, now_{boot}, off_since_{boot} {}

  // Call it before each of the others.
  Referee& at(Instant now);

  void asked_for_light();
  void asked_for_dark();
  void acknowledged();
  // `grace` is how long the lamp may take to go off.
  void door_opened(Duration grace = 0s);
  void door_closed();
  void relay_switched(bool on);
  void lamp_gives(Irradiance irradiance) { irradiance_ = irradiance; }
  // A sensor may take this long to notice what has just happened.
  void forgive(Duration lag) { given_.lag += lag; }
  // Light that no sensor can see may go uncounted.
  void set_blind(bool blind) { blind_ = blind; }
  void set_relay_failing(bool failing) { relay_failing_ = failing; }
  void set_fault_cause(bool present) { fault_cause_ = present; }
  void expect_fault() { faulted_ = true; }

  void hear(const Claim& claim);

  // The first rule that was broken; empty if none.
  [[nodiscard]] std::string_view breach() const { return breach_; }
  [[nodiscard]] Instant now() const { return now_; }

  bool operator==(const Referee&) const = default;

 private:
  // To the latest cycle.
  struct Given {
    std::uint32_t cycle = 0;
    bool ended = false;
    bool was_lit = false;
    bool door_opened_since_the_end = false;
    Duration relay{};
    Duration light{};
    Duration paused{};  // without a break
    Duration lag{};
    Duration unseen{};
    Dose dose;

    bool operator==(const Given&) const = default;
  };

  void require(bool holds, std::string_view rule);
  void judge_lamp(const Claim& claim);
  void judge_cycle(const Claim& claim);

  cycle::Rules rules_;
  Instant now_;
  Instant off_since_;
  Instant door_closed_at_;
  Instant off_by_ = never;
  bool door_open_ = false;
  bool relay_ = false;
  bool permitted_ = false;
  bool may_resume_ = false;  // by itself
  bool blind_ = false;
  bool relay_failing_ = false;
  bool fault_cause_ = false;
  bool faulted_ = false;
  Irradiance irradiance_;
  Given given_;
  std::string_view breach_;
};

}  // namespace sterild::test
