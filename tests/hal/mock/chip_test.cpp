#include "hal/linux/system_clock.hpp"
#include "hal/mock/line_record.hpp"
#include "hal/mock/manual_clock.hpp"
#include "hal/switch.hpp"
#include "hal/wakeup.hpp"
#include "tests/support/testing.hpp"

namespace sterild {
namespace {

struct MockChip : testing::Test {
  mock::ManualClock clock;
  mock::Chip chip{clock};
  Pin pin{17};
};

TEST_F(MockChip, ABusyPinNamesItsHolderUntilItIsReleased) {
  auto held = chip.request_outputs({pin, Level::low}, "relay", {});
  const auto request = [&] { return chip.request_input(pin, Pull::up, "door"); };
  EXPECT_THAT(error_of(request), HasSubstr("GPIO17 for the door: it is held by \"relay\""));
  held.reset();
  EXPECT_EQ(error_of(request), "no error");
}

TEST_F(MockChip, AReleasedOutputStaysDrivenButASwitchGoesOff) {
  chip.request_outputs({pin, Level::high}, "bare", {}).reset();
  EXPECT_EQ(chip.level(pin), Level::high);
  {
    hal::Switch relay{chip, {pin, Level::high}, "relay"};
    ASSERT_FALSE(relay.set(true));
  }
  EXPECT_EQ(chip.level(pin), Level::low);
}

TEST_F(MockChip, AnUndrivenInputFollowsItsPull) {
  EXPECT_EQ(chip.request_input(pin, Pull::up, "a")->read(), Level::high);
  EXPECT_EQ(chip.request_input(pin, Pull::down, "a")->read(), Level::low);
}

TEST_F(MockChip, AnEdgeWakesAWaiterAndCarriesItsTime) {
  const auto input = chip.request_input(pin, Pull::up, "door");
  const auto readable = [&] { return hal::wait_for_input({input->fd()}, Instant{}).test(0); };
  EXPECT_FALSE(readable());
  chip.drive(pin, Level::low);
  EXPECT_TRUE(readable());

  hal::EdgeBuffer buffer;
  ASSERT_EQ(input->take_edges(buffer)->size(), 1U);
  EXPECT_EQ(buffer[0].at, clock.now());
  EXPECT_EQ(buffer[0].level, Level::low);
  EXPECT_FALSE(readable());
}

TEST_F(MockChip, TheLineRecordAddsUpTimeAtTheActiveLevel) {
  mock::LineRecord record{chip, Levels::mask(pin)};
  hal::Switch relay{chip, {pin, Level::low}, "relay"};
  for (const bool on : {true, true, false, true, false}) {
    ASSERT_FALSE(relay.set(on));
    clock.advance(1s);
  }
  mock::OnTime time{{pin, Level::low}};
  time.add(record.take());
  EXPECT_EQ(time.total(), 3s);
  EXPECT_EQ(time.starts(), 2U);
}

TEST(SystemClock, NeverReturnsFromAWaitEarly) {
  hal::SystemClock clock;
  for (const Duration wait : {Duration{500ns}, Duration{60us}, Duration{2ms}}) {
    const auto deadline = clock.now() + wait;
    clock.wait_until(deadline);
    EXPECT_GE(clock.now(), deadline);
  }
}

}  // namespace
}  // namespace sterild
