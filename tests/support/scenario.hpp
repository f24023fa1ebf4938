#pragma once

#include <string>
#include <vector>

#include "daemon/panel/appliance.hpp"
#include "daemon/records/safety_state.hpp"
#include "daemon/safety/interlock.hpp"
#include "daemon/simulator/simulator.hpp"
#include "displays/bus/group.hpp"
#include "tests/support/stallable.hpp"
#include "tests/support/wired_tft.hpp"

namespace sterild::test {

// Settings with every part of a small cabinet. Each of `changes` is a line of YAML that replaces the one with its key.
[[nodiscard]] std::string cabinet_yaml(const std::vector<std::string>& changes = {});

// A change for cabinet_yaml(): all four LCDs on one bus, as in config/simulator.yaml.
constexpr const char* four_lcds = R"(displays:
  - {name: front, model: adm1602k, rs: 16, e: 12, data: [23, 24, 25, 26]}
  - {name: side, model: dem16217-cyr22, rs: 16, e: 13, data: [23, 24, 25, 26], language: ru}
  - {name: graphic, model: gdm12864h, rs: 16, e: 11, cs1: 9, cs2: 10, reset: 7, data: [19, 20, 21, 22, 23, 24, 25, 26]}
  - {name: cog, model: tg12864r, rs: 16, clk: 19, sid: 20, cs: 8, reset: 7, column_offset: 1})";

// Throws if they have an error.
[[nodiscard]] settings::Settings load_settings(const std::string& yaml);

// One display, from its keys but for its name.
[[nodiscard]] inline displays::Lcd lcd_with(const std::string& keys) {
  return load_settings(cabinet_yaml({"displays: [{name: one, " + keys + "}]"})).lcds().front();
}

struct RecordingLog final : Log {
  std::vector<std::string> lines;

  void write(Severity /*severity*/, std::string_view message) override { lines.emplace_back(message); }
};

// The whole daemon but its socket, on one thread and simulated time.
class Scenario {
 public:
  using Verdict = std::string;  // "accepted", or the name of the refusal

  // `before_boot` may set the simulator up before any line is requested.
  // `left_behind` is called once the relay is off, for what an earlier daemon stored.
  explicit Scenario(const std::vector<std::string>& changes = {},
                    const std::function<void(Simulator&)>& before_boot = {},
                    const std::function<records::SafetyState()>& left_behind = {});

  Scenario& after(Duration time);

  Verdict start(Duration duration) { return start({.duration = duration}); }
  Verdict start(const StartRequest& request);
  Verdict send(const cycle::Event& command);

  Scenario& open_door(mock::EdgeReport report = mock::EdgeReport::delivered);
  Scenario& close_door();
  Scenario& set_contact(cycle::Contact contact, bool safe, mock::EdgeReport report = mock::EdgeReport::delivered);
  Scenario& set_guard(const std::string& name, bool safe) {
    return set_contact(settings.guard_named(name).value(), safe);
  }
  Scenario& set_button(const std::optional<InputLine>& button, bool pressed);
  Scenario& press_start(Duration hold = 100ms);
  Scenario& press_program();
  Scenario& set_broken(Pin pin, bool broken);
  Scenario& hang_safety_thread();
  Scenario& wake_safety_thread();
  // As SIGSTOP and SIGCONT do: the time passes, and neither thread runs.
  Scenario& freeze_for(Duration time);

  [[nodiscard]] Status status() { return cabinet().status(); }
  [[nodiscard]] bool lamp() { return simulator.is_any_relay_on(); }
  [[nodiscard]] Duration relay_time() { return simulator.relay().on_time; }
  [[nodiscard]] std::optional<cycle::Outcome> outcome();

  // A line for each, with its code.
  [[nodiscard]] std::string warnings();
  // As the model decoded it.
  [[nodiscard]] std::vector<std::string> lcd(std::size_t index = 0);

  [[nodiscard]] Cabinet& cabinet() { return appliance.cabinet(); }

  settings::Settings settings;
  ManualLoop loop;
  RecordingLog log;
  Simulator simulator;
  safety::Link link;
  Stallable safety_side;
  safety::Interlock interlock;

  WiredTft tft;

  // The bus has a thread of its own in the daemon, so here it has a clock of its own, whose waits delay nothing else.
  mock::ManualClock bus_clock;
  Simulator bus_simulator;
  displays::Group lcds;

  bool stopped = false;
  Appliance appliance;

 private:
  Verdict await(const std::function<void(Cabinet::Reply)>& command);
  void service();

  bool in_service_ = false;  // during a stall of the safety thread alone, the loop runs inside service()
  std::unique_ptr<Timer> deadline_;
  std::unique_ptr<Watch> commands_;
  cycle::PerContact<std::unique_ptr<Watch>> contacts_;
};

}  // namespace sterild::test
