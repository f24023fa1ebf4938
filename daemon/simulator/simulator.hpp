#pragma once

#include <deque>
#include <map>
#include <memory>
#include <optional>
#include <vector>

#include "daemon/settings/lines.hpp"
#include "daemon/simulator/pty_tft.hpp"
#include "daemon/simulator/simulated_lamp.hpp"
#include "displays/bus/model.hpp"
#include "hal/mock/line_record.hpp"

namespace sterild {

// A cabinet wired as the settings describe, made of the mock chip and the chip models. What it tells is read off the
// pins, never taken from the daemon. Its door starts closed, and its guards safe.
class Simulator {
 public:
  // What an output has done.
  struct Activity {
    bool on = false;
    unsigned starts = 0;
    Duration on_time{};  // over the periods that have ended
  };

  Simulator(const settings::Settings& settings, const hal::Clock& clock);

  [[nodiscard]] mock::Chip& chip() { return chip_; }

  // Closes or opens one switch of the door, a guard or a button.
  void set_contact(InputLine line, bool active, mock::EdgeReport report = mock::EdgeReport::delivered);
  // Moves all of the door's switches.
  void set_door(bool closed, mock::EdgeReport report = mock::EdgeReport::delivered);
  // Spoils the wire of a line, or mends it. Only a switch's can be cut, stuck or inverted; returns false for another's.
  [[nodiscard]] bool set_wire(Pin pin, protocol::sim::WireCondition condition);

  [[nodiscard]] SimulatedLamp& lamp() { return lamp_; }
  // Of a relay, the buzzer or another output.
  [[nodiscard]] Activity activity(OutputLine line);
  [[nodiscard]] Activity relay() { return activity(settings_.wiring.relays.front()); }
  [[nodiscard]] std::optional<Activity> buzzer();
  [[nodiscard]] bool is_any_relay_on() const;
  [[nodiscard]] displays::Model& model(std::size_t lcd) { return *models_[lcd]; }
  // The displays on I2C and SPI.
  [[nodiscard]] mock::Devices& devices() { return devices_; }
  // Only for one of those. One on I2C loses its power with its plug, and comes back as new.
  void set_display(std::size_t lcd, protocol::sim::DisplayCondition condition);

  // Puts a model in the place of each touch screen. The loop outlives the simulator.
  void fit_touch_screens(EventLoop& loop);

  // Returns null for a touch screen that is real, as with --real-tft.
  [[nodiscard]] PtyTft* touch_screen(std::size_t index) {
    return index < touch_screens_.size() ? &touch_screens_[index] : nullptr;
  }

  // Empties the line record. Must be called at least once for every few hundred switches of an output.
  void catch_up();

 private:
  struct Switch {
    InputLine line;
    bool active = false;
    protocol::sim::WireCondition wire = protocol::sim::WireCondition::ok;
  };

  void show(const Switch& contact, mock::EdgeReport report);

  const settings::Settings& settings_;
  const hal::Clock& clock_;
  mock::Chip chip_;
  mock::LineRecord record_;
  SimulatedLamp lamp_;
  std::map<unsigned, mock::OnTime> on_times_;  // by pin
  std::map<unsigned, Switch> switches_;
  mock::Devices devices_;
  std::vector<std::shared_ptr<displays::Model>> models_;
  std::deque<PtyTft> touch_screens_;
};

}  // namespace sterild
