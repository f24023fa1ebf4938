#include "tests/support/lcd_rig.hpp"
#include "tests/support/testing.hpp"

namespace sterild::hd44780 {
namespace {

constexpr Pin rs{16};
constexpr Pin e{12};
constexpr std::array<Pin, 4> data{{{23}, {24}, {25}, {26}}};

Levels nibble(unsigned value) { return displays::spread(data, value); }

// Starts the chip by hand, as the datasheet has it.
struct Hd44780Model : testing::Test {
  Hd44780Model() {
    wave.wait(50ms);
    for (const unsigned value : {3U, 3U, 3U, 2U}) strobe(value).wait(5ms);
    for (const unsigned instruction : {0x28U, 0x0CU, 0x01U, 0x06U}) send(Level::low, instruction).wait(3ms);
  }

  test::Waveform& strobe(unsigned value) {
    return wave.set(nibble(value).with(e, Level::high), 500ns).set({e, Level::low}, 500ns);
  }

  test::Waveform& send(Level target, unsigned byte) {
    wave.set({rs, target}, 100ns);
    strobe(byte >> 4U);
    return strobe(byte);
  }
  void command(unsigned byte) { send(Level::low, byte).wait(3ms); }
  void write(std::string_view codes) {
    for (const char code : codes) send(Level::high, static_cast<unsigned char>(code)).wait(62us);
  }
  std::u32string row(std::size_t index) const { return wave.model->glass().lines[index]; }

  displays::Lcd lcd{hd44780::Config{rs, e, {data.begin(), data.end()}}};
  test::Waveform wave{lcd};
};

TEST_F(Hd44780Model, DecodesARightWaveform) {
  write("Hi\x5C\xDF");
  command(0xC2);
  write("x");
  EXPECT_EQ(row(0), U"Hi¥°            ");
  EXPECT_EQ(row(1), U"  x             ");
  EXPECT_THAT(wave.violations(), IsEmpty());
}

TEST_F(Hd44780Model, DrawsFromCgram) {
  command(0x48);
  write(std::string(8, '\x18'));
  command(0x80);
  write("\x01\x09");
  EXPECT_EQ(row(0).substr(0, 2), U"▍▍");
  EXPECT_TRUE(wave.model->glass().dots.at({1, 7}));
  EXPECT_FALSE(wave.model->glass().dots.at({2, 7}));
}

TEST_F(Hd44780Model, FollowsEntryModeShiftAndDisplayOff) {
  command(0x04);
  command(0x83);
  write("abc");
  EXPECT_EQ(row(0).substr(0, 4), U" cba");
  command(0x18);
  EXPECT_EQ(row(0).substr(0, 4), U"cba ");
  command(0x08);
  EXPECT_EQ(row(0).substr(0, 4), U"    ");
}

TEST_F(Hd44780Model, ALostNibbleGarblesWhatFollows) {
  wave.set({rs, Level::high}, 100ns);
  strobe(4).wait(1ms);
  wave.wait(1ms);
  strobe(4).wait(1ms);
  strobe(2).wait(1ms);
  EXPECT_EQ(row(0).substr(0, 2), U"D ");
}

TEST_F(Hd44780Model, CatchesAWriteAtTheTypicalRatherThanTheSlowestTime) {
  send(Level::high, 'a').wait(43us);
  send(Level::high, 'b');
  EXPECT_THAT(wave.violations(), Contains("written to while busy"));
  EXPECT_EQ(row(0).substr(0, 2), U"a ");
}

TEST_F(Hd44780Model, CatchesAWriteTooSoonAfterClear) {
  send(Level::low, 0x01).wait(2ms);
  strobe(0);
  EXPECT_THAT(wave.violations(), ElementsAre("written to while busy"));
}

TEST_F(Hd44780Model, CatchesRsSharingAWriteWithERising) {
  wave.set(Levels{rs, Level::high}.with(e, Level::high), 500ns);
  EXPECT_THAT(wave.violations(), ElementsAre(StartsWith("address set-up")));
}

TEST_F(Hd44780Model, CatchesRsChangingWhileEIsHigh) {
  wave.set({e, Level::high}, 500ns).set({rs, Level::high}, 500ns);
  EXPECT_THAT(wave.violations(), ElementsAre("the address changed while E was high"));
}

TEST_F(Hd44780Model, CatchesDataSharingAWriteWithEFalling) {
  wave.set({e, Level::high}, 500ns).set(nibble(9).with(e, Level::low), 500ns);
  EXPECT_THAT(wave.violations(), ElementsAre(StartsWith("data set-up"), StartsWith("hold")));
}

TEST_F(Hd44780Model, CatchesShortPulses) {
  wave.set({e, Level::high}, 449ns).set({e, Level::low}, 449ns).set({e, Level::high}, 1us);
  EXPECT_THAT(wave.violations(), ElementsAre("E high: 449 ns, needs 450 ns", "E low: 449 ns, needs 450 ns",
                                             "E cycle: 898 ns, needs 1000 ns"));
}

TEST_F(Hd44780Model, CatchesAHastyStart) {
  test::Waveform hasty{lcd};
  hasty.wait(10ms).set(nibble(3).with(e, Level::high), 1us).set({e, Level::low}, 1ms);
  hasty.set({e, Level::high}, 1us).set({e, Level::low}, 1ms);
  EXPECT_THAT(hasty.violations(),
              AllOf(Contains(StartsWith("wait after power-on")), Contains("written to while busy")));
}

}  // namespace
}  // namespace sterild::hd44780
