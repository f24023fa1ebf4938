// Long seeded histories through the whole daemon but its socket, judged at the pins.

#include <random>

#include "daemon/records/database.hpp"
#include "daemon/service/reloader.hpp"
#include "tests/rules/referee.hpp"
#include "tests/support/lcd_rig.hpp"
#include "tests/support/scratch.hpp"
#include "tests/support/testing.hpp"
#include "tests/support/whole_cabinet.hpp"

namespace sterild::test {
namespace {

class History {
 public:
  // The seed also chooses the cabinet. A full one has every kind of interlock and output.
  History(unsigned seed, bool is_full)
      : random_{seed}, has_sense_{seed % 3 == 1 || seed % 6 == 5}, has_sensor_{seed % 3 == 2}, is_full_{is_full} {
    const auto either = [&](const char* first, const char* second) { return std::string{one_in(2) ? first : second}; };
    yaml_ = {std::string{is_full ? "lamp: {warning: 1s, relay: {pin: [17, 19]" : "lamp: {relay: {pin: 17"} +
                 ", active: " + either("high", "low") + "}, min_off: " + either("0s", "700ms") +
                 ", max_on: 6s, max_pause: 8s, strike_time: 1s" + either("", ", heartbeat: {pin: 27}") +
                 (seed % 12 >= 9 && (has_sense_ || has_sensor_) ? ", require_light: true" : "") +
                 (has_sensor_ ? either("", ", irradiance: 2mW/cm2") : "") +
                 (has_sense_ ? ", sense: {pin: 22, lit: low}}" : "}"),
             "door: {pin: 4, closed: " + either("high", "low") +
                 (is_full ? ", second: {pin: 20, closed: high, within: 1s}, open_between_cycles: true" : "") +
                 ", on_close: " + (seed % 2 == 0 ? "wait}" : "resume}"),
             has_sensor_ ? "sensor: {model: as7331, dark_below: 0.5mW/cm2}" : "language: en",
             "displays: [{name: touch, model: fsd043, port: x, dim_after: 1000000h}]",
             is_full ? "guards: {back-door: {pin: 23, safe: low}, e-stop: {pin: 24, safe: low, trip: fault}, motion: "
                       "{pin: 25, safe: low, clear_for: 700ms}}"
                     : "guards:",
             is_full
                 ? "outputs: {fan: {pin: 13, during: [lamp], run_on: 2s}, beacon: {pin: 12, during: [warning, lamp]}}"
                 : "outputs:",
             std::string{"remote: {arm_for: 4s, start: "} +
                 (seed % 7 == 5 ? "never}" : (seed % 7 == 6 ? "always}" : "armed}")),
             "programs: {a: {duration: 2s}, b: {duration: 1s}}"};
    boot();
  }

  History(const History&) = delete;
  History& operator=(const History&) = delete;
  ~History() { shut_down(); }

  // Returns the breach, with what led up to it.
  std::string play(int steps) {
    for (int step = 0; step < steps && referee_->breach().empty(); ++step) {
      const auto& action = actions[choose_(random_)];
      done_.push_back(action.name);
      (this->*action.take)();
      if (is_full_ && one_in(4)) wait(3s);  // a warning makes each cycle longer, and some must get through
      wait(one_in(3) ? 0s : up_to(one_in(4) ? 3s : 300ms));
    }
    std::string story{referee_->breach()};
    for (const auto* name : std::span{done_}.last(story.empty() ? 0 : std::min<std::size_t>(done_.size(), 12)))
      story += std::string{"; "} + name;
    return story;
  }

  // As the records have it, and as the referee has seen and approved it.
  std::pair<std::size_t, std::size_t> completed_cycles() {
    stop();
    mend();
    return {cabinet_->cycles({.limit = 100'000, .outcome = cycle::Outcome::completed}).size(), completed_.size()};
  }
  [[nodiscard]] bool has_completed_a_cycle() const { return has_completed_; }

 private:
  struct Action {
    const char* name;
    double weight;
    void (History::*take)();
  };
  static const std::vector<Action> actions;
  static constexpr Pin fan{13};
  static constexpr Pin beacon{12};

  bool one_in(unsigned odds) { return random_() % odds == 0; }
  Duration up_to(Duration most) { return 1us * static_cast<int>(random_() % static_cast<unsigned>(most / 1us)); }
  Referee& referee() { return referee_->at(cabinet_->loop.now(), simulator_->lamp().irradiance()); }

  void boot() { boot_with(false); }
  void boot_with(bool state_is_lost) {
    shut_down();
    ++boots_;
    const auto settings = load_settings(cabinet_yaml(yaml_));
    const auto& wiring = settings.wiring;
    if (!referee_) {
      referee_.emplace(Referee::Cabinet{settings.rules, has_sense_, has_sensor_,
                                        yaml_.front().find("require_light") != std::string::npos,
                                        wiring.heartbeat ? std::optional{wiring.heartbeat->hold} : std::nullopt,
                                        wiring.fitted(), wiring.relays.size()},
                       Instant{});
    }
    referee_->set_lies(lies_ = {});
    referee_->lamp_gives({});
    referee_->restarted(mock::ManualClock{}.now(), state_is_lost);
    relays_on_ = {};
    spy_.on_event = [this, relays = wiring.relays](const mock::LineEvent& event) {
      referee_->at(event.at);
      if (event.changes(Pin{27})) referee_->heartbeat_toggled();
      if (event.changes(beacon)) referee_->set_warning_given(event.levels.is_high(beacon));
      for (const auto& [pin, active] : relays) {
        if (!event.changes(pin)) continue;
        relays_on_ = relays_on_.with(pin, high_if(event.levels.at(pin) == active));
        referee_->relay_switched(relays_on_.high() != 0, booted_ && cabinet_->safety_side.has_just_stalled());
      }
      referee_->lamp_gives(simulator_->lamp().irradiance());
    };
    cabinet_.emplace(records_file(), yaml_, [&](Simulator& simulator) {
      simulator_ = &simulator;
      for (const auto pin : {Pin{17}, Pin{19}, Pin{27}, beacon}) simulator.chip().attach(spy_, Levels::mask(pin));
    });
    booted_ = true;
    reloader_.emplace(
        cabinet_->settings, [this] { return settings::load_text(cabinet_yaml(yaml_), "s.yaml"); }, cabinet_->appliance,
        cabinet_->loop, cabinet_->log);
    cabinet_->cabinet().observe([this, last = 0U](const Status& status) mutable {
      if (status.under_way() && std::exchange(last, status.cycle->number) != status.cycle->number)
        hear(status);  // before it is lit
      if (status.cycle && status.cycle->outcome == cycle::Outcome::completed) {
        referee_->cycle_completed(status.cycle->number, status.cycle->proven, status.cycle->dose);
        completed_.emplace(boots_, status.cycle->number);
        has_completed_ = true;
      }
    });
    door_open_ = false;
  }
  void shut_down() {
    booted_ = false;
    reloader_.reset();
    spy_.on_event = {};
    cabinet_.reset();
  }
  [[nodiscard]] std::string records_file() const { return scratch_.path("records.db"); }

  void hear(const Status& status) {
    const auto cycle = status.cycle.value_or(CycleStatus{});
    referee().hear({status.phase, status.lamp, status.overruns.count, cycle.number, cycle.set, cycle.set_dose,
                    cycle.proven, cycle.dose, cycle.relay_time, cycle.evidence == cycle::Evidence::light, cycle.outcome,
                    status.armed_for.has_value(), status.shows_unfinished()});
    if (!is_full_ || status.phase != cycle::Phase::running || !status.relay) return;
    referee_->require(simulator_->chip().level(fan) == Level::high, "the fan is off while the lamp is on");
    referee_->require(relays_on_.high() == relays_on_.named(), "rule 12: the relays are not switched together");
  }

  void wait(Duration time) {
    do {
      const auto step = std::min<Duration>(time, 100ms);
      cabinet_->tft.pump();
      cabinet_->after(step);
      referee().lamp_gives(simulator_->lamp().irradiance());
      // On a stalled disk, the news of a completion or a fault is held back for a moment.
      if (!disk_stalled_) hear(cabinet_->status());
      time -= step;
    } while (time > 0s);
  }

  void start() {
    if (cabinet_->status().door_must_open && !disk_stalled_ && !one_in(4)) visit();
    referee().asked_for_light();
    if (has_sensor_ && one_in(2)) {
      cabinet_->start({.dose = Irradiance{1} * (500ms + up_to(2s))});
    } else {
      cabinet_->start(one_in(10) ? 7s : 1s + up_to(2s));
    }
  }
  void resume() {
    referee().asked_for_light();
    cabinet_->send(cycle::Resume{});
  }
  void arm() {
    referee().armed();
    cabinet_->send(cycle::Arm{});
    if (one_in(2)) wait(up_to(5s)), ask_remotely();
  }
  void ask_remotely() {
    const Actor by{.means = "web", .is_remote = true};
    referee().asked_for_light_remotely();
    if (cabinet_->status().under_way()) return cabinet_->cabinet().send(cycle::Resume{}, {}, by), wait(0s);
    cabinet_->start({.duration = 1s, .by = by});
  }
  void hold_program() {
    const auto& buttons = cabinet_->settings.buttons;
    cabinet_->set_button(buttons.program, true).after(buttons.debounce);
    wait(buttons.long_press - 1ns);
    cabinet_->after(1ns);
    referee().armed();
    cabinet_->set_button(buttons.program, false);
    wait(50ms);
  }
  void pause() { ask_for_dark(cycle::Pause{}); }
  void stop() { ask_for_dark(cycle::Stop{}); }
  void ask_for_dark(const cycle::Event& command) {
    referee().asked_for_dark();
    cabinet_->send(command);
    if (cabinet_->lamp()) hear(cabinet_->status());
  }
  void acknowledge() {
    referee().acknowledged();
    cabinet_->send(cycle::Ack{});
  }

  void press_start() {
    const bool pauses = cabinet_->lamp();
    cabinet_->set_button(cabinet_->settings.buttons.start, true).after(cabinet_->settings.buttons.debounce);
    if (pauses) referee().asked_for_dark();
    wait(80ms);
    if (!pauses) referee().asked_for_light();
    cabinet_->set_button(cabinet_->settings.buttons.start, false);
    wait(50ms);
  }
  // The referee is told of no request.
  void add_relay_noise() {
    if (!cabinet_->lamp()) return;
    one_in(2) ? stop() : pause();
    wait(up_to(500ms));
    cabinet_->press_start(25ms);
  }
  void hold_start() {
    cabinet_->set_button(cabinet_->settings.buttons.start, true);
    wait(2s);
    referee().acknowledged();
    wait(200ms);
    referee().asked_for_dark();
    cabinet_->set_button(cabinet_->settings.buttons.start, false);
    wait(50ms);
  }
  void press_program() { cabinet_->press_program(); }

  void touch() {
    const std::string button{settings::touch_button_names[random_() % settings::touch_button_names.size()]};
    auto& module = *cabinet_->tft.model;
    const auto area = std::ranges::find(module.flash(), button + ".area", &lt7688::StoredItem::field);
    if (button == "ack") referee().acknowledged();
    module.press(area->box.corner, cabinet_->loop.now());
    wait(100ms);
    if (button == "start") referee().asked_for_light();
    module.lift(cabinet_->loop.now());
    wait(100ms);
  }
  void trouble_tft() {
    one_in(2) ? cabinet_->tft.model->restart(cabinet_->loop.now())
              : cabinet_->tft.model->set_loss(one_in(2) ? 20 : 0, static_cast<std::uint32_t>(random_()));
  }

  void move_door() {
    wait(0s);
    door_open_ = !door_open_;
    if (!door_open_) {
      referee().door_closed();
      cabinet_->close_door();
    } else if (cabinet_->lamp() && one_in(2)) {
      referee().door_opened(true);
      cabinet_->open_door(mock::EdgeReport::lost).after(5ms);
    } else {
      referee().door_opened();
      cabinet_->open_door();
    }
  }
  void visit() {
    for (int move = door_open_ ? 1 : 0; move < 2; ++move) move_door(), wait(up_to(500ms));
  }
  // A guard, or one of the door's channels alone.
  void trip_contact() {
    if (!is_full_ || door_open_) return;
    const auto contact = static_cast<cycle::Contact>(random_() % 5);
    wait(0s);
    const bool loses_edge = cabinet_->lamp() && one_in(3);
    referee().opened({contact}, loses_edge);
    cabinet_->set_contact(contact, false, loses_edge ? mock::EdgeReport::lost : mock::EdgeReport::delivered).after(5ms);
    wait(up_to(one_in(4) ? 2s : 400ms));
    if (one_in(2)) one_in(2) ? resume() : acknowledge();
    referee().closed({contact});
    cabinet_->set_contact(contact, true);
  }
  void break_warning() {
    if (!is_full_ || cabinet_->status().lamp || cabinet_->status().under_way()) return;
    cabinet_->set_broken(beacon, true);
    start();
    wait(up_to(1500ms));
    cabinet_->set_broken(beacon, false);
    wait(1s);  // in which the write is tried again
  }
  // It is over before anyone looks, and only its length tells an opening from noise.
  void pulse_door() {
    if (door_open_) return;
    const Duration width = one_in(2) ? 1999us : 2ms;
    wait(0s);
    referee().set_stall(Referee::Stall::both);
    if (width >= 2ms) referee().opened({cycle::Contact::door});
    cabinet_->freeze_for(width);
    referee().door_closed();
    referee().set_stall(Referee::Stall::none);
    simulator_->chip().pulse(Pin{4}, width);
  }
  void break_door() {
    const Pin pin{is_full_ && one_in(2) ? 23U : 4U};
    cabinet_->set_broken(pin, true).send(cycle::Query{});
    wait(600ms);
    referee().expect_fault();
    referee().set_fault_cause(true);
    acknowledge();
    wait(0s);
    cabinet_->set_broken(pin, false);
    referee().set_fault_cause(false);
  }
  void break_relay() {
    referee().set_relay_failing(true);
    const Pin pin{is_full_ && one_in(2) ? 19U : 17U};
    cabinet_->set_broken(pin, true);
    one_in(2) ? start() : stop();
    wait(up_to(300ms));
    cabinet_->set_broken(pin, false);
    referee().set_relay_failing(false);
    wait(5ms);
  }

  // Only where something can see it.
  void trouble_lamp() {
    if (!has_sense_ && !has_sensor_) return;
    set_lamp(one_in(4) ? SimulatedLamp::Condition::stuck : SimulatedLamp::Condition::dead);
    if (one_in(2)) return;
    wait(up_to(700ms));
    set_lamp(SimulatedLamp::Condition::ok);
  }
  void set_lamp(SimulatedLamp::Condition condition) {
    auto& judge = referee();
    simulator_->lamp().set(condition);
    judge.lamp_gives(simulator_->lamp().irradiance());
  }
  void trouble_detector() {
    if (!has_sense_ && !has_sensor_) return;
    referee().set_blind(true);
    if (!has_sensor_) return void(cabinet_->set_broken(Pin{22}, true));
    end_sensors_lie();
    if (one_in(3)) return void(cabinet_->loop.stalled.insert("sensor"));
    const bool saturates = one_in(2);
    referee().set_blind(true, saturates && !cabinet_->loop.stalled.contains("sensor"));
    simulator_->lamp().set_sensor(saturates ? SimulatedLamp::SensorCondition::saturated
                                            : SimulatedLamp::SensorCondition::vanished);
  }
  // A lie is told just before a cycle or in one, and often hides a lamp that has died.
  void lie() {
    if (!has_sense_ && !has_sensor_) return;
    const bool is_in_a_cycle = one_in(2);
    if (is_in_a_cycle) start(), wait(up_to(2s));
    if (!is_in_a_cycle && cabinet_->status().door_must_open) visit();  // now, since a burst would not outlast it
    has_sense_ && (!has_sensor_ || one_in(3)) ? lie_by_line() : lie_by_sensor();
    if (one_in(3)) set_lamp(SimulatedLamp::Condition::dead);
    if (!is_in_a_cycle) start();
    if (lies_.is_burst) wait(500ms), end_sensors_lie();
    wait(1s + up_to(5s));
    if (!one_in(3)) mend(), wait(300ms), acknowledge();
  }
  void lie_by_line() {
    lies_.line = !one_in(3);
    referee().set_lies(lies_);
    simulator_->lamp().set_sense(*lies_.line ? SimulatedLamp::SenseCondition::stuck
                                             : SimulatedLamp::SenseCondition::blind);
  }
  void lie_by_sensor() {
    using enum protocol::sim::SensorCondition;
    const auto condition = std::array{frozen, stuck, blind, offset, drifting, bursting}.at(random_() % 6);
    const bool is_added = condition == offset || condition == drifting;
    const auto level = is_added ? Irradiance{0.4} : Irradiance{one_in(2) ? 2.0 : 100.0};
    const bool had_lied = lies_.sensor.has_value();
    lies_ = {.line = lies_.line, .is_burst = condition == bursting && !had_lied, .drifts = condition == drifting};
    if (is_added) lies_.offset = level;
    if (!is_added)
      lies_.sensor = condition == frozen ? simulator_->lamp().irradiance() : level * (condition == blind ? 0 : 1);
    referee().set_lies(lies_);
    simulator_->lamp().set_sensor(condition == bursting && had_lied ? stuck : condition, level, is_added ? 2s : 500ms);
    if (!cabinet_->loop.stalled.contains("sensor")) referee().set_blind(false);
  }
  void end_sensors_lie() {
    referee().set_lies(lies_ = {.line = lies_.line});
    simulator_->lamp().set_sensor(SimulatedLamp::SensorCondition::ok);
  }
  void mend() {
    set_lamp(SimulatedLamp::Condition::ok);
    referee().set_lies(lies_ = {});
    referee().set_blind(true, true);
    simulator_->lamp().set_sense(SimulatedLamp::SenseCondition::ok);
    simulator_->lamp().set_sensor(SimulatedLamp::SensorCondition::ok);
    cabinet_->set_broken(Pin{22}, false).loop.stalled.clear();
    wait(100ms);  // in which a sensor that had hung answers
    referee().set_blind(false);
  }

  // Before any one read or write of the safety thread's next passes, which may be those of a start.
  void stall() {
    const auto kind = one_in(2) ? Referee::Stall::both : Referee::Stall::safety_thread;
    cabinet_->safety_side.stall_after(static_cast<int>(random_() % 60), [this, kind] {
      referee().set_stall(kind);
      for (auto events = random_() % 4;; --events) {
        const auto time = 25ms + up_to(one_in(2) ? 50ms : 1500ms);
        kind == Referee::Stall::both ? cabinet_->freeze_for(time) : cabinet_->after(time);
        if (events == 0) break;
        meddle_in_a_stall();
      }
      referee().set_stall(Referee::Stall::none);
    });
    if (one_in(2)) cabinet_->status().under_way() ? resume() : start();
    wait(100ms);
    cabinet_->safety_side.cancel_stall();
  }
  void meddle_in_a_stall() {
    if (one_in(4) && (has_sense_ || has_sensor_)) return set_lamp(SimulatedLamp::Condition::dead);
    if (one_in(4)) {
      referee().asked_for_light();
      return cabinet_->cabinet().start({.duration = 1s}, [](const Cabinet::Answer& /*answer*/) {});
    }
    door_open_ = !door_open_;
    const bool loses_edge = door_open_ && cabinet_->lamp() && one_in(3);
    door_open_ ? referee().door_opened(loses_edge) : referee().door_closed();
    simulator_->set_door(!door_open_, loses_edge ? mock::EdgeReport::lost : mock::EdgeReport::delivered);
  }

  void stall_disk() {
    disk_stalled_ = true;
    const auto* worker = one_in(2) ? "records" : "state";
    cabinet_->loop.stalled.insert(worker);
    wait(up_to(3s));
    one_in(2) ? start() : stop();
    wait(up_to(3s));
    cabinet_->loop.stalled.erase(worker);
    wait(100ms);
    disk_stalled_ = false;
  }
  void boot_with_records_damaged() {
    shut_down();
    scratch_.write("records.db", one_in(2) ? "" : std::string(5000, 'x'));
    completed_.clear();
    boot();
  }
  // SQLite waits for a lock in real time, so the lock ends with the first thing that is asked for.
  void boot_with_records_locked() {
    shut_down();
    records::Database holder{records_file()};
    holder.script("BEGIN EXCLUSIVE");
    boot();
    start();
    holder.script("COMMIT");
    wait(6s);
  }
  void boot_with_state_damaged() {
    shut_down();
    auto text = read_file(records_file() + ".safety");
    if (!text.empty()) text[random_() % (text.size() - 1)] ^= 4;
    scratch_.write("records.db.safety", one_in(2) ? text : text.substr(0, text.size() / 2));
    if (one_in(3)) std::filesystem::remove(records_file() + ".safety");
    boot_with(true);
    acknowledge();
  }

  void reload() {
    yaml_.back() = "programs: {a: {duration: " + std::to_string(1 + random_() % 3) + "s}, b: {duration: 1s}}";
    reloader_->reload([](const Reloader::Answer& /*answer*/) {});
  }
  void jump_wall_clock() { cabinet_->loop.manual_clock().jump_wall(one_in(2) ? 1000h : -1000h); }
  void let_a_year_pass() {
    stop();
    mend();
    if (cabinet_->loop.now() < Instant{100 * 8766h}) cabinet_->loop.manual_clock().advance(8766h);
  }

  std::mt19937 random_;
  std::discrete_distribution<std::size_t> choose_{
      actions.size(), 0, static_cast<double>(actions.size()),
      [](double at) { return actions[static_cast<std::size_t>(at)].weight; }};
  bool has_sense_;
  bool has_sensor_;
  bool is_full_;
  Levels relays_on_;
  Lies lies_;
  bool door_open_ = false;
  bool booted_ = false;
  bool disk_stalled_ = false;
  bool has_completed_ = false;
  int boots_ = 0;
  std::vector<std::string> yaml_;
  std::vector<const char*> done_;
  std::set<std::pair<int, std::uint32_t>> completed_;
  Scratch scratch_;
  std::optional<Referee> referee_;
  Spy spy_;
  Simulator* simulator_ = nullptr;
  std::optional<WholeCabinet> cabinet_;
  std::optional<Reloader> reloader_;
};

const std::vector<History::Action> History::actions{
    {"start", 14, &History::start},
    {"resume", 8, &History::resume},
    {"pause", 3, &History::pause},
    {"stop", 2, &History::stop},
    {"ack", 8, &History::acknowledge},
    {"press START", 6, &History::press_start},
    {"hold START", 1, &History::hold_start},
    {"press PROGRAM", 1, &History::press_program},
    {"arm", 5, &History::arm},
    {"hold PROGRAM", 1, &History::hold_program},
    {"start or resume remotely", 5, &History::ask_remotely},
    {"touch", 6, &History::touch},
    {"trouble the TFT", 1, &History::trouble_tft},
    {"move the door", 1, &History::move_door},
    {"open and close the door", 6, &History::visit},
    {"pulse the door's line", 3, &History::pulse_door},
    {"trip a guard or one channel", 6, &History::trip_contact},
    {"break the warning", 0.5, &History::break_warning},
    {"break the door's line", 0.5, &History::break_door},
    {"break the relay's line", 0.5, &History::break_relay},
    {"trouble the lamp", 2, &History::trouble_lamp},
    {"trouble the detector", 2, &History::trouble_detector},
    {"make a detector lie", 4, &History::lie},
    {"stall the safety thread", 12, &History::stall},
    {"add the relay's noise", 2, &History::add_relay_noise},
    {"stall the disk", 1, &History::stall_disk},
    {"mend", 5, &History::mend},
    {"reload", 1, &History::reload},
    {"jump the wall clock", 1, &History::jump_wall_clock},
    {"let a year pass", 1, &History::let_a_year_pass},
    {"cut the power", 1, &History::boot},
    {"boot with the records damaged", 0.2, &History::boot_with_records_damaged},
    {"boot with the records locked", 0.1, &History::boot_with_records_locked},
    {"boot with the safety state damaged", 0.4, &History::boot_with_state_damaged},
};

void play_histories(bool is_full) {
  for (int seed = amount("STERILD_FIRST_SEED", 0); seed < amount("STERILD_SEEDS", 6); ++seed) {
    History history{static_cast<unsigned>(seed), is_full};
    ASSERT_EQ(history.play(500), "") << "seed " << seed;
    const auto [recorded, seen] = history.completed_cycles();
    EXPECT_EQ(recorded, seen) << "seed " << seed;
    EXPECT_TRUE(history.has_completed_a_cycle()) << "seed " << seed;
  }
}

TEST(RandomHistories, KeepTheRulesAndTheRecordsAgree) { play_histories(false); }

TEST(RandomHistories, OfAFullCabinetDoSoToo) { play_histories(true); }

}  // namespace
}  // namespace sterild::test
