#pragma once

#include <cstdint>
#include <deque>
#include <memory>
#include <optional>
#include <vector>

#include "daemon/settings/settings.hpp"
#include "daemon/simulator/pty_tft.hpp"
#include "daemon/simulator/simulated_lamp.hpp"
#include "displays/bus/model.hpp"
#include "hal/mock/line_record.hpp"

namespace sterild {

// A cabinet wired as the settings describe, made of the mock chip and the chip models. What it tells is read off the
// pins, never taken from the daemon. Its door starts closed.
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

  // Closes or opens a door switch or a button.
  void set_contact(InputLine line, bool active, mock::EdgeReport report = mock::EdgeReport::delivered);

  [[nodiscard]] SimulatedLamp& lamp() { return lamp_; }
  [[nodiscard]] Activity relay();
  [[nodiscard]] std::optional<Activity> buzzer();
  [[nodiscard]] displays::Model& model(std::size_t lcd) { return *models_[lcd]; }

  // Puts a model in the place of each touch screen. The loop outlives the simulator.
  void fit_touch_screens(EventLoop& loop);

  // Returns null for a touch screen that is real, as with --real-tft.
  [[nodiscard]] PtyTft* touch_screen(std::size_t index) {
    return index < touch_screens_.size() ? &touch_screens_[index] : nullptr;
  }

  // Empties the line record. Must be called at least once for every few hundred switches of the relay or the buzzer.
  void catch_up();

 private:
  [[nodiscard]] Activity activity(OutputLine line, const mock::OnTime& on_time);

  const settings::Settings& settings_;
  mock::Chip chip_;
  mock::LineRecord record_;
  SimulatedLamp lamp_;
  mock::OnTime relay_time_;
  std::optional<mock::OnTime> buzzer_time_;
  std::vector<std::unique_ptr<displays::Model>> models_;
  std::deque<PtyTft> touch_screens_;
};

}  // namespace sterild
