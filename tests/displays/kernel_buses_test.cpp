// Displays on I2C and SPI, each judged by its model.

#include "daemon/panel/screens/own_frames.hpp"
#include "tests/support/countdown.hpp"
#include "tests/support/scratch.hpp"
#include "tests/support/testing.hpp"

namespace sterild::displays {
namespace {

using test::lcd_with;
using test::LcdRig;

Frame any_frame(const Lcd& lcd, std::mt19937& random) {
  const auto cells = character_cells(lcd);
  if (!cells) return test::random_bitmap(random, dots_of(lcd));
  const std::u32string letters = U"abcXYZ019 :é~\\ç▍▊";
  TextFrame lines(static_cast<std::size_t>(cells->height));
  for (auto& line : lines) {
    while (std::ssize(line) < cells->width) line += letters[random() % letters.size()];
  }
  return lines;
}

bool shows(const LcdRig& rig, std::size_t lcd, const Frame& frame) {
  const auto glass = rig.models[lcd]->glass();
  return test::frame_on(glass) == frame && glass == rig.group->intended(lcd);
}

// At 400 kHz, which is the hardest for a backpack.
struct AnyWiring : testing::TestWithParam<const char*> {
  void TearDown() override { EXPECT_THAT(rig.violations(), IsEmpty()); }

  Lcd lcd = lcd_with(GetParam());
  LcdRig rig{{lcd}, 400'000};
  std::mt19937 random{16};
};

INSTANTIATE_TEST_SUITE_P(
    Displays, AnyWiring,
    testing::Values(
        "model: adm1602k, i2c: {}", "model: hd44780, columns: 20, rows: 4, i2c: {}, backpack: lcm1602",
        "model: hd44780, columns: 40, i2c: {}, backpack: mjkdz", "model: hd44780, rows: 1, i2c: {}",
        "model: hd44780, rows: 1, addressing: linear, i2c: {}",
        "model: hd44780, columns: 24, i2c: {}, backpack: {rs: 7, e: 0, data: [4, 3, 2, 1], backlight: 5}",
        "model: hd44780, rows: 1, rs: 16, e: 12, data: [23, 24, 25, 26]",
        "model: hd44780, rows: 1, addressing: linear, rs: 16, e: 12, data: [19, 20, 21, 22, 23, 24, 25, 26]",
        "model: hd44780, columns: 40, rs: 16, e: 12, data: [23, 24, 25, 26]", "model: ssd1306",
        "model: ssd1306, height: 32", "model: sh1106", "model: tg12864r, spi: /dev/spidev0.0, rs: 16, reset: 26",
        "model: nt7534, spi: /dev/spidev0.1, spi_khz: 8000, rs: 16"));

TEST_P(AnyWiring, WholeAndSparseChangesGiveExactlyTheirImage) {
  Frame frame;
  for (int round = 0; round < 40; ++round) {
    auto* dots = round % 8 != 0 ? std::get_if<Bitmap>(&frame) : nullptr;
    if (dots == nullptr) frame = any_frame(lcd, random);
    for (auto count = random() % 200; dots != nullptr && count > 0; --count)
      dots->set({static_cast<int>(random() % 128), static_cast<int>(random() % 64)}, random() % 2 == 0);
    rig.group->show(0, frame);
    ASSERT_TRUE(shows(rig, 0, frame)) << round;
  }
  EXPECT_EQ(rig.bytes_of([&] { rig.group->show(0, frame); }), 0U);
}

TEST_P(AnyWiring, OneRepairUndoesAnyCorruption) {
  const auto frame = any_frame(lcd, random);
  rig.group->show(0, frame);
  for (std::uint32_t seed = 0; seed < 60; ++seed) {
    rig.clock.advance(200ms);
    rig.models[0]->corrupt(seed);
    ASSERT_FALSE(shows(rig, 0, frame));
    rig.group->repair();
    ASSERT_TRUE(shows(rig, 0, frame)) << seed;
  }
}

TEST_P(AnyWiring, ARepairShowsNothingBetweenItsMessages) {
  const auto frame = any_frame(lcd, random);
  rig.group->show(0, frame);
  rig.on_message = [&] { EXPECT_TRUE(shows(rig, 0, frame)); };
  rig.group->repair();
  EXPECT_EQ(rig.sent.empty(), !endpoint_of(lcd));
}

TEST(Backpack, AFullFrameIsOneMessageOfAtMost175Bytes) {
  for (const auto& [size, most] :
       {std::pair{"columns: 16", 175U}, {"columns: 20, rows: 4", 420U}, {"columns: 40", 420U}}) {
    LcdRig rig{{lcd_with(std::string{"model: hd44780, i2c: {}, "} + size)}};
    rig.group->show(0, TextFrame(4, std::u32string(40, U'a')));
    EXPECT_LE(rig.bytes_of([&] { rig.group->show(0, TextFrame(4, std::u32string(40, U'b'))); }), most);
    EXPECT_THAT(rig.sent, SizeIs(1)) << size;
  }
}

// The last two bytes strobe in the low half of an "A", which is 1, with RS high.
TEST(Backpack, EachKnownBoardHasItsBitsAndItsBacklight) {
  for (const auto& [keys, with_e, without] : {std::tuple{"backpack: pcf8574", 0x1D, 0x19},
                                              {"backlight: false", 0x15, 0x11},
                                              {"backpack: lcm1602", 0x15, 0x11},
                                              {"backpack: mjkdz", 0x51, 0x41},
                                              {"backpack: mjkdz, backlight: false", 0xD1, 0xC1}}) {
    LcdRig rig{{lcd_with(std::string{"model: hd44780, i2c: {}, "} + keys)}};
    rig.group->show(0, TextFrame{U"A"});
    EXPECT_THAT(std::span{rig.sent.back().bytes}.last(2), ElementsAre(with_e, without)) << keys;
  }
}

TEST(Backpack, ItsModelCatchesAClockThatIsTooFastAndTheWrongBoard) {
  const auto lcd = lcd_with("model: hd44780, i2c: {}");
  LcdRig fast{{lcd}, 1'000'000};
  fast.group->show(0, TextFrame{U"text"});
  EXPECT_THAT(fast.violations(), Contains("written to while busy"));

  LcdRig rig{{lcd_with("model: hd44780, i2c: {}, backpack: mjkdz")}};
  rig.devices.plug(*endpoint_of(lcd), rig.models[0] = make_model(lcd));
  rig.group->show(0, TextFrame{U"text"});
  EXPECT_THAT(rig.violations(), Not(IsEmpty()));
}

TEST(OneRow, TheWrongAddressingShows) {
  for (const auto& [ours, its] : {std::pair{"split", "linear"}, {"linear", "split"}}) {
    const auto with = [](const std::string& way) {
      return lcd_with("model: hd44780, rows: 1, i2c: {}, addressing: " + way);
    };
    LcdRig rig{{with(ours)}};
    rig.devices.plug(*endpoint_of(with(its)), rig.models[0] = make_model(with(its)));
    rig.group->show(0, TextFrame{U"0123456789abcdef"});
    EXPECT_THAT(rig.lines()[0], testing::EndsWith("        "));
  }
}

TEST(Oled, ATickIsOnAverageAtMost110BytesAndAFrameWithinFivePercent) {
  for (const std::string model : {"ssd1306", "sh1106"}) {
    const auto seconds = test::frames_of_a_countdown(150s, "displays: [{name: a, model: " + model + "}]");
    LcdRig rig{{lcd_with("model: " + model)}};
    rig.group->show(0, seconds.front()[0]);
    const auto ticks = rig.bytes_of([&] {
      for (const auto& frames : seconds) rig.group->show(0, frames[0]);
    });
    EXPECT_LE((ticks + rig.sent.size()) / (seconds.size() - 1), 110U) << "with the addresses";
    const auto all = [](bool is_on) { return Bitmap::from(graphic_size, [&](Point /*dot*/) { return is_on; }); };
    rig.group->show(0, all(false));
    EXPECT_LE(rig.bytes_of([&] { rig.group->show(0, all(true)); }) + 8, 1024U * 105 / 100);
  }
}

TEST(Oled, OneSoldAsTheOtherLosesTheSideThatItsPatternNamesButStaysLegible) {
  for (const auto& [ours, its, lost_column, shift] :
       {std::tuple{"ssd1306", "sh1106", 0, -2}, {"sh1106", "ssd1306", 127, 2}}) {
    const auto lcd = lcd_with(std::string{"model: "} + ours);
    const auto pattern = std::get<Bitmap>(screens::test_frames(lcd).front());
    LcdRig rig{{lcd}};
    rig.devices.plug(*endpoint_of(lcd), rig.models[0] = make_model(lcd_with(std::string{"model: "} + its)));
    rig.group->show(0, pattern);
    const auto dots = rig.models[0]->glass().dots;
    EXPECT_TRUE(pattern.at({lost_column, 32}) && !dots.at({lost_column, 32})) << ours;
    for (int y = 0; y < 64; ++y) {
      int wrong = 0;  // what does not fit may wrap round to another place in its row
      for (int x = 2; x < 126; ++x) wrong += dots.at({x + shift, y}) != pattern.at({x, y}) ? 1 : 0;
      EXPECT_LE(wrong, 2) << ours;
    }
  }
}

TEST(Oled, ItsModelCatchesWrongBytes) {
  using Message = std::vector<std::uint8_t>;
  for (const auto& [model, message, breach] : std::vector<std::tuple<std::string, Message, std::string>>{
           {"ssd1306", {0xAF}, "not a control byte"},
           {"ssd1306", {0x00, 0xFF}, "not a command"},
           {"ssd1306", {0x80, 0x81, 0x40, 0x00}, "data in the middle of a command"},
           {"ssd1306", {0x80, 0x2F, 0x40, 0x00}, "data while scrolling"},
           {"sh1106", {0x80, 0x18, 0x40, 1, 2, 3, 4, 5}, "data for an address beyond the RAM"}}) {
    const auto chip = make_model(lcd_with("model: " + model));
    chip->receive({message, {}, 90us});
    EXPECT_THAT(chip->violations().first, Contains(breach));
  }
  LcdRig fast{{lcd_with("model: ssd1306")}, 1'000'000};
  fast.group->repair();
  EXPECT_THAT(fast.violations(), Contains(StartsWith("I2C clock")));
}

TEST(SpiNt7534, ItsModelCatchesAFastClockAndALateRs) {
  const auto lcd = lcd_with("model: nt7534, spi: /dev/spidev0.0, rs: 16");
  test::Waveform wave{lcd};
  const std::array<std::uint8_t, 1> byte{0xE3};
  wave.set({Pin{16}, Level::high}, 10ns).model->receive({byte, wave.clock.now(), 800ns});
  wave.set({Pin{16}, Level::low}, 0ns);
  EXPECT_THAT(wave.violations(), ElementsAre(StartsWith("clock cycle"), StartsWith("RS set-up"), StartsWith("hold")));
}

struct EveryDisplay : testing::Test {
  void TearDown() override { EXPECT_THAT(rig.violations(), IsEmpty()); }

  void show_on_all() {
    for (std::size_t lcd = 0; lcd < lcds.size(); ++lcd)
      rig.group->show(lcd, frames[lcd] = any_frame(lcds[lcd], random));
  }

  std::vector<Lcd> lcds = test::load_settings(test::read_file(STERILD_SOURCE_DIR "/config/every-display.yaml")).lcds();
  LcdRig rig{lcds};
  std::vector<Frame> frames{lcds.size()};
  std::mt19937 random{7};
};

TEST_F(EveryDisplay, OneThatIsUnpluggedHarmsNoOtherAndIsStartedWhenItReturns) {
  show_on_all();
  for (std::size_t gone = 0; gone < lcds.size(); ++gone) {
    const auto endpoint = endpoint_of(lcds[gone]);
    if (!endpoint) continue;
    rig.devices.plug(*endpoint, nullptr);
    show_on_all();
    for (std::size_t lcd = 0; lcd < lcds.size(); ++lcd) EXPECT_EQ(shows(rig, lcd, frames[lcd]), lcd != gone);
    for (std::size_t lcd = 0; lcd < lcds.size(); ++lcd) EXPECT_EQ(rig.group->problem(lcd).has_value(), lcd == gone);
    EXPECT_THAT(rig.group->problem(gone).value_or(""), HasSubstr(to_string(*endpoint)));

    if (i2c_address_of(lcds[gone])) rig.models[gone] = make_model(lcds[gone]);
    rig.devices.plug(*endpoint, rig.models[gone]);
    rig.clock.advance(1s);
    rig.bytes_of([&] { rig.group->ask(gone, {}); });
    EXPECT_THAT(rig.sent, Each(testing::Field(&LcdRig::Sent::to, *endpoint)));
    EXPECT_EQ(rig.group->problem(gone), std::nullopt);
    for (std::size_t lcd = 0; lcd < lcds.size(); ++lcd) EXPECT_TRUE(shows(rig, lcd, frames[lcd])) << gone << ' ' << lcd;
  }
}

TEST_F(EveryDisplay, OneThatLostItsPowerUnnoticedIsMendedByARepair) {
  show_on_all();
  for (std::size_t lcd = 0; lcd < lcds.size(); ++lcd) {
    if (!i2c_address_of(lcds[lcd])) continue;
    rig.devices.plug(*endpoint_of(lcds[lcd]), rig.models[lcd] = make_model(lcds[lcd]));
    rig.models[lcd]->power_on(rig.clock.now() - 1s);
    rig.group->ask(lcd, {.repair = true});
    EXPECT_TRUE(shows(rig, lcd, frames[lcd])) << lcd;
  }
}

TEST_F(EveryDisplay, BrokenLinesSpareThoseOnI2c) {
  rig.chip.set_broken(Pin{12}, true);
  show_on_all();
  for (std::size_t lcd = 0; lcd < lcds.size(); ++lcd)
    EXPECT_EQ(!rig.group->problem(lcd), i2c_address_of(lcds[lcd]).has_value());
}

// An AS7331's reading is a few short messages, 64 ms of measuring, and a few more. Each waits for one of ours to end.
TEST(SharedI2c, TheSensorIsReadInTimeWhileTheDisplaysNeverRest) {
  const auto lcds =
      test::load_settings(
          test::cabinet_yaml(
              {"sensor: {model: as7331}",
               "displays: [{name: a, model: hd44780, columns: 20, rows: 4, i2c: {}}, {name: b, model: sh1106}]"}))
          .lcds();
  LcdRig rig{lcds};
  std::mt19937 random{3};
  for (int round = 0; round < 6; ++round) {
    for (std::size_t lcd = 0; lcd < lcds.size(); ++lcd)
      rig.group->note(lcd, {.frame = any_frame(lcds[lcd], random), .repair = true});
    rig.group->catch_up();
  }
  Duration slowest{};
  for (auto asked_at = rig.sent.front().began; asked_at < rig.sent.back().ended; asked_at += 1ms) {
    auto now = asked_at;
    for (int message = 0; message < 8; ++message) {
      const auto ours = std::ranges::upper_bound(rig.sent, now, {}, &LcdRig::Sent::ended);
      if (ours != rig.sent.end() && ours->began <= now) now = ours->ended;
      now += message == 3 ? 64ms + 500us : 500us;
    }
    slowest = std::max<Duration>(slowest, now - asked_at);
  }
  EXPECT_LT(slowest, cycle::uv_sensor.reach);
}

TEST(SharedI2c, WithNoSensorTheMessagesFollowEachOtherAtOnce) {
  LcdRig rig{test::load_settings(test::cabinet_yaml({"displays: [{name: a, model: sh1106}]"})).lcds()};
  rig.group->repair();
  ASSERT_GT(rig.sent.size(), 8U);
  for (std::size_t place = 1; place < rig.sent.size(); ++place)
    EXPECT_EQ(rig.sent[place].began - rig.sent[place - 1].ended, 90us) << "which the address takes";
}

// The chip passes for one that does not post its writes, so that nothing is flushed.
struct UnknownToPost final : hal::Chip {
  explicit UnknownToPost(hal::Chip& real) : chip{real} {}
  [[nodiscard]] std::string description() const override { return chip.description(); }
  std::optional<std::string> holder(Pin pin) override { return chip.holder(pin); }
  std::unique_ptr<hal::Outputs> request_outputs(Levels initial, const std::string& purpose,
                                                const hal::Drive& drive) override {
    return chip.request_outputs(initial, purpose, drive);
  }
  std::unique_ptr<hal::Input> request_input(Pin pin, Pull pull, const std::string& purpose) override {
    return chip.request_input(pin, pull, purpose);
  }

  hal::Chip& chip;
};

TEST_F(EveryDisplay, PostedWritesBreachEveryDatasheetUnlessTheyAreFlushed) {
  for (const bool is_flushed : {false, true}) {
    std::optional<UnknownToPost> unknown;
    LcdRig pi_5{lcds, 100'000, [&](LcdRig& made) -> hal::Chip& {
                  made.chip.post_writes(made.clock);
                  return is_flushed ? static_cast<hal::Chip&>(made.chip) : unknown.emplace(made.chip);
                }};
    for (std::size_t lcd = 0; lcd < lcds.size(); ++lcd) {
      const auto frame = any_frame(lcds[lcd], random);
      pi_5.group->show(lcd, frame);
      const bool is_spared = is_flushed || i2c_address_of(lcds[lcd]);
      EXPECT_EQ(pi_5.models[lcd]->violations().count == 0, is_spared) << lcd;
      EXPECT_TRUE(shows(pi_5, lcd, frame) || !is_spared) << lcd;
    }
  }
}

}  // namespace
}  // namespace sterild::displays
