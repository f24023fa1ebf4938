#include "daemon/panel/appliance.hpp"

#include <algorithm>

namespace sterild {
namespace {

constexpr Duration look_period = 50ms;

}  // namespace

Appliance::Appliance(const Surroundings& surroundings, Task on_stopped)
    : settings_{surroundings.settings},
      loop_{surroundings.loop},
      log_{surroundings.log},
      status_log_{surroundings.log, surroundings.loop},
      lcds_{surroundings.lcds},
      cabinet_{surroundings.settings, surroundings.loop, surroundings.link, surroundings.simulated,
               surroundings.restored},
      actions_{cabinet_, {"button"}, Duration::max(), [this](const Refused& refused) { on_refusal(refused); }},
      screens_{surroundings.settings, surroundings.loop, surroundings.lcds},
      repairs_{surroundings.settings.display_repair, surroundings.loop, surroundings.lcds},
      on_stopped_{std::move(on_stopped)},
      next_look_{loop_.timer([this] { stop_when_dark(); })} {
  const auto& settings = surroundings.settings;
  auto& chip = surroundings.chip;

  const auto warn_as = [this](const char* code) -> OnProblem {
    return std::bind_front(&Cabinet::set_warning, &cabinet_, code);
  };
  if (settings.buzzer) buzzer_.emplace(chip, loop_, *settings.buzzer, warn_as("buzzer"));
  for (const auto& output : settings.outputs) {
    outputs_.emplace_back(chip, loop_, output, [this, &output](const std::optional<std::string>& problem) {
      output_problems_.erase(output.name);
      if (problem) output_problems_.emplace(output.name, *problem);
      cabinet_.set_warning("output",
                           output_problems_.empty() ? std::nullopt : std::optional{output_problems_.begin()->second});
    });
  }
  if (const auto& line = settings.buttons.start) {
    start_button_.emplace(
        chip, loop_, *line, "start button", settings.buttons,
        [this](Gesture gesture) { actions_.start_button(gesture); }, warn_as("start_button"));
  }
  if (const auto& line = settings.buttons.program) {
    program_button_.emplace(
        chip, loop_, *line, "program button", settings.buttons,
        [this](Gesture gesture) { actions_.program_button(gesture); }, warn_as("program_button"));
  }
  for (std::size_t index = 0; index < settings.displays.size(); ++index) {
    const auto& display = settings.displays[index];
    if (display.lcd() != nullptr) continue;
    touch_screens_.emplace_back(display, index, surroundings.port_of(display), loop_, cabinet_,
                                [this](const Refused& refused) { on_refusal(refused); });
  }
  cabinet_.observe([this](const Status& status) { on_status(status); });
}

void Appliance::settings_changed() {
  cabinet_.programs_changed();
  repairs_.rearm();
  for (auto& screen : touch_screens_) screen.wake();
}

void Appliance::check_lcds() {
  repairs_.retry_failed_soon();
  for (std::size_t index = 0; const auto& display : settings_.displays) {
    if (display.lcd() != nullptr) {
      const auto problem = lcds_.problem(settings_.index_in_kind(display));
      cabinet_.set_display_health(index,
                                  problem ? std::optional{DisplayProblem{"write_failed", *problem}} : std::nullopt);
    }
    ++index;
  }
}

// Nothing watches the lamp afterwards, so a relay that has stuck must be found now. A slow sensor may not have been
// read since the relay opened.
void Appliance::stop_when_dark() {
  const auto status = cabinet_.status();
  if ((status.lamp || std::ranges::count(status.sensor_lights, cycle::Light::lit) > 0) && !status.uv_out_of_control()) {
    // Only the looks are counted, so that a stall can't use the wait up.
    waited_for_darkness_ += look_period;
    if (waited_for_darkness_ <= settings_.rules.afterglow + 2s) return next_look_->set(loop_.now() + look_period);
    log_.error("stopping, though the chamber has not been seen dark: UV may still be on");
  }
  const auto one_has_finished = [this, left = std::make_shared<std::size_t>(touch_screens_.size() + 1)] {
    if (--*left == 0) on_stopped_();
  };
  for (auto& screen : touch_screens_) screen.finish(one_has_finished);
  one_has_finished();
}

void Appliance::on_status(const Status& status) {
  screens_.show(status);
  for (auto& screen : touch_screens_) screen.show(status);
  if (status.relay != previous_.relay) repairs_.relay_switched(status.relay);
  if (status.stopping && !previous_.stopping) repairs_.finish([this] { stop_when_dark(); });
  if (const auto cue = screens::cue_for(previous_, status); cue && buzzer_) buzzer_->play(*cue);
  for (auto& output : outputs_) output.show(status);
  if (status.about_to_light && can_give_warning(status)) cabinet_.send(cycle::WarningGiven{});
  status_log_.note(previous_, status);
  previous_ = status;
}

bool Appliance::can_give_warning(const Status& status) const {
  if (!settings_.signals_warning())
    return std::ranges::any_of(status.displays, [](const DisplayHealth& display) { return !display.problem; });
  const auto fails = [](const Output& output) {
    return output.settings().during.has(settings::Occasion::warning) && !output.line().works();
  };
  return (!buzzer_ || buzzer_->line().works()) && std::ranges::none_of(outputs_, fails);
}

bool Appliance::try_output(const std::string& key) {
  const bool is_buzzer = key == "buzzer" && buzzer_;
  if (is_buzzer) buzzer_->interject(screens::Cue::done);
  const auto output =
      std::ranges::find(outputs_, key, [](const Output& each) { return "outputs." + each.settings().name; });
  if (output != outputs_.end()) output->hold_on_for(3s);
  return is_buzzer || output != outputs_.end();
}

void Appliance::on_refusal(const Refused& refused) {
  if (buzzer_) buzzer_->interject(screens::Cue::refused);
  log_.info(std::string{"button press refused: "} + refused.what());
}

}  // namespace sterild
