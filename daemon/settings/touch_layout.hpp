#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <vector>

#include "daemon/protocol/buttons.hpp"
#include "displays/lt7688/driver.hpp"
#include "displays/lt7688/flash.hpp"

namespace sterild::settings {

using protocol::touch_button_names;
using protocol::TouchButton;

// The parts of a touch screen, in the order in which they are drawn. The last three belong to a button.
enum class TouchRole : std::uint8_t {
  background,
  banner,
  heading,
  lamp,
  door,
  clock,
  minutes,
  seconds,
  progress,
  detail,
  advice,
  face,
  label,
  area,
};

struct TouchField {
  TouchRole role = TouchRole::background;
  TouchButton button = TouchButton::program;
  // One for each state of the role: a screens::Tone, off and on, a cycle::Door, or disabled and enabled.
  std::vector<lt7688::StoredItem> items;

  bool operator==(const TouchField&) const = default;
};

// What is stored in a TFT's flash, and what each item is for. From the bottom up.
using TouchLayout = std::vector<TouchField>;

struct TouchScreen {
  std::string port;
  lt7688::Timing timing;
  int brightness = 15;
  int dim_brightness = 2;
  Duration dim_after = 5min;
  TouchLayout layout;

  [[nodiscard]] bool is_on_the_header() const { return port == "/dev/serial0" || port == "/dev/ttyAMA0"; }
  bool operator==(const TouchScreen&) const = default;
};

constexpr std::array<unsigned, 7> tft_baud_rates{115200, 9600, 57600, 38400, 19200, 4800, 2400};

}  // namespace sterild::settings
