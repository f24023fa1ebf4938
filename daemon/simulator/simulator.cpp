#include "daemon/simulator/simulator.hpp"

#include "daemon/panel/touch/artwork.hpp"

namespace sterild {
namespace {

Levels::Mask switched_pins(const settings::Settings& settings) {
  return Levels::mask(settings.wiring.relay.pin) | (settings.buzzer ? Levels::mask(settings.buzzer->pin) : 0);
}

}  // namespace

Simulator::Simulator(const settings::Settings& settings, const hal::Clock& clock)
    : settings_{settings},
      chip_{clock},
      record_{chip_, switched_pins(settings)},
      lamp_{settings, chip_, clock},
      relay_time_{settings.wiring.relay} {
  if (settings.buzzer) buzzer_time_.emplace(*settings.buzzer);
  for (const auto& lcd : settings.lcds()) {
    chip_.attach(*models_.emplace_back(displays::make_model(lcd)), displays::idle_levels(lcd).named());
  }
  if (settings.wiring.door) set_contact(*settings.wiring.door, true);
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

void Simulator::set_contact(InputLine line, bool active, mock::EdgeReport report) {
  chip_.drive(line.pin, active ? line.active : !line.active, report);
}

Simulator::Activity Simulator::relay() { return activity(settings_.wiring.relay, relay_time_); }

std::optional<Simulator::Activity> Simulator::buzzer() {
  return buzzer_time_ ? std::optional{activity(*settings_.buzzer, *buzzer_time_)} : std::nullopt;
}

void Simulator::catch_up() {
  const auto events = record_.take();
  relay_time_.add(events);
  if (buzzer_time_) buzzer_time_->add(events);
}

Simulator::Activity Simulator::activity(OutputLine line, const mock::OnTime& on_time) {
  catch_up();
  return {chip_.level(line.pin) == line.active, on_time.starts(), on_time.total()};
}

}  // namespace sterild
