// The displays on I2C and SPI, beside luma. Their buses are stand-ins, on which time passes by the bytes and the clock.

#include "tests/bench/figures.hpp"
#include "tests/support/countdown.hpp"
#include "tests/support/luma.hpp"

namespace sterild::bench {
namespace {

using test::LcdRig;

void insist_on_no_breach(const LcdRig& rig) {
  if (!rig.violations().empty()) throw std::runtime_error{"a datasheet was breached: " + rig.violations().front()};
}

// The mean of some frames' messages.
struct Traffic {
  void add(const LcdRig& rig) {
    ++frames;
    messages += static_cast<double>(rig.sent.size());
    for (const auto& message : rig.sent) bytes += static_cast<double>(message.bytes.size());
    if (!rig.sent.empty()) time += rig.sent.back().ended - rig.sent.front().began;
  }
  void print(std::string_view name) const {
    fmt::print("  {:54}{:9.1f}{:9.0f}{:9.2f}\n", name, messages / frames, bytes / frames, in_ms(time) / frames);
  }

  int frames = 0;
  double messages = 0;
  double bytes = 0;
  Duration time{};
};

// The first frame, which starts the display, does not count.
void beside_luma(std::string_view name, const std::string& keys, const std::vector<displays::Frame>& frames,
                 bool has_sensor = false) {
  auto lcd = test::lcd_with(keys);
  lcd.may_share_i2c = has_sensor;
  LcdRig rig{{lcd}};
  Traffic ours;
  for (const auto& frame : frames) {
    rig.bytes_of([&] { rig.group->show(0, frame); });
    if (&frame != &frames.front()) ours.add(rig);
  }
  insist_on_no_breach(rig);
  ours.print(name);

  LcdRig other{{lcd}};
  Traffic lumas;
  const std::vector few(frames.begin(), frames.begin() + 3);
  test::draw_with_luma(other, lcd, few, [&](const displays::Frame& frame) {
    if (&frame != &few.front()) lumas.add(other);
  });
  lumas.print("  luma");
}

Bitmap chequers(int phase) {
  return Bitmap::from(displays::graphic_size, [&](Point dot) { return (dot.x + dot.y + phase) % 2 == 0; });
}

// From the frame's being asked for until its last byte.
Duration frame_time(LcdRig& rig) {
  rig.group->show(0, chequers(0));
  rig.clock.advance(1s);
  const auto began = rig.clock.now();
  rig.group->show(0, chequers(1));
  insist_on_no_breach(rig);
  return rig.clock.now() - began;
}

}  // namespace

void measure_buses() {
  fmt::print("\n{:56}{:>9}{:>9}{:>9}\n", "On I2C at 100 kHz; bytes are without the address", "messages", "bytes", "ms");
  const displays::TextFrame upper{U"0123456789ABCDEF", U"GHIJKLMNOPQRSTUV"};
  beside_luma("Backpack, a full 16x2 frame", "model: hd44780, i2c: {}",
              {upper, displays::TextFrame{U"abcdefghijklmnop", U"qrstuvwxyz012345"}, upper});
  for (const std::string model : {"ssd1306", "sh1106"}) {
    std::vector<displays::Frame> ticks;
    for (const auto& second : test::frames_of_a_countdown(10min, "displays: [{name: a, model: " + model + "}]"))
      ticks.push_back(second[0]);
    beside_luma(model + ", a tick of a 10 minute countdown", "model: " + model, ticks);
    beside_luma(model + ", a full frame", "model: " + model, {chequers(0), chequers(1), chequers(0)});
    beside_luma(model + ", a full frame beside a UV sensor", "model: " + model, {chequers(0), chequers(1), chequers(0)},
                true);
  }

  fmt::print("\nNT7534, a full frame on a modelled Zero\n");
  for (const int message_cost : {1, 5}) {
    LcdRig rig{{test::lcd_with("model: tg12864r, spi: /dev/spidev0.0, rs: 16")}};
    rig.spy.on_event = [&](const mock::LineEvent& /*event*/) { rig.clock.advance(zero.write_cost); };
    rig.on_message = [&] { rig.clock.advance(message_cost * zero.write_cost); };
    fmt::print("  By SPI at 4 MHz, a message costing {} line writes: {:.2f} ms\n", message_cost,
               in_ms(frame_time(rig)));
  }
}

}  // namespace sterild::bench
