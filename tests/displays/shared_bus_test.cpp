#include "tests/support/countdown.hpp"
#include "tests/support/lcd_rig.hpp"
#include "tests/support/scenario.hpp"
#include "tests/support/testing.hpp"

namespace sterild::displays {
namespace {

// The four LCDs, and a fifth on all eight data lines with a backlight.
struct SharedBus : testing::Test {
  void TearDown() override { EXPECT_THAT(rig.violations(), IsEmpty()); }

  // Six of the letters are in neither ROM.
  Frame random_frame(std::size_t lcd) {
    const auto cells = character_cells(lcds[lcd]);
    if (!cells) return test::random_bitmap(random);
    const std::u32string letters = U"abcXYZ019 :é~\\ç▍▊";
    TextFrame lines(static_cast<std::size_t>(cells->height));
    for (auto& line : lines) {
      while (std::ssize(line) < cells->width) line += letters[random() % letters.size()];
    }
    return lines;
  }

  void show_random(std::size_t lcd) { rig.group->show(lcd, frames[lcd] = random_frame(lcd)); }

  void show_random_on_all() {
    for (std::size_t lcd = 0; lcd < lcds.size(); ++lcd) show_random(lcd);
  }

  void repair(std::size_t lcd) {
    rig.group->note(lcd, {.repair = true});
    rig.group->catch_up();
  }

  bool is_right(std::size_t lcd) const {
    const auto glass = rig.models[lcd]->glass();
    return frames[lcd] == test::frame_on(glass) && glass == rig.group->intended(lcd);
  }

  std::vector<Lcd> lcds = test::load_settings(test::cabinet_yaml({std::string{test::four_lcds} + R"(
  - {name: big, model: hd44780, columns: 20, rows: 4, rs: 16, e: 2, data: [19, 20, 21, 22, 23, 24, 25, 26], backlight: {pin: 3}})"}))
                              .lcds();
  test::LcdRig rig{lcds};
  std::vector<Frame> frames{lcds.size()};
  std::mt19937 random{2026};
};

TEST_F(SharedBus, RandomFramesGiveExactlyTheirImageAndDisturbNoOtherDisplay) {
  show_random_on_all();
  for (int round = 0; round < 150; ++round) {
    show_random(random() % lcds.size());
    for (std::size_t lcd = 0; lcd < lcds.size(); ++lcd)
      ASSERT_TRUE(is_right(lcd)) << "round " << round << ", display " << lcd;
  }
  EXPECT_EQ(rig.chip.level(Pin{3}), Level::high);
}

TEST_F(SharedBus, SparseChangesGiveExactlyTheirImage) {
  show_random_on_all();
  for (int round = 0; round < 200; ++round) {
    const std::size_t lcd = 2 + random() % 2;
    auto& picture = std::get<Bitmap>(frames[lcd]);
    for (auto dots = random() % 300; dots > 0; --dots)
      picture.set({static_cast<int>(random() % 128), static_cast<int>(random() % 64)}, random() % 2 == 0);
    rig.group->show(lcd, picture);
    ASSERT_TRUE(is_right(lcd)) << round;
  }
}

TEST_F(SharedBus, TheResetLineIsPulsedOnceForAll) {
  int pulses = 0;
  rig.spy.on_event = [&](const mock::LineEvent& event) { pulses += event.lowers(Pin{7}) ? 1 : 0; };
  show_random_on_all();
  rig.group->repair();
  EXPECT_EQ(pulses, 1);
}

TEST_F(SharedBus, OneRepairUndoesAnyCorruption) {
  for (std::uint32_t seed = 0; seed < 100; ++seed) {
    if (seed % 10 == 0) show_random_on_all();
    rig.clock.advance(200ms);
    for (std::size_t lcd = 0; lcd < lcds.size(); ++lcd) {
      rig.models[lcd]->corrupt(seed);
      ASSERT_FALSE(is_right(lcd));
    }
    rig.group->repair();
    for (std::size_t lcd = 0; lcd < lcds.size(); ++lcd)
      ASSERT_TRUE(is_right(lcd)) << "seed " << seed << ", display " << lcd;
  }
}

TEST_F(SharedBus, OneRepairRealignsFromEveryStrayNibble) {
  show_random_on_all();
  const std::array<Pin, 4> data{{{23}, {24}, {25}, {26}}};
  const auto stray_strobe = [&](Level rs, unsigned nibble) {
    const auto levels = spread(data, nibble).with(Pin{16}, rs);
    for (const auto e : {Level::high, Level::low}) {
      rig.clock.advance(5ms);
      rig.models[0]->observe({rig.clock.now(), levels.with(Pin{12}, e), Levels::mask(Pin{12})});
    }
    rig.clock.advance(5ms);
  };
  for (unsigned noise = 0; noise < 2 * 256 + 2 * 16; ++noise) {
    const auto rs = high_if(noise % 2 == 1);
    stray_strobe(rs, noise / 2 % 16);
    if (noise < 2 * 256) stray_strobe(rs, noise / 32);  // any whole byte, or else any half of one
    repair(0);
    ASSERT_TRUE(is_right(0)) << noise;
  }
}

// A 4-bit bus can't set the line count in the nibbles that realign it, so that is wrong for under a millisecond.
// Liquid crystal takes 200 ms to respond.
TEST_F(SharedBus, RepairingAHealthyDisplayChangesNothingVisible) {
  show_random_on_all();
  for (std::size_t lcd = 0; lcd < lcds.size(); ++lcd) {
    const auto healthy = rig.models[lcd]->glass();
    Duration time_wrong{};
    Instant wrong_since = never;
    int writes = 0;
    rig.spy.on_event = [&](const mock::LineEvent& event) {
      // Past their commands, the graphic displays' thousands of writes are sampled.
      ++writes;
      if (writes > 700 && writes % 61 != 0) return;
      if (wrong_since != never) time_wrong += event.at - wrong_since;
      wrong_since = rig.models[lcd]->glass() == healthy ? never : event.at;
    };
    repair(lcd);
    EXPECT_TRUE(is_right(lcd));
    EXPECT_LE(time_wrong, lcd < 2 ? 500us : 0us) << lcd;
  }
  rig.spy.on_event = {};
}

TEST_F(SharedBus, FramesAndRepairsThatOvertakeEachOtherEndRight) {
  for (std::uint32_t round = 0; round < 30; ++round) {
    show_random_on_all();
    rig.clock.advance(200ms);
    for (std::size_t lcd = 0; lcd < lcds.size(); ++lcd) {
      rig.models[lcd]->corrupt(round);
      rig.group->note(lcd, {.repair = true});
    }
    for (int change = 0; change < 6; ++change) {
      const auto lcd = random() % lcds.size();
      rig.group->note(lcd, {frames[lcd] = random_frame(lcd)});
      for (auto pieces = random() % 8; pieces > 0 && rig.group->send_a_piece();) --pieces;
    }
    rig.group->catch_up();
    for (std::size_t lcd = 0; lcd < lcds.size(); ++lcd) ASSERT_TRUE(is_right(lcd)) << round << ", display " << lcd;
  }
}

TEST_F(SharedBus, ATickDoesNotWaitForTheSlowestDisplaysRepair) {
  const auto seconds = test::frames_of_a_countdown(3min);
  for (std::size_t lcd = 0; lcd < 4; ++lcd) rig.group->show(lcd, seconds[1][lcd]);
  const int whole_repair = rig.writes_of([&] { repair(3); });

  int writes = 0;
  rig.spy.on_event = [&](const mock::LineEvent& /*event*/) { rig.clock.advance(20us), ++writes; };  // as on a Zero
  rig.group->note(3, {.repair = true});
  for (int piece = 0; piece < 2; ++piece) ASSERT_TRUE(rig.group->send_a_piece());
  writes = 0;
  for (std::size_t lcd = 0; lcd < 4; ++lcd) rig.group->note(lcd, {frames[lcd] = seconds[2][lcd]});
  while (!(is_right(0) && is_right(1) && is_right(2))) ASSERT_TRUE(rig.group->send_a_piece());
  EXPECT_LT(writes, whole_repair / 20);
  while (!is_right(3)) ASSERT_TRUE(rig.group->send_a_piece());
  EXPECT_LT(writes, whole_repair / 8) << "its own new pages go before the rest of its repair";
}

TEST_F(SharedBus, ATickIsOnAverageUnderATenthOfAGraphicFrame) {
  const auto seconds = test::frames_of_a_countdown(150s);
  EXPECT_LE(test::mean_writes_a_tick(rig, 2, seconds), 3168 / 10);
  EXPECT_LE(test::mean_writes_a_tick(rig, 3, seconds), 16'776 / 10);
}

}  // namespace
}  // namespace sterild::displays
