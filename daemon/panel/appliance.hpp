#pragma once

#include <deque>
#include <map>
#include <optional>

#include "daemon/cabinet/cabinet.hpp"
#include "daemon/cabinet/status_log.hpp"
#include "daemon/loop/log.hpp"
#include "daemon/panel/button_actions.hpp"
#include "daemon/panel/output.hpp"
#include "daemon/panel/screens/buzzer.hpp"
#include "daemon/panel/screens/repair_schedule.hpp"
#include "daemon/panel/screens/screens.hpp"
#include "daemon/panel/touch/touch_screen.hpp"

namespace sterild {

// What the main thread is given to work with. Every member must outlive the appliance.
struct Surroundings {
  const settings::Settings& settings;
  EventLoop& loop;
  Log& log;
  hal::Chip& chip;
  safety::Link& link;
  displays::Lcds& lcds;
  bool simulated;
  std::function<touch::TouchScreen::OpenPort(const settings::Display&)> port_of;
  CycleTag restored;  // of the unfinished cycle that an earlier daemon left
};

// The cabinet as it works with no client: buttons in; screens, buzzer, outputs and log out.
class Appliance {
 public:
  // `on_stopped` is called once the relay is off for good, and the displays have been told what became of the light.
  Appliance(const Surroundings& surroundings, Task on_stopped);

  [[nodiscard]] Cabinet& cabinet() { return cabinet_; }
  [[nodiscard]] screens::Screens& screens() { return screens_; }
  [[nodiscard]] touch::TouchScreen& touch_screen(std::size_t index) { return touch_screens_[index]; }
  [[nodiscard]] bool buzzing() const { return buzzer_ && buzzer_->line().is_on(); }
  [[nodiscard]] const std::deque<Output>& outputs() const { return outputs_; }

  // Sounds the buzzer, or puts an output on, for a few seconds. Returns false if `key` names neither.
  [[nodiscard]] bool try_output(const std::string& key);

  // Must be called after a reload has changed the settings.
  void settings_changed();

  // Must be called when an LCD's problem() has changed.
  void check_lcds();

 private:
  void on_status(const Status& status);
  [[nodiscard]] bool can_give_warning(const Status& status) const;
  void on_refusal(const Refused& refused);
  void stop_when_dark();

  const settings::Settings& settings_;
  EventLoop& loop_;
  Log& log_;
  StatusLog status_log_;
  displays::Lcds& lcds_;
  Cabinet cabinet_;
  ButtonActions actions_;
  screens::Screens screens_;
  screens::RepairSchedule repairs_;
  Task on_stopped_;
  Duration waited_for_darkness_{};
  std::unique_ptr<Timer> next_look_;
  std::optional<screens::Buzzer> buzzer_;
  std::deque<Output> outputs_;
  std::map<std::string, std::string> output_problems_;
  std::optional<Button> start_button_;
  std::optional<Button> program_button_;
  std::deque<touch::TouchScreen> touch_screens_;
  Status previous_;
};

}  // namespace sterild
