#include "daemon/screens/screens.hpp"

#include <utility>

#include "daemon/screens/text_layout.hpp"

namespace sterild::screens {

Screens::Screens(const settings::Settings& settings, displays::Lcds& lcds)
    : settings_{settings}, lcds_{lcds}, shown_(settings.displays.size()) {}

void Screens::show(const Status& status) {
  for (std::size_t i = 0; i < shown_.size(); ++i) {
    const auto& display = settings_.displays[i];
    const auto message = compose(status, {display.language, settings_.buttons.start.has_value()});
    displays::Frame frame = lay_out_text(message, std::get<hd44780::Config>(display.lcd.controller).cells);
    if (shown_[i] == frame) continue;
    lcds_.show(i, frame);
    shown_[i] = std::move(frame);
  }
}

}  // namespace sterild::screens
