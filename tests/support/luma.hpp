#pragma once

#include "tests/support/json.hpp"
#include "tests/support/lcd_rig.hpp"
#include "tests/support/process.hpp"

namespace sterild::test {

inline std::string as_luma_argument(const displays::Frame& frame) {
  std::string rows;
  if (const auto* dots = std::get_if<Bitmap>(&frame)) {
    for (int index = 0; std::cmp_less(index, dots->size().area()); ++index)
      rows += dots->at({index % 128, index / 128}) ? '#' : '.';
  } else {
    for (const auto& line : std::get<displays::TextFrame>(frame))
      rows += (rows.empty() ? "" : "\n") + text::encode(line);
  }
  return rows;
}

// Has luma start a display and draw `frames`, and plays its messages to the rig's first display. `on_frame` is called
// after each frame, whose messages are then in `rig.sent`; the first frame's include the start.
inline void draw_with_luma(LcdRig& rig, const displays::Lcd& lcd, const std::vector<displays::Frame>& frames,
                           const std::function<void(const displays::Frame&)>& on_frame) {
  const auto* oled = std::get_if<oled::Config>(&lcd.controller);
  Arguments command{"/usr/bin/python3", STERILD_SOURCE_DIR "/tests/displays/luma.py", "hd44780", "2"};
  if (oled != nullptr)
    command[2] = oled->chip == oled::Chip::sh1106 ? "sh1106" : "ssd1306", command[3] = std::to_string(oled->height);
  for (const auto& frame : frames) command.push_back(as_luma_argument(frame));
  const auto finished = run(command);
  if (finished.code != 0) throw std::runtime_error{finished.err};

  const auto device = rig.devices.source(rig.clock)(endpoint_of(lcd).value());
  rig.models[0]->power_on(rig.clock.now());
  rig.sent.clear();
  auto frame = frames.begin();
  for (const auto& message : Json::parse(finished.out)) {
    if (message.is_null()) {
      on_frame(*frame++);
      rig.sent.clear();
    } else {
      // Its waits are for a typical HD44780, and the model is of the slowest.
      rig.clock.advance((oled != nullptr ? 1000ns : 1500ns) * message["slept_us"].get<int>());
      device->write(message["bytes"].get<std::vector<std::uint8_t>>());
    }
  }
}

}  // namespace sterild::test
