// How long the LCDs take, beside their chips' limits and the usual driver.

#include "displays/bus/bus_thread.hpp"
#include "hal/linux/system_clock.hpp"
#include "hal/mock/line_record.hpp"
#include "tests/bench/live_daemon.hpp"
#include "tests/bench/usual_driver.hpp"
#include "tests/support/countdown.hpp"
#include "tests/support/json.hpp"
#include "tests/support/lcd_rig.hpp"

namespace sterild::bench {
namespace {

using displays::Frame;
using displays::Lcd;

// What the slowest chip is busy for during a full frame.
constexpr auto hd44780_limit = 32 * 61us + 2 * 55us;
constexpr auto ks0108_limit = 8 * (64 + 2) * 19us;  // the halves work at once
constexpr long nt7534_least_writes = 1024L * 8 * 2;

const std::vector<Lcd>& four_lcds() {
  static const auto lcds = test::load_settings(test::cabinet_yaml({test::four_lcds})).lcds();
  return lcds;
}

// Every cell or byte differs from the frame before.
Frame full_frame(const Lcd& lcd, int number) {
  if (character_cells(lcd))
    return number % 2 == 0 ? displays::TextFrame{U"0123456789ABCDEF", U"GHIJKLMNOPQRSTUV"}
                           : displays::TextFrame{U"abcdefghijklmnop", U"qrstuvwxyz012345"};
  return Bitmap::from(displays::graphic_size, [&](Point dot) { return (dot.x + dot.y + number) % 2 == 0; });
}

// A bus whose writes are recorded, and decoded only afterwards so that the models cost no time.
struct RecordedBus {
  RecordedBus(const std::vector<Lcd>& lcds, Duration write_cost) : tap{write_cost} {
    chip.attach(tap, ~Levels::Mask{});
    for (const auto& lcd : lcds) models.push_back(make_model(lcd));
  }

  // The longest pause is the bus thread's rest after starting all four on a Zero.
  void settle() const {
    for (long seen = -1; std::exchange(seen, tap.writes()) != tap.writes();) std::this_thread::sleep_for(300ms);
  }

  // When each display came to show its frame. Throws if one did not, or a datasheet was breached.
  std::vector<Instant> replay(const std::vector<Frame>& frames, bool timed = false) {
    settle();
    std::vector<Instant> shown_at(models.size(), never);
    const auto look = [&](Instant at) {
      for (std::size_t lcd = 0; lcd < models.size(); ++lcd) {
        if (shown_at[lcd] == never && test::frame_on(models[lcd]->glass()) == frames[lcd]) shown_at[lcd] = at;
      }
    };
    Instant looked_at;
    for (const auto& event : record.take()) {
      for (const auto& model : models) model->observe(event);
      if (timed && event.at - looked_at > 1ms) look(looked_at = event.at);
    }
    look(tap.last_write());
    for (std::size_t lcd = 0; lcd < models.size(); ++lcd) {
      if (const auto breaches = models[lcd]->violations().first; !breaches.empty())
        throw std::runtime_error{"a datasheet was breached: " + breaches.front()};
      if (shown_at[lcd] == never) throw std::runtime_error{"a display does not show its frame"};
    }
    return shown_at;
  }

  hal::SystemClock clock;
  mock::Chip chip{clock};
  mock::LineRecord record{chip, ~Levels::Mask{}, std::size_t{1} << 17U};
  Tap tap;
  std::vector<std::unique_ptr<displays::Model>> models;
};

struct Cost {
  Samples time;
  long writes = 0;
};

// From handing the frame to the bus thread until the last write.
Cost our_frame(const Lcd& lcd, const Board& board) {
  RecordedBus bus{{lcd}, board.write_cost};
  if (board.posts_writes) bus.chip.post_writes(bus.clock);
  displays::BusThread thread{bus.chip, bus.clock, {lcd}};
  Cost cost;
  for (int number = 0; number < 8; ++number) {
    const auto frame = full_frame(lcd, number);
    const auto [began, writes] = std::pair{now(), bus.tap.writes()};
    thread.show(0, frame);
    const auto shown_at = bus.replay({frame}).front();
    if (number > 0) cost.time.add(shown_at - began);  // the first starts the display
    cost.writes = bus.tap.writes() - writes;
  }
  return cost;
}

Cost usual_frame(const Lcd& lcd, const Board& board) {
  RecordedBus bus{{}, board.write_cost};
  const auto lines = bus.chip.request_outputs(idle_levels(lcd), "baseline", {});
  Cost cost;
  for (int number = 0; number < 3; ++number) {
    const auto frame = full_frame(lcd, number);
    const auto [began, writes] = std::pair{now(), bus.tap.writes()};
    draw_the_usual_way(*lines, lcd, frame);
    cost.time.add(bus.tap.last_write() - began);
    cost.writes = bus.tap.writes() - writes;
  }
  return cost;
}

void compare_frames(std::string_view name, const Lcd& lcd, const std::string& limit) {
  fmt::print("  {}; limit {}\n", name, limit);
  for (const auto& [driver, measure] :
       {std::pair{"sterild", &our_frame}, {"baseline: the usual driver", &usual_frame}}) {
    std::string times;
    long writes = 0;
    for (const auto& board : boards) {
      const auto cost = measure(lcd, board);
      times += fmt::format("{:16.2f}", in_ms(cost.time.median()));
      writes = cost.writes;
    }
    fmt::print("    {:28}{:8}{}\n", driver, writes, times);
  }
}

// Of a second's tick on all four, the time that is not spent writing is the most that overlapping them could save.
void print_waits(const std::vector<std::vector<Frame>>& countdown, const Board& board) {
  test::LcdRig rig{four_lcds()};
  rig.group->repair();
  const auto began = rig.clock.now();
  long writes = 0;
  rig.spy.on_event = [&](const mock::LineEvent& /*event*/) { rig.clock.advance(board.write_cost), ++writes; };
  for (const auto& frames : countdown) {
    for (std::size_t lcd = 0; lcd < frames.size(); ++lcd) rig.group->show(lcd, frames[lcd]);
  }
  const auto total = rig.clock.now() - began;
  fmt::print("  All four, {}: {:.2f} ms a tick, of which {:.2f} ms waiting for chips\n", board.name,
             in_ms(total / std::ssize(countdown)), in_ms((total - writes * board.write_cost) / std::ssize(countdown)));
}

// A tick that comes at some point of a repair of all four, on a Zero.
void print_lags(const std::vector<std::vector<Frame>>& countdown) {
  RecordedBus bus{four_lcds(), zero.write_cost};
  displays::BusThread thread{bus.chip, bus.clock, four_lcds()};
  std::array<Samples, 4> lags;
  for (std::size_t tick = 0; tick <= 12; ++tick) {
    thread.repair();
    std::this_thread::sleep_for(37ms * tick);
    const auto began = now();
    for (std::size_t lcd = 0; lcd < lags.size(); ++lcd) thread.show(lcd, countdown[tick + 1][lcd]);
    const auto shown_at = bus.replay(countdown[tick + 1], true);
    for (std::size_t lcd = 0; tick > 0 && lcd < lags.size(); ++lcd) lags[lcd].add(shown_at[lcd] - began);
  }
  Samples::print_heading("A tick's lag during a repair, on a Zero (modelled)");
  for (std::size_t lcd = 0; lcd < lags.size(); ++lcd)
    lags[lcd].print(std::array{"ADM1602K", "DEM 16217", "KS0108", "NT7534"}[lcd]);
}

}  // namespace

void measure_frames() {
  fmt::print("\n{:32}{:>8}", "A full frame, median ms", "writes");
  for (const auto& board : boards) fmt::print("{:>16}", board.name);
  fmt::print("\n");
  compare_frames("16x2, 4-bit", four_lcds()[0], fmt::format("{:.2f} ms", in_ms(hd44780_limit)));
  compare_frames("KS0108", four_lcds()[2], fmt::format("{:.2f} ms", in_ms(ks0108_limit)));
  compare_frames("NT7534", four_lcds()[3], fmt::format("{} writes", nt7534_least_writes));
}

void measure_ticks() {
  const auto countdown = test::frames_of_a_countdown(10min);
  fmt::print("\nA tick of a 10 minute countdown, on average\n");
  for (const auto& [name, lcd] : {std::pair{"KS0108", 2U}, {"NT7534", 3U}}) {
    test::LcdRig rig{four_lcds()};
    rig.group->show(lcd, full_frame(four_lcds()[lcd], 0));
    const double full = rig.writes_of([&, index = lcd] { rig.group->show(index, full_frame(four_lcds()[index], 1)); });
    const double tick = test::mean_writes_a_tick(rig, lcd, countdown);
    fmt::print("  {}: {:.0f} writes, {:.3f} of a full frame\n", name, tick, tick / full);
  }
  for (const auto& board : {pi_4, zero}) print_waits(countdown, board);
  print_lags(countdown);
}

void measure_socket() {
  Samples::print_heading(fmt::format("Socket command to a 16x2's last write; limit {:.2f} ms", in_ms(hd44780_limit)));
  for (const auto& board : boards) {
    LiveDaemon daemon{board.write_cost};
    Samples samples;
    for (int run = 0; run < 100; ++run) {
      const auto letters = std::string(16, run % 2 == 0 ? '#' : '*');
      const auto sent_at = now();
      daemon.call("display.text", {{"name", "front"}, {"lines", {letters, letters}}});
      std::this_thread::sleep_for(30ms);
      samples.add(daemon.bus.last_write() - sent_at);
    }
    samples.print(board.name);
    daemon.check_timing();
  }
}

}  // namespace sterild::bench
