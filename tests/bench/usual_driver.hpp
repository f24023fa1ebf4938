#pragma once

#include "displays/frame.hpp"
#include "displays/lcd.hpp"
#include "hal/gpio.hpp"

namespace sterild::bench {

// The baseline: a frame as LCDs are usually driven, with one line a call, sleeping waits, and every cell or byte sent.
// The display has been started.
void draw_the_usual_way(hal::Outputs& lines, const displays::Lcd& lcd, const displays::Frame& frame);

}  // namespace sterild::bench
