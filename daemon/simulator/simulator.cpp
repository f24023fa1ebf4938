#include "daemon/simulator/simulator.hpp"

#include <algorithm>

#include "daemon/panel/touch/artwork.hpp"

namespace sterild {
namespace {

using protocol::sim::WireCondition;

bool is_timed(const settings::Line& line) { return line.is_switched() && line.kind != settings::LineKind::heartbeat; }

Levels::Mask timed_pins(const settings::Settings& settings) {
  Levels::Mask pins = 0;
  for (const auto& line : lines_of(settings)) pins |= is_timed(line) ? Levels::mask(line.pin) : 0;
  return pins;
}

}  // namespace

Simulator::Simulator(const settings::Settings& settings, const hal::Clock& clock)
    : settings_{settings},
      clock_{clock},
      chip_{clock},
      record_{chip_, timed_pins(settings)},
      lamp_{settings, chip_, clock} {
  for (const auto& line : lines_of(settings)) {
    if (is_timed(line)) on_times_.emplace(line.pin.number, OutputLine{line.pin, *line.active});
  }
  for (const auto& lcd : settings.lcds()) {
    chip_.attach(*models_.emplace_back(displays::make_model(lcd)), displays::idle_levels(lcd).named());
    if (const auto endpoint = endpoint_of(lcd)) devices_.plug(*endpoint, models_.back());
  }
  for (const auto& contact : settings.wiring.contacts.all) {
    if (contact) set_contact(*contact, true);
  }
  for (const auto& button : {settings.buttons.start, settings.buttons.program}) {
    if (button) set_contact(*button, false);
  }
}

void Simulator::fit_touch_screens(EventLoop& loop) {
  for (const auto& display : settings_.displays) {
    if (const auto* screen = std::get_if<settings::TouchScreen>(&display.device))
      touch_screens_.emplace_back(loop, touch::flash_for(screen->layout), screen->timing.baud);
  }
}

void Simulator::set_display(std::size_t lcd, protocol::sim::DisplayCondition condition) {
  using enum protocol::sim::DisplayCondition;
  const auto wiring = settings_.lcds()[lcd];
  const auto endpoint = endpoint_of(wiring).value();
  auto& model = models_[lcd];
  if (condition == unplugged && i2c_address_of(wiring)) model = displays::make_model(wiring);
  if (condition != unplugged) model->power_on(clock_.now());
  devices_.plug(endpoint, condition == unplugged ? nullptr : model);
  devices_.set_hung(endpoint, condition == hung);
}

void Simulator::set_contact(InputLine line, bool active, mock::EdgeReport report) {
  auto& contact = switches_[line.pin.number];
  contact = {line, active, contact.wire};
  show(contact, report);
}

void Simulator::set_door(bool closed, mock::EdgeReport report) {
  (settings_.wiring.fitted() & cycle::door_channels).for_each([&](cycle::Contact channel) {
    set_contact(*settings_.wiring.contacts[channel], closed, report);
  });
}

bool Simulator::set_wire(Pin pin, WireCondition condition) {
  const auto found = switches_.find(pin.number);
  if (found == switches_.end() && condition > WireCondition::failing) return false;
  chip_.set_broken(pin, condition == WireCondition::failing);
  if (found == switches_.end()) return true;
  found->second.wire = condition;
  show(found->second, mock::EdgeReport::delivered);
  return true;
}

void Simulator::show(const Switch& contact, mock::EdgeReport report) {
  const auto& [line, active, wire] = contact;
  if (wire == WireCondition::stuck) return;
  const auto pulled = high_if(line.pull == Pull::up || has_fixed_pull_up(line.pin));
  const auto driven = active != (wire == WireCondition::inverted) ? line.active : !line.active;
  chip_.drive(line.pin, wire == WireCondition::cut ? pulled : driven, report);
}

std::optional<Simulator::Activity> Simulator::buzzer() {
  return settings_.buzzer ? std::optional{activity(settings_.buzzer->line)} : std::nullopt;
}

bool Simulator::is_any_relay_on() const {
  return std::ranges::any_of(settings_.wiring.relays,
                             [&](OutputLine relay) { return chip_.level(relay.pin) == relay.active; });
}

void Simulator::catch_up() {
  const auto events = record_.take();
  for (auto& [pin, on_time] : on_times_) on_time.add(events);
}

Simulator::Activity Simulator::activity(OutputLine line) {
  catch_up();
  const auto& on_time = on_times_.at(line.pin.number);
  return {chip_.level(line.pin) == line.active, on_time.starts(), on_time.total()};
}

}  // namespace sterild
