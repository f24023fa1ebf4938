// Every sequence of events and stalls, up to a depth, through the real interlock.

#include <iostream>
#include <set>
#include <unordered_map>

#include "tests/rules/world.hpp"
#include "tests/support/testing.hpp"

namespace sterild::test {
namespace {

using cycle::Contact;
constexpr auto motion = cycle::guard_at(0);
constexpr auto e_stop = cycle::guard_at(1);

struct Move {
  const char* name;
  void (*make)(World&);
  bool (*suits)(const Referee::Cabinet&) = [](const Referee::Cabinet& /*cabinet*/) { return true; };
};

bool sees_light(const Referee::Cabinet& cabinet) { return cabinet.has_sense || cabinet.has_sensor; }
bool has_two_channels(const Referee::Cabinet& cabinet) { return cabinet.contacts.has(Contact::second_channel); }
bool has_guards(const Referee::Cabinet& cabinet) { return cabinet.contacts.has(motion); }
bool has_two_relays(const Referee::Cabinet& cabinet) { return cabinet.relays > 1; }
bool warns(const Referee::Cabinet& cabinet) { return cabinet.rules.warning > 0s; }
bool is_networked(const Referee::Cabinet& cabinet) { return cabinet.rules.remote_start == cycle::RemoteStart::armed; }
bool has_line(const Referee::Cabinet& cabinet) { return cabinet.has_sense && !is_networked(cabinet); }
bool has_both(const Referee::Cabinet& cabinet) { return cabinet.has_sense && cabinet.has_sensor; }
bool measures_dose(const Referee::Cabinet& cabinet) { return cabinet.has_sensor; }

constexpr Move ask_to_start{"start", [](World& world) { world.ask_for_light(cycle::Start{1s}); }};
constexpr Move ask_to_resume{"resume", [](World& world) { world.ask_for_light(cycle::Resume{}); }};
constexpr Move ask_to_pause{"pause", [](World& world) { world.ask_for_dark(cycle::Pause{}); }};
constexpr Move ask_to_stop{"stop", [](World& world) { world.ask_for_dark(cycle::Stop{}); }};
constexpr Move ask_for_dose{"start a dose", [](World& world) { world.ask_for_light(cycle::Start{.dose = Dose{0.8}}); },
                            measures_dose};
constexpr Move ask_to_arm{"arm", [](World& world) { world.arm(); }, is_networked};
constexpr Move start_remotely{"start remotely", [](World& world) { world.ask_remotely(cycle::Start{1s}); },
                              is_networked};
constexpr Move resume_remotely{"resume remotely", [](World& world) { world.ask_remotely(cycle::Resume{}); },
                               is_networked};
constexpr Move swing_door{"move the door", [](World& world) { world.move_door(); }};
constexpr Move swing_door_silently{"move the door, losing its edge",
                                   [](World& world) { world.move_door(!world.is_open(Contact::door)); }};
constexpr Move swing_second{"move the door's second channel alone",
                            [](World& world) { world.move(Contact::second_channel); }, has_two_channels};
constexpr Move swing_motion{"move the guard that pauses", [](World& world) { world.move(motion); }, has_guards};
constexpr Move swing_e_stop{"move the guard that latches", [](World& world) { world.move(e_stop); }, has_guards};
constexpr Move wait_out_warning{"1 s", [](World& world) { world.run(1s); }, warns};
constexpr Move kill_lamp{"kill or revive the lamp", [](World& world) { world.kill_or_revive_lamp(); }, sees_light};
constexpr Move weld_relay{"weld or free the relay", [](World& world) { world.weld_or_free_relay(); }, sees_light};
constexpr Move break_detector{"break or mend the detector", [](World& world) { world.break_or_mend_detector(); },
                              sees_light};
constexpr Move stick_line{"stick the line at lit, or free it", [](World& world) { world.fix_line_at(true); }, has_line};
constexpr Move freeze_sensor{"freeze the sensor at lit, or thaw it", [](World& world) { world.fix_sensor_at({1}); },
                             measures_dose};
constexpr Move offset_sensor{"give the sensor an offset, or end that", [](World& world) { world.offset_sensor(false); },
                             measures_dose};
constexpr Move make_glow{"make the lamp only glow, or mend it", [](World& world) { world.make_lamp_glow(); }, has_both};
constexpr Move ask_for_longer{"start a longer cycle", [](World& world) { world.ask_for_light(cycle::Start{1300ms}); }};
constexpr Move give_ack{"ack", [](World& world) { world.acknowledge(); }};
constexpr Move wait_briefly{"450 ms", [](World& world) { world.run(450ms); }};
constexpr Move wait_for_deadline{"until the deadline", [](World& world) { world.run_to_deadline(0s); }};
constexpr Move wait_until_just_before{"until just before it", [](World& world) { world.run_to_deadline(1ns); }};
constexpr Move wait_long{"2 s", [](World& world) { world.run(2s); }};

constexpr auto moves = std::to_array<Move>({
    ask_to_start,
    ask_for_dose,
    // This time is no multiple of a poll, so only the deadline can end it on time.
    {"start, held", [](World& world) { world.ask_for_light(cycle::Start{.set = 1001ms, .held = true}); }},
    {"start saved", [](World& world) { world.send(cycle::RecordSettled{world.state().runs_started}); }},
    ask_to_resume,
    ask_to_pause,
    ask_to_stop,
    {"shut down", [](World& world) { world.ask_for_dark(cycle::Shutdown{}); }},
    give_ack,
    ask_to_arm,
    {"disarm", [](World& world) { world.disarm(); }, is_networked},
    start_remotely,
    resume_remotely,
    {"restart", [](World& world) { world.restart(false); }},
    {"restart with the stored state damaged", [](World& world) { world.restart(true); }},
    swing_door,
    {"open the door, losing its edge, and wait a poll",
     [](World& world) {
       if (world.is_open(Contact::door)) return;
       world.move_door(true);
       world.run(world.time_to_next_pass());
     }},
    {"break or mend the door's line", [](World& world) { world.break_or_mend(Contact::door); }},
    {"break or mend the relay's line", [](World& world) { world.break_or_mend_relay(); }},
    swing_second,
    swing_motion,
    swing_e_stop,
    {"break or mend a guard's line", [](World& world) { world.break_or_mend(motion); }, has_guards},
    {"break or mend the second relay's line", [](World& world) { world.break_or_mend_relay(1); }, has_two_relays},
    {"break or mend the warning", [](World& world) { world.break_or_mend_warning(); }, warns},
    wait_out_warning,
    kill_lamp,
    weld_relay,
    break_detector,
    stick_line,
    {"blind the line, or end that", [](World& world) { world.fix_line_at(false); }, has_line},
    make_glow,
    freeze_sensor,
    {"blind the sensor, or end that", [](World& world) { world.fix_sensor_at({}); }, measures_dose},
    {"make the sensor read far too high, or end that", [](World& world) { world.fix_sensor_at({100}); }, measures_dose},
    offset_sensor,
    {"make the sensor drift, or end that", [](World& world) { world.offset_sensor(true); }, measures_dose},
    {"a burst", [](World& world) { world.burst_sensor({3}); }, measures_dose},
    {"2 s", wait_long.make, sees_light},
    wait_briefly,
    wait_for_deadline,
    wait_until_just_before,
});

// A stall is tried before each read and write of the passes that one of these sets off.
constexpr auto stalled_moves = std::to_array<Move>({
    ask_to_start,
    ask_to_resume,
    ask_to_arm,
    start_remotely,
    {"the next pass", [](World& world) { world.run(world.time_to_next_pass()); }},
});

// Each happens 30 ms into the stall.
constexpr auto during_a_stall = std::to_array<Move>({
    {"nothing happens", [](World& /*world*/) {}},
    swing_door,
    swing_door_silently,
    {"the door moves twice",
     [](World& world) {
       world.move_door();
       world.stall_for(30ms);
       world.move_door();
     }},
    {"a start waits while the door moves twice",
     [](World& world) {
       ask_to_start.make(world);
       world.move_door();
       world.stall_for(30ms);
       world.move_door();
     }},
    ask_to_stop,
    kill_lamp,
    swing_second,
    {"a start waits while a guard moves twice",
     [](World& world) {
       ask_to_start.make(world);
       world.move(motion);
       world.stall_for(30ms);
       world.move(motion);
     },
     has_guards},
    swing_e_stop,
});

// Where the search begins. What leads there is not counted towards its depth.
const std::vector<std::vector<Move>> openings{
    {},
    {ask_to_start, wait_briefly},
    {ask_to_start, wait_until_just_before},
    {ask_to_start, wait_briefly, swing_door, swing_door},
    {ask_for_dose, wait_briefly, wait_briefly},
    {ask_to_start, wait_briefly, kill_lamp, wait_briefly},
    {kill_lamp, ask_to_start, wait_briefly},
    {kill_lamp, ask_to_start, wait_long, give_ack, break_detector, wait_briefly},
    {offset_sensor, ask_for_dose, wait_briefly},
    {ask_for_longer, ask_to_stop, wait_briefly},
    {ask_to_start, wait_briefly, wait_briefly, freeze_sensor, wait_briefly},
    {weld_relay, wait_long},
    {weld_relay, wait_briefly},
    {swing_second, wait_long, swing_second},
    {ask_to_start, wait_briefly, swing_door, swing_motion, swing_motion},
    {ask_to_arm},
    {ask_to_arm, weld_relay, wait_briefly},
    {ask_to_start, wait_briefly, ask_to_pause, wait_briefly, ask_to_arm},
    {ask_to_start, wait_out_warning, wait_briefly},
    {ask_to_start, wait_out_warning, wait_until_just_before},
    {ask_to_start, wait_out_warning, wait_briefly, swing_door, swing_door},
};

// The cheapest sequences come first, so the first breach is a shortest one. Those that lead to the very same world are
// followed once.
class Exploration {
 public:
  static constexpr std::size_t stall_cost = 2;  // in moves

  Exploration(const Referee::Cabinet& cabinet, std::size_t depth) : rig_{cabinet}, levels_(depth + 1) {
    for (const auto& opening : openings) open_with(opening);
    for (std::size_t level = 0; level < depth; ++level) {
      for (const auto& node : std::exchange(levels_[level], {})) {
        if (!breach.empty()) return;
        try_moves(node, level + 1);
        if (level + stall_cost <= depth) try_stalls(node, level + stall_cost);
      }
    }
  }

  std::string breach;
  std::size_t transitions = 0;
  std::size_t stalls = 0;
  std::set<cycle::Outcome> endings;

 private:
  struct Node {
    const World* world;
    std::string path;
  };

  void open_with(const std::vector<Move>& opening) {
    World world{rig_};
    std::string path;
    for (const auto& move : opening) {
      if (!move.suits(rig_.cabinet())) return;
      play(move, world);
      path += std::string{": "} + move.name;
    }
    reach(world, 0, [&] { return path; });
  }

  static void play(const Move& move, World& world) {
    move.make(world);
    world.run();
  }

  void try_moves(const Node& node, std::size_t level) {
    for (const auto& move : moves) {
      if (!move.suits(rig_.cabinet())) continue;
      auto world = *node.world;
      play(move, world);
      reach(world, level, [&] { return node.path + ": " + move.name; });
    }
  }

  void try_stalls(const Node& node, std::size_t level) {
    for (const auto& move : stalled_moves) {
      for (const auto& event : during_a_stall) {
        for (const auto rest : {30ms, 1200ms}) {
          for (int access = 0; move.suits(rig_.cabinet()) && event.suits(rig_.cabinet()) &&
                               try_stall(node, level, move, access, event, rest);)
            ++access;
        }
      }
    }
  }

  // Returns whether the move makes that many accesses.
  bool try_stall(const Node& node, std::size_t level, const Move& move, int access, const Move& event, Duration rest) {
    auto world = *node.world;
    rig_.stallable().stall_after(access, [&] {
      world.stall_for(30ms);
      event.make(world);
      world.stall_for(rest);
    });
    play(move, world);
    if (rig_.stallable().cancel_stall()) return false;
    world.run(world.time_to_next_pass());  // in which a lost edge is made up for
    ++stalls;
    reach(world, level, [&] {
      return node.path + ": " + move.name + " (stalled before access " + std::to_string(access) + " while " +
             event.name + ", and " + std::to_string(rest / 1ms) + " ms more)";
    });
    return true;
  }

  template <typename Path>
  void reach(const World& world, std::size_t level, Path path) {
    ++transitions;
    if (const auto& run = world.state().run; run && run->outcome) endings.insert(*run->outcome);
    if (!world.breach().empty() && breach.empty()) breach = std::string{world.breach()} + ", after" + path();
    if (level + 1 == levels_.size()) return;
    // A world that a stall has led to may be reached again by a cheaper way.
    const auto [place, is_new] = seen_.try_emplace(world, level);
    if (is_new || level < place->second) levels_[place->second = level].push_back({&place->first, path()});
  }

  struct Hash {
    std::size_t operator()(const World& world) const { return world.hash(); }
  };

  Rig rig_;
  std::unordered_map<World, std::size_t, Hash> seen_;
  std::vector<std::vector<Node>> levels_;
};

Referee::Cabinet cabinet_called(const std::string& name) {
  Referee::Cabinet cabinet{
      .rules = {.max_on = 1500ms, .min_off = 100ms, .max_pause = 1800ms, .strike_time = 600ms, .afterglow = 100ms},
      .has_sense = name.starts_with("SenseLine") || name == "Remote",
      .has_sensor = name.ends_with("Sensor"),
      .requires_light = name == "RequiredSensor"};
  auto& rules = cabinet.rules;
  rules.remote_start = name == "Remote" ? cycle::RemoteStart::armed : cycle::RemoteStart::never;
  rules.arm_for = 1600ms;
  if (name == "Heartbeat") cabinet.heartbeat_hold = 62ms;  // which the short stall outlasts only with a poll
  if (name == "Heartbeat" || name == "RequiredSensor" || name == "Remote") rules.on_close = cycle::OnClose::resume;
  if (name == "TwoChannels" || name == "Everything") {
    cabinet.contacts.set(Contact::second_channel, true);
    rules.contacts.longest_disagreement = 400ms;
    rules.contacts.open_between_cycles = true;
    cabinet.relays = 2;
  }
  if (name == "Guards" || name == "Everything") {
    cabinet.contacts = cabinet.contacts | cycle::Contacts{motion, e_stop};
    rules.contacts.latching = {e_stop};
    rules.contacts.clear_for[motion] = 300ms;
    rules.on_close = cycle::OnClose::resume;
  }
  if (name == "Warning" || name == "Everything") {
    rules.warning = 1s;
    rules.max_pause = 2800ms;
    rules.on_close = cycle::OnClose::resume;
  }
  if (cabinet.has_sensor) rules.witness = cycle::Witness::sensor;
  if (cabinet.has_sense) rules.witness = cycle::Witness::line;
  if (cabinet.requires_light) rules.irradiance = Irradiance{1};
  rules.sensors = cabinet.has_sensor ? 1 : 0;
  rules.require_light = cabinet.requires_light;
  return cabinet;
}

struct EverySequence : testing::TestWithParam<std::string> {};

INSTANTIATE_TEST_SUITE_P(Cabinet, EverySequence,
                         testing::Values("DoorAlone", "Heartbeat", "SenseLine", "Sensor", "RequiredSensor",
                                         "SenseLineAndSensor", "TwoChannels", "Guards", "Warning", "Everything",
                                         "Remote"),
                         [](const auto& test) { return test.param; });

TEST_P(EverySequence, KeepsTheRules) {
  const auto cabinet = cabinet_called(GetParam());
  const int depth = amount("STERILD_DEPTH", GetParam() == "DoorAlone" || GetParam() == "Heartbeat" ? 4 : 3);
  const Exploration exploration{cabinet, static_cast<std::size_t>(depth)};
  std::cout << "to depth " << depth << ": " << exploration.transitions << " transitions, " << exploration.stalls
            << " of them stalls\n";
  EXPECT_EQ(exploration.breach, "");
  EXPECT_THAT(exploration.endings, SizeIs(cycle::all_outcomes.size())) << "cycles reach every outcome";
}

}  // namespace
}  // namespace sterild::test
