#pragma once

#include <optional>
#include <string_view>

#include "daemon/cycle/state.hpp"
#include "tests/rules/lies.hpp"

namespace sterild::test {

// Judges a history by the safety rules. It is told what people did and what the door, the relay and the lamp truly did,
// keeps its own account of that, and compares it with what the daemon claims. It shares no logic and no constant with
// the cycle, and allows nothing but the bounds in docs/safety.md.
class Referee {
 public:
  struct Cabinet {
    cycle::Rules rules;
    bool has_sense = false;
    bool has_sensor = false;
    bool requires_light = false;
    std::optional<Duration> heartbeat_hold;
    cycle::Contacts contacts{cycle::Contact::door};
    std::size_t relays = 1;

    bool operator==(const Cabinet&) const = default;
  };

  struct Claim {
    cycle::Phase phase = cycle::Phase::idle;
    bool lamp = false;
    std::uint32_t overruns = 0;
    std::uint32_t cycle = 0;  // 0 for none that it has seen begin
    Duration set{};
    std::optional<Dose> set_dose;
    Duration exposed{};
    Dose dose;
    Duration relay_time{};
    bool light_was_seen = false;
    std::optional<cycle::Outcome> outcome;
    bool armed = false;
    bool shows_unfinished = false;
  };

  enum class Stall : std::uint8_t { none, safety_thread, main_thread, both };

  Referee(const Cabinet& cabinet, Instant boot) : cabinet_{cabinet}, now_{boot}, off_since_{boot} {
    closed_at_.all.fill(boot);
  }

  // Call it before each of the others.
  Referee& at(Instant now);
  // The same, for a lamp that has been warming up meanwhile, and now gives this.
  Referee& at(Instant now, Irradiance warmed_to);

  // When the request is made, however long it then waits.
  void asked_for_light();
  void asked_for_dark();
  void acknowledged();
  void asked_for_light_remotely();
  void armed();
  void disarmed() { armed_for_.reset(); }

  // The daemon has begun a cycle with this number, unless it is 0 or the one before. hear() calls it too.
  void cycle_began(std::uint32_t number);
  // The daemon says that this cycle has completed, with that exposure and dose. hear() calls it too.
  void cycle_completed(std::uint32_t number, Duration exposed, Dose dose);
  // A contact is open while it is not safe, or can't be read.
  void opened(cycle::Contacts contacts, bool edge_is_lost = false);
  void closed(cycle::Contacts contacts);
  void door_opened(bool edge_is_lost = false) { opened(door(), edge_is_lost); }
  void door_closed() { closed(door()); }
  void set_warning_given(bool given);
  // A stall between the last check and the write itself is the one that no program can notice in time.
  void relay_switched(bool on, bool straight_after_stall = false);
  void heartbeat_toggled() { powered_until_ = now_ + cabinet_.heartbeat_hold.value_or(0s); }
  // What the lamp gives while it has power. With the relay off, that is a welded relay.
  void lamp_gives(Irradiance irradiance);
  void set_stall(Stall stall);
  // The sensor has failed, or with no sensor the sense line has. One that is saturated, or is being mended, may yet
  // tell light from dark.
  void set_blind(bool blind, bool may_see = false);
  void set_lies(const Lies& lies);
  void set_relay_failing(bool failing);
  void set_fault_cause(bool present) { fault_cause_ = present; }
  void expect_fault() { faulted_ = true; }
  // The daemon begins again, with the relay off and every line working. What was latched or unfinished must be back.
  void restarted(Instant boot, bool state_is_lost);

  // Only while neither thread is stalled, and neither has anything left to do.
  void hear(const Claim& claim);

  // For a rule that the caller judges at the pins.
  void require(bool holds, std::string_view rule);

  // The first rule that was broken; empty if none.
  [[nodiscard]] std::string_view breach() const { return breach_; }
  [[nodiscard]] Instant now() const { return now_; }

  bool operator==(const Referee&) const = default;

 private:
  struct Amount {
    Duration time{};
    Dose dose;

    bool operator==(const Amount&) const = default;
  };

  // To the latest cycle.
  struct Given {
    std::uint32_t cycle = 0;
    bool ended = false;
    bool was_lit = false;
    std::optional<Duration>
        done_may_last;  // of the safety thread's running time, once the door has opened after the end
    Duration relay{};
    Duration light{};           // with the door closed and the heartbeat circuit giving power, but for long stalls
    Duration watched_light{};   // the part of that in which nothing was stalled or blind
    Duration may_miss{};        // light that the bounds allow to go uncounted
    Duration ignition{};        // darkness before the first light of each lighting
    Duration brief_darkness{};  // later darkness that the bounds allow to count
    Duration unseen{};          // darkness that nothing could see
    Duration paused{};          // without a break
    Dose dose;
    Irradiance peak;     // that the lamp gave, or that a lie could pass for
    Amount false_light;  // shown by a lie that goes on, and so can still be found out
    Amount past_lies;    // shown by lies that ended before the relay opened, which no software can see
    bool was_lied_to = false;
    bool sensor_failed = false;
    bool was_completed = false;

    bool operator==(const Given&) const = default;
  };

  [[nodiscard]] cycle::Contacts door() const { return cabinet_.contacts & cycle::door_channels; }
  [[nodiscard]] bool is_fully_open() const { return (open_ & door()) == door(); }
  [[nodiscard]] bool latching_guard_is_open() const { return (open_ & cabinet_.rules.contacts.latching).any(); }
  [[nodiscard]] bool has_detector() const { return cabinet_.has_sense || cabinet_.has_sensor; }
  [[nodiscard]] bool safety_thread_runs() const { return stall_ == Stall::none || stall_ == Stall::main_thread; }
  [[nodiscard]] bool is_watched() const;
  [[nodiscard]] bool is_lit() const { return irradiance_ > Irradiance{}; }
  [[nodiscard]] bool line_shows_light() const { return cabinet_.has_sense && lies_.line_shows_light(irradiance_); }
  [[nodiscard]] bool sensor_shows_light() const { return cabinet_.has_sensor && lies_.sensor_shows_light(irradiance_); }
  [[nodiscard]] bool shows_light() const {
    return has_detector() ? line_shows_light() || sensor_shows_light() : is_lit();
  }
  [[nodiscard]] bool every_detector_shows_light() const;
  [[nodiscard]] bool resumes_by_itself() const;
  // The rule that lighting the lamp now would break; empty if none.
  [[nodiscard]] std::string_view what_bars_lighting() const;
  [[nodiscard]] Duration most_exposure(const Claim& claim) const;
  void forget_stall();
  void count_down(Duration time);
  void pass(Duration time, bool powered);
  void pass_with_relay_off(Duration time);
  void pass_in_darkness(Duration time);
  void pass_false_dose(Duration time);
  void note_what_is_shown();
  void note_interruption();
  void end_permission();
  void owe_fault(Duration within);
  void judge_lighting(bool straight_after_stall);
  void judge_lamp(const Claim& claim);
  void judge_cycle(const Claim& claim);
  void judge_completion(const Claim& claim);

  Cabinet cabinet_;
  Instant now_;
  Instant off_since_;
  cycle::PerContact<Instant> closed_at_;
  std::optional<Instant> warned_from_;
  Instant warned_until_;  // `never` while the warning is being given
  Instant permitted_at_;
  Instant powered_until_;
  Stall stall_ = Stall::none;
  cycle::Contacts open_;
  std::optional<Duration> fault_is_owed_in_;     // of the safety thread's running time
  std::optional<Duration> channels_may_differ_;  // for this much more of it
  std::optional<Duration> armed_for_;            // likewise
  Duration arming_may_show_for_{};               // likewise, after an edge was lost
  bool arming_is_new_ = false;  // no claim has followed it, so it may have been taken after the end of a cycle
  bool channels_have_failed_ = false;
  bool door_must_open_ = false;
  bool relay_ = false;
  bool permitted_ = false;
  bool request_has_lapsed_ = false;  // by waiting through a stall
  bool may_resume_ = false;          // by itself
  bool blind_ = false;
  bool may_see_ = false;
  Lies lies_;
  bool is_believed_ = false;        // the daemon has had no reason to doubt the detectors since they were dark
  bool offset_was_shown_ = false;   // unchanged, since before the request for light
  bool line_was_dark_ = false;      // since the relay opened
  bool sensor_was_dark_ = false;    // likewise
  bool lit_since_request_ = false;  // as a working detector shows it
  Duration plainly_lit_for_{};      // likewise, without a break, and with the relay off
  Duration spell_{};                // of light, in this lighting
  Amount owed_;                     // to the load, while it is unfinished
  bool relay_failing_ = false;
  bool fault_cause_ = false;
  bool faulted_ = false;
  bool unfinished_ = false;  // and so on show
  bool ignited_ = false;     // in this lighting
  bool seen_dark_ = false;
  bool alarmed_ = false;
  bool known_lit_ = false;  // the daemon has said that UV may be on with the relay off, and the chamber has stayed lit
  Duration time_to_cut_{};  // of the safety thread's running time, once the relay should be off
  Duration stalled_for_{};  // the safety thread, without a break
  Duration light_in_stall_{};  // that is still in `given_`
  Duration dark_for_{};        // in this darkness
  Duration watched_dark_for_{};
  bool darkness_was_unwatched_ = false;
  Duration stray_light_for_{};  // watched
  Duration lit_while_open_{};
  Duration time_to_report_overrun_{};  // of the safety thread's running time
  std::uint32_t overruns_ = 0;         // as last claimed
  bool overrun_is_owed_ = false;
  Irradiance irradiance_;
  Given given_;
  std::string_view barred_before_stall_;
  std::string_view breach_;
};

}  // namespace sterild::test
