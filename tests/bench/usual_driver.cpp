#include "tests/bench/usual_driver.hpp"

#include <thread>

#include "displays/bus/pages.hpp"

namespace sterild::bench {
namespace {

using std::this_thread::sleep_for;

struct UsualDriver {
  hal::Outputs& lines;
  const displays::Frame& frame;

  void set(Pin pin, bool high) const { static_cast<void>(lines.write({pin, high_if(high)})); }

  void strobe(const std::vector<Pin>& data, Pin e, std::size_t bits) const {
    for (std::size_t bit = 0; bit < data.size(); ++bit) set(data[bit], (bits >> bit & 1U) != 0);
    set(e, true);
    sleep_for(1us);
    set(e, false);
  }

  void operator()(const hd44780::Config& pins) const {
    const auto send = [&](bool is_data, std::size_t byte) {
      set(pins.rs, is_data);
      strobe(pins.data, pins.e, byte >> 4U);
      strobe(pins.data, pins.e, byte);
      sleep_for(62us);
    };
    const auto& rows = std::get<displays::TextFrame>(frame);
    for (std::size_t row = 0; row < rows.size(); ++row) {
      send(false, 0x80 | (0x40 * row));
      for (const auto character : rows[row]) send(true, character);
    }
  }

  void operator()(const ks0108::Config& pins) const {
    const auto send = [&](bool is_data, std::size_t byte) {
      set(pins.rs, is_data);
      strobe(pins.data, pins.e, byte);
      sleep_for(20us);
    };
    const auto pages = displays::to_pages(std::get<Bitmap>(frame));
    for (std::size_t page = 0; page < pages.size(); ++page) {
      for (const bool left : {true, false}) {
        set(pins.cs1, left == (pins.cs1_for_left == Level::high));
        set(pins.cs2, left != (pins.cs1_for_left == Level::high));
        send(false, 0xB8 | page);
        send(false, 0x40);
        for (const auto byte : std::span{pages[page]}.subspan(left ? 0 : 64, 64)) send(true, byte);
      }
    }
  }

  void operator()(const oled::Config& /*config*/) const {
    throw std::logic_error{"an OLED has no lines; its baseline is luma"};
  }

  void operator()(const nt7534::Config& pins) const {
    const auto send = [&](std::size_t byte) {
      for (unsigned bit = 0x80; bit != 0; bit >>= 1U) {
        set(pins.clk, false);
        set(pins.sid, (byte & bit) != 0);
        set(pins.clk, true);
      }
    };
    const auto pages = displays::to_pages(std::get<Bitmap>(frame));
    for (std::size_t page = 0; page < pages.size(); ++page) {
      set(pins.cs, false);
      set(pins.rs, false);
      for (const auto command : {0xB0 | page, std::size_t{0x10}, static_cast<std::size_t>(pins.geometry.column_offset)})
        send(command);
      set(pins.rs, true);
      for (const auto byte : pages[page]) send(byte);
      set(pins.cs, true);
    }
  }
};

}  // namespace

void draw_the_usual_way(hal::Outputs& lines, const displays::Lcd& lcd, const displays::Frame& frame) {
  std::visit(UsualDriver{lines, frame}, lcd.controller);
}

}  // namespace sterild::bench
