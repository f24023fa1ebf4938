#pragma once

#include <array>
#include <cstdint>

#include "daemon/values/word.hpp"

namespace sterild::protocol {

// The push buttons.
enum class Button : std::uint8_t { start, program };
constexpr std::string_view name_of(Button button) { return nth_word(button, {"start", "program"}); }

// The touch screen's buttons, in the layout and on the socket.
enum class TouchButton : std::uint8_t { program, start, pause, stop, ack };
constexpr std::array<std::string_view, 5> touch_button_names{"program", "start", "pause", "stop", "ack"};
constexpr std::string_view name_of(TouchButton button) {
  const auto index = static_cast<std::size_t>(button);
  return index < touch_button_names.size() ? touch_button_names[index] : "";
}

}  // namespace sterild::protocol
