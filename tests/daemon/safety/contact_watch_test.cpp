#include "daemon/safety/contact_watch.hpp"

#include "hal/mock/chip.hpp"
#include "hal/mock/manual_clock.hpp"
#include "tests/support/testing.hpp"

namespace sterild {
namespace {

using Reading = safety::ContactWatch::Verdict;

struct ContactWatch : testing::Test {
  Pin pin{4};
  mock::ManualClock clock;
  mock::Chip chip{clock};
  std::unique_ptr<hal::Input> line = chip.request_input(pin, Pull::down, "door");
  safety::ContactWatch door{Level::low, clock.now()};

  Reading read() { return door.read(*line, clock, clock.now(), 25ms).verdict; }
};

TEST_F(ContactWatch, APulseUnderTwoMillisecondsThatIsOverIsCountedAsNoise) {
  chip.pulse(pin, 2ms - 1ns);
  clock.advance(1s);
  EXPECT_EQ(read(), Reading::closed);
  EXPECT_EQ(door.noise_pulses(), 1U);
}

TEST_F(ContactWatch, APulseOfTwoMillisecondsIsAnOpeningThoughItIsOver) {
  chip.pulse(pin, 2ms);
  EXPECT_EQ(read(), Reading::open);
  EXPECT_EQ(read(), Reading::closed);
  EXPECT_EQ(door.noise_pulses(), 0U);
}

TEST_F(ContactWatch, ALineThatStillReadsOpenIsOpenAtOnce) {
  chip.drive(pin, Level::high);
  EXPECT_EQ(read(), Reading::open);
}

TEST_F(ContactWatch, AnOrdinaryClosingIsNeitherNoiseNorAnotherOpening) {
  chip.drive(pin, Level::high, mock::EdgeReport::lost);
  EXPECT_EQ(read(), Reading::open);
  chip.drive(pin, Level::low);
  clock.advance(10ms);
  EXPECT_EQ(read(), Reading::closed);
  EXPECT_EQ(door.noise_pulses(), 0U);
}

TEST_F(ContactWatch, HalfAPulseIsNoiseOnlyWhileItIsProvablyShort) {
  for (const auto level : {Level::low, Level::high}) {
    chip.report(pin, {clock.now() - 1ms, level});
    EXPECT_EQ(read(), Reading::closed);
    chip.report(pin, {clock.now() - 3ms, level});
    EXPECT_EQ(read(), Reading::open);
  }
  EXPECT_EQ(door.noise_pulses(), 2U);
}

TEST_F(ContactWatch, AnEdgeStampedOnAnotherClockIsAnOpening) {
  chip.report(pin, {clock.now() + 1000h, Level::low});
  EXPECT_EQ(read(), Reading::open);
}

TEST_F(ContactWatch, ABurstThatFillsTheKernelsQueueIsAnOpening) {
  for (int pulse = 0; pulse < 7; ++pulse) chip.pulse(pin, 10us);
  EXPECT_EQ(read(), Reading::closed);
  for (int pulse = 0; pulse < 8; ++pulse) chip.pulse(pin, 10us);
  EXPECT_EQ(read(), Reading::open);
}

TEST_F(ContactWatch, AfterAStallHalfAPulseIsAnOpening) {
  clock.advance(25ms + 1ns);
  chip.report(pin, {clock.now() - 1ms, Level::low});
  EXPECT_EQ(read(), Reading::open);
}

}  // namespace
}  // namespace sterild
