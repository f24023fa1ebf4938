#include "tests/support/scenario.hpp"

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "daemon/settings/load.hpp"
#include "displays/text/unicode.hpp"

namespace sterild::test {
namespace {

mock::Chip& prepared(Simulator& simulator, const std::function<void(Simulator&)>& before_boot) {
  if (before_boot) before_boot(simulator);
  return simulator.chip();
}

CycleTag restored(safety::Interlock& interlock, const settings::Settings& settings, const records::SafetyState& state) {
  interlock.restore(state.restore(settings));
  return state.tag();
}

}  // namespace

std::string cabinet_yaml(const std::vector<std::string>& changes) {
  std::vector<std::string> lines{
      "version: 1",
      "lamp: {relay: {pin: 17, active: high}, min_off: 0s}",
      "door: {pin: 4, closed: low}",
      "buzzer: {pin: 18}",
      "buttons: {start: {pin: 5}, program: {pin: 6}}",
      "programs: {toothbrush: {duration: 10m}, quick: {duration: 5s}}",
      "displays: [{name: front, model: adm1602k, rs: 16, e: 12, data: [23, 24, 25, 26]}]",
  };
  for (const auto& change : changes) {
    const auto key = change.substr(0, change.find(':') + 1);
    const auto same_key = std::ranges::find_if(lines, [&](const auto& line) { return line.starts_with(key); });
    (same_key == lines.end() ? lines.emplace_back() : *same_key) = change;
  }
  std::string yaml;
  for (const auto& line : lines) yaml += line + '\n';
  return yaml;
}

settings::Settings load_settings(const std::string& yaml) {
  const auto loaded = settings::load_text(yaml, "test.yaml");
  if (!loaded.settings) throw std::runtime_error{loaded.errors.front()};
  return *loaded.settings;
}

Scenario::Scenario(const std::vector<std::string>& changes, const std::function<void(Simulator&)>& before_boot,
                   const std::function<records::SafetyState()>& left_behind)
    : settings{load_settings(cabinet_yaml(changes))},
      simulator{settings, loop.clock()},
      safety_side{prepared(simulator, before_boot), loop.manual_clock()},
      interlock{safety_side, safety_side, settings.wiring, settings.rules, link},
      tft{loop, settings},
      bus_simulator{settings, bus_clock},
      lcds{bus_simulator.chip(), bus_clock, settings.lcds(), bus_simulator.devices().source(bus_clock)},
      appliance{
          {settings, loop, log, simulator.chip(), link, lcds, true,
           [this](const auto& display) { return std::bind_front(&EventLoop::open_serial, &loop, display.name, 0U); },
           restored(interlock, settings, left_behind ? left_behind() : records::SafetyState{})},
          [this] { stopped = true; }},
      deadline_{loop.timer([this] { service(); })} {
  wake_safety_thread().after(100ms);
}

void Scenario::service() {
  if (std::exchange(in_service_, true)) return void(hang_safety_thread());
  deadline_->set(interlock.service());
  in_service_ = false;
  if (!commands_) commands_ = loop.watch(link.command_fd(), [this] { service(); });
  settings.wiring.fitted().for_each([&, fds = interlock.contact_fds()](cycle::Contact contact) {
    if (fds[contact] == hal::no_fd) {
      contacts_[contact].reset();
    } else if (!contacts_[contact]) {
      contacts_[contact] = loop.watch(fds[contact], [this] { service(); });
    }
  });
}

Scenario& Scenario::hang_safety_thread() {
  deadline_->set(never);
  commands_.reset();
  contacts_ = {};
  return *this;
}

Scenario& Scenario::wake_safety_thread() {
  service();
  return after(0s);
}

Scenario& Scenario::freeze_for(Duration time) {
  loop.manual_clock().advance(time);
  return *this;
}

Scenario& Scenario::after(Duration time) {
  loop.run_for(time);
  return *this;
}

Scenario::Verdict Scenario::await(const std::function<void(Cabinet::Reply)>& command) {
  const auto verdict = std::make_shared<Verdict>("unanswered");  // the answer may come later
  command([verdict](const Cabinet::Answer& answer) {
    const auto* refused = std::get_if<Refused>(&answer);
    *verdict = refused != nullptr ? refused->code().name : "accepted";
  });
  after(0s);
  return *verdict;
}

Scenario::Verdict Scenario::start(const StartRequest& request) {
  return await([&](Cabinet::Reply reply) { cabinet().start(request, std::move(reply)); });
}

Scenario::Verdict Scenario::send(const cycle::Event& command) {
  return await([&](Cabinet::Reply reply) { cabinet().send(command, std::move(reply)); });
}

Scenario& Scenario::open_door(mock::EdgeReport report) {
  simulator.set_door(false, report);
  return after(0s);
}

Scenario& Scenario::close_door() {
  simulator.set_door(true);
  return after(0s);
}

Scenario& Scenario::set_contact(cycle::Contact contact, bool safe, mock::EdgeReport report) {
  simulator.set_contact(settings.wiring.contacts[contact].value(), safe, report);
  return after(0s);
}

Scenario& Scenario::set_button(const std::optional<InputLine>& button, bool pressed) {
  simulator.set_contact(*button, pressed);
  return after(0s);
}

Scenario& Scenario::press_start(Duration hold) {
  return set_button(settings.buttons.start, true).after(hold).set_button(settings.buttons.start, false).after(50ms);
}

Scenario& Scenario::press_program() {
  return set_button(settings.buttons.program, true)
      .after(100ms)
      .set_button(settings.buttons.program, false)
      .after(50ms);
}

Scenario& Scenario::set_broken(Pin pin, bool broken) {
  simulator.chip().set_broken(pin, broken);
  return *this;
}

std::optional<cycle::Outcome> Scenario::outcome() {
  const auto cycle = status().cycle;
  return cycle ? cycle->outcome : std::nullopt;
}

std::string Scenario::warnings() {
  std::string all;
  for (const auto& warning : status().warnings) all += warning.code + ": " + warning.message + "\n";
  return all;
}

std::vector<std::string> Scenario::lcd(std::size_t index) {
  std::vector<std::string> lines;
  for (const auto& line : bus_simulator.model(index).glass().lines) lines.push_back(text::encode(line));
  return lines;
}

}  // namespace sterild::test
