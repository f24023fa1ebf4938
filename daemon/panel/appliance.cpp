#include "daemon/panel/appliance.hpp"

namespace sterild {

Appliance::Appliance(const Surroundings& surroundings, Task on_stopped)
    : settings_{surroundings.settings},
      log_{surroundings.log},
      status_log_{surroundings.log, surroundings.loop},
      lcds_{surroundings.lcds},
      cabinet_{surroundings.settings, surroundings.loop, surroundings.link, surroundings.simulated,
               surroundings.restored},
      actions_{cabinet_, {"button"}, Duration::max(), [this](const Refused& refused) { on_refusal(refused); }},
      screens_{surroundings.settings, surroundings.loop, surroundings.lcds},
      repairs_{surroundings.settings.display_repair, surroundings.loop, surroundings.lcds},
      on_stopped_{std::move(on_stopped)} {
  const auto& settings = surroundings.settings;
  auto& chip = surroundings.chip;
  auto& loop = surroundings.loop;

  const auto warn_as = [this](const char* code) -> OnProblem {
    return std::bind_front(&Cabinet::set_warning, &cabinet_, code);
  };
  if (settings.buzzer) buzzer_.emplace(chip, loop, *settings.buzzer, warn_as("buzzer"));
  if (const auto& line = settings.buttons.start) {
    start_button_.emplace(
        chip, loop, *line, "start button", settings.buttons,
        [this](Gesture gesture) { actions_.start_button(gesture); }, warn_as("start_button"));
  }
  if (const auto& line = settings.buttons.program) {
    program_button_.emplace(
        chip, loop, *line, "program button", settings.buttons,
        [this](Gesture gesture) { actions_.program_button(gesture); }, warn_as("program_button"));
  }
  for (std::size_t index = 0; index < settings.displays.size(); ++index) {
    const auto& display = settings.displays[index];
    if (display.lcd() != nullptr) continue;
    touch_screens_.emplace_back(
        display, index, [port_of = surroundings.port_of, &display] { return port_of(display); }, loop, cabinet_,
        [this](const Refused& refused) { on_refusal(refused); });
  }
  cabinet_.observe([this](const Status& status) { on_status(status); });
}

void Appliance::settings_changed() {
  cabinet_.select_default_program();
  repairs_.rearm();
  for (auto& screen : touch_screens_) screen.wake();
}

void Appliance::check_lcds() {
  const auto problem = lcds_.problem();
  if (problem) repairs_.bus_failed();
  for (std::size_t index = 0; index < settings_.displays.size(); ++index) {
    if (settings_.displays[index].lcd() == nullptr) continue;
    cabinet_.set_display_health(index,
                                problem ? std::optional{DisplayProblem{"write_failed", *problem}} : std::nullopt);
  }
}

void Appliance::finish_touch_screens(std::size_t first) {
  if (first == touch_screens_.size()) return on_stopped_();
  touch_screens_[first].finish([this, first] { finish_touch_screens(first + 1); });
}

void Appliance::on_status(const Status& status) {
  screens_.show(status);
  for (auto& screen : touch_screens_) screen.show(status);
  if (status.relay != previous_.relay) repairs_.relay_switched(status.relay);
  if (status.stopping && !previous_.stopping) repairs_.finish([this] { finish_touch_screens(0); });
  if (const auto cue = screens::cue_for(previous_, status); cue && buzzer_) buzzer_->play(*cue);
  status_log_.note(previous_, status);
  previous_ = status;
}

void Appliance::on_refusal(const Refused& refused) {
  if (buzzer_) buzzer_->refuse();
  log_.info(std::string{"button press refused: "} + refused.what());
}

}  // namespace sterild
