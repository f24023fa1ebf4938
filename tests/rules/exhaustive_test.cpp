// Every sequence of events, up to a depth, through the real cycle code.

#include <iostream>
#include <set>
#include <unordered_set>

#include "daemon/cycle/machine.hpp"
#include "tests/rules/referee.hpp"
#include "tests/support/testing.hpp"

namespace sterild::test {
namespace {

// A cabinet whose lamp gives 1 mW/cm², with the least that it takes to run the cycle on it.
class World {
 public:
  explicit World(const cycle::Rules& rules)
      : rules_{&rules}, state_{cycle::initial_state(cycle::Door::closed, {})}, referee_{rules, {}} {
    referee_.at(Instant{rules.min_off});
    show_light();
  }

  void ask_for_light(const cycle::Event& command) {
    if (!apply(command)) referee_.asked_for_light();
  }
  void ask_for_dark(const cycle::Event& command) {
    referee_.asked_for_dark();
    apply(command);
  }
  void acknowledge() {
    referee_.set_fault_cause(door_unreadable_);
    referee_.acknowledged();
    apply(cycle::Ack{});
  }

  void move_door() {
    door_open_ = !door_open_;
    show_door();
  }
  void break_or_mend_door() {
    door_unreadable_ = !door_unreadable_;
    if (door_unreadable_) referee_.expect_fault();
    apply(cycle::CauseSeen{cycle::Fault::door, door_unreadable_});
    show_door();
  }
  void break_or_mend_relay() {
    relay_broken_ = !relay_broken_;
    if (!relay_broken_ && state_.causes.has(cycle::Fault::relay)) write_relay(false);
    referee_.set_relay_failing(relay_broken_);
  }
  // What happens to a lamp while nothing can see it can't be known.
  void kill_or_revive_lamp() {
    lamp_dead_ = blind_ ? lamp_dead_ : !lamp_dead_;
    show_light();
  }
  void break_or_mend_sensor() {
    blind_ = !blind_;
    show_light();
    if (blind_) apply(cycle::IrradianceSeen{std::nullopt, now()});
  }
  // Two spikes in a row would be a measurement.
  void read_sensor(bool spike) {
    if (blind_) return;
    spiked_ = spike && !spiked_;
    const double truth = relay_ && !lamp_dead_ ? 1 : 0;
    apply(cycle::IrradianceSeen{Irradiance{spiked_ ? 100 : truth}, now()});
  }

  // The safety thread runs, and sleeps for that long, or until `early` before its next deadline. It is then woken by
  // whatever comes next.
  void sleep(Duration longest, Duration early = 0s) {
    apply(cycle::Tick{});
    const auto deadline = cycle::effects(*rules_, state_).tick_at;
    referee_.at(std::max(now(), std::min(now() + longest, deadline - early)));
  }

  // What was unfinished or latched comes back from the records.
  void restart() {
    cycle::Restore restore{state_.latched};
    if (state_.run && state_.run->outcome != cycle::Outcome::completed)
      restore.unfinished = {.set = state_.run->set,
                            .outcome = state_.run->outcome.value_or(cycle::Outcome::interrupted)};
    state_ = cycle::initial_state(cycle::Door::closed, now());
    referee_ = {*rules_, now()};
    relay_ = relay_broken_ = door_unreadable_ = seen_dark_ = false;
    if (restore.latched.any()) referee_.expect_fault();
    apply(restore);
    show_door();
    show_light();
  }

  std::optional<cycle::Refusal> apply(const cycle::Event& event) {
    const auto refusal = step(event);
    if (const bool wanted = cycle::effects(*rules_, state_).lamp; wanted != std::exchange(wanted_, wanted))
      write_relay(wanted);
    const auto run = state_.run.value_or(cycle::Run{});
    referee_.hear({state_.phase, state_.lamp, run.number, run.set, run.set_dose, run.exposed(now()), run.outcome});
    return refusal;
  }

  [[nodiscard]] const cycle::State& state() const { return state_; }
  [[nodiscard]] std::string_view breach() const { return referee_.breach(); }
  [[nodiscard]] std::size_t hash() const {
    const auto run = state_.run.value_or(cycle::Run{});
    std::uint64_t sum = 0;
    for (const auto time : {now(), state_.on_since, state_.off_since, state_.door_since, state_.light_since,
                            run.paused_since.value_or(never), Instant{run.banked + run.set}})
      sum = sum * 1'000'003 + static_cast<std::uint64_t>(time.time_since_epoch().count());
    for (const bool flag : {door_open_, door_unreadable_, relay_broken_, lamp_dead_, blind_, spiked_, run.held,
                            state_.latched.any(), state_.shutting_down, run.reading.has_value()})
      sum = sum * 3 + (flag ? 1 : 0);
    return static_cast<std::size_t>((sum * 8 + static_cast<unsigned>(state_.phase)) * 8 + state_.runs_started);
  }

  bool operator==(const World&) const = default;

 private:
  [[nodiscard]] Instant now() const { return referee_.now(); }

  std::optional<cycle::Refusal> step(const cycle::Event& event) {
    const auto result = cycle::step(*rules_, state_, event, now());
    if (result.state.runs_started != state_.runs_started) seen_dark_ = false;
    state_ = result.state;
    return result.refusal;
  }

  void write_relay(bool on) {
    if (!relay_broken_) referee_.relay_switched(relay_ = on);
    step(cycle::RelayWritten{on, !relay_broken_});
    wanted_ = cycle::effects(*rules_, state_).lamp;
    tell_of_light();
  }

  void show_door() {
    const bool open = door_open_ || door_unreadable_;
    apply(cycle::Query{});
    open ? referee_.door_opened() : referee_.door_closed();
    apply(cycle::DoorSeen{open ? cycle::Door::open : cycle::Door::closed});
  }

  void show_light() {
    tell_of_light();
    apply(cycle::Query{});
  }

  // Without a sensor the relay's word is taken, unless this cycle has been seen to be dark.
  void tell_of_light() {
    const bool lit = relay_ && !lamp_dead_;
    if (relay_ && !blind_) seen_dark_ = !lit;
    referee_.lamp_gives(Irradiance{lit || (relay_ && blind_ && !seen_dark_) ? 1.0 : 0.0});
    const auto light = lit ? cycle::Light::lit : cycle::Light::dark;
    step(cycle::LightSeen{blind_ ? cycle::Light::unknown : light});
  }

  const cycle::Rules* rules_;
  cycle::State state_;
  Referee referee_;
  bool wanted_ = false;
  bool relay_ = false;
  bool door_open_ = false;
  bool door_unreadable_ = false;
  bool relay_broken_ = false;
  bool lamp_dead_ = false;
  bool blind_ = false;
  bool seen_dark_ = false;
  bool spiked_ = false;
};

struct Move {
  const char* name;
  void (*make)(World&);
};

constexpr auto moves = std::to_array<Move>({
    {"start", [](World& world) { world.ask_for_light(cycle::Start{2s}); }},
    {"start for longer than max_on", [](World& world) { world.ask_for_light(cycle::Start{4s}); }},
    {"start a dose", [](World& world) { world.ask_for_light(cycle::Start{.dose = Dose{1.1}}); }},
    {"start, held", [](World& world) { world.ask_for_light(cycle::Start{.set = 2s, .held = true}); }},
    {"record saved", [](World& world) { world.apply(cycle::RecordSettled{world.state().runs_started}); }},
    {"resume", [](World& world) { world.ask_for_light(cycle::Resume{}); }},
    {"pause", [](World& world) { world.ask_for_dark(cycle::Pause{}); }},
    {"stop", [](World& world) { world.ask_for_dark(cycle::Stop{}); }},
    {"shut down", [](World& world) { world.ask_for_dark(cycle::Shutdown{}); }},
    {"ack", [](World& world) { world.acknowledge(); }},
    {"restart", [](World& world) { world.restart(); }},
    {"move the door", [](World& world) { world.move_door(); }},
    {"break or mend the door's line", [](World& world) { world.break_or_mend_door(); }},
    {"break or mend the relay's line", [](World& world) { world.break_or_mend_relay(); }},
    {"kill or revive the lamp", [](World& world) { world.kill_or_revive_lamp(); }},
    {"break or mend the sensor", [](World& world) { world.break_or_mend_sensor(); }},
    {"a reading", [](World& world) { world.read_sensor(false); }},
    {"a spike", [](World& world) { world.read_sensor(true); }},
    {"950 ms", [](World& world) { world.sleep(950ms); }},
    {"until the deadline", [](World& world) { world.sleep(1min); }},
    {"until just before it", [](World& world) { world.sleep(1min, 1ns); }},
});

// Breadth first, so the first breach is a shortest one. Sequences that lead to the very same world are followed once.
class Exploration {
 public:
  Exploration(const cycle::Rules& rules, int depth) {
    std::vector<std::pair<const World*, std::string>> frontier{{&*seen_.emplace(rules).first, ""}};
    for (int level = 1; level <= depth; ++level) {
      for (const auto& [world, path] : std::exchange(frontier, {})) {
        for (std::size_t move = 0; move < moves.size() && breach.empty(); ++move) {
          const auto longer = path + static_cast<char>(move);
          const auto next = follow(*world, longer);
          if (level == depth) continue;
          if (const auto [place, is_new] = seen_.insert(next); is_new) frontier.emplace_back(&*place, longer);
        }
      }
    }
  }

  std::string breach;
  std::size_t transitions = 0;
  std::set<std::pair<bool, cycle::Outcome>> endings;  // of a dose, or of a timed cycle

 private:
  World follow(World world, const std::string& path) {
    moves[static_cast<unsigned char>(path.back())].make(world);
    ++transitions;
    if (const auto& run = world.state().run; run && run->outcome)
      endings.emplace(run->set_dose.has_value(), *run->outcome);
    if (world.breach().empty()) return world;
    breach = std::string{world.breach()} + ", after";
    for (const char move : path) breach += std::string{": "} + moves[static_cast<unsigned char>(move)].name;
    return world;
  }

  struct Hash {
    std::size_t operator()(const World& world) const { return world.hash(); }
  };

  std::unordered_set<World, Hash> seen_;
};

struct EverySequence : testing::TestWithParam<cycle::OnClose> {};

INSTANTIATE_TEST_SUITE_P(OnClose, EverySequence, testing::Values(cycle::OnClose::wait, cycle::OnClose::resume),
                         [](const auto& test) { return test.param == cycle::OnClose::wait ? "Wait" : "Resume"; });

TEST_P(EverySequence, KeepsTheRules) {
  const cycle::Rules rules{.max_on = 3s, .min_off = 500ms, .max_pause = 4s, .on_close = GetParam(), .strike_time = 1s};
  const int depth = amount("STERILD_DEPTH", 7);
  const Exploration exploration{rules, depth};
  std::cout << moves.size() << " kinds of event to depth " << depth << ": " << exploration.transitions
            << " transitions\n";
  EXPECT_EQ(exploration.breach, "");
  EXPECT_THAT(exploration.endings, SizeIs(2 * 5)) << "both kinds of cycle reach every outcome";
}

}  // namespace
}  // namespace sterild::test
