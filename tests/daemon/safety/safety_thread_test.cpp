#include "daemon/safety/safety_thread.hpp"

#include "hal/linux/system_clock.hpp"
#include "hal/mock/chip.hpp"
#include "tests/support/scratch.hpp"
#include "tests/support/testing.hpp"

// Label: threads

namespace sterild {
namespace {

// The real thread, with nobody reading its reports.
struct SafetyThread : testing::Test {
  void SetUp() override {
    ASSERT_TRUE(link.send({cycle::Start{1h}}));
    ASSERT_TRUE(test::eventually([&] { return lamp(); }));
  }
  bool lamp() const { return chip.level(wiring.relays.front().pin) == Level::high; }

  hal::SystemClock clock;
  mock::Chip chip{clock};
  safety::Wiring wiring{{OutputLine{Pin{17}, Level::high}}, {{InputLine{Pin{4}, Level::low, Pull::down}}}};
  safety::Link link;
  safety::Interlock interlock{chip, clock, wiring, {.min_off = 0s}, link};
  hal::Wakeup stop_signal;
  std::optional<safety::SafetyThread> thread{std::in_place, interlock, link, stop_signal.fd()};
};

TEST_F(SafetyThread, AnswersTheDoorByItself) {
  chip.drive(wiring.door()->pin, Level::high);
  EXPECT_TRUE(test::eventually([&] { return !lamp(); }));
}

TEST_F(SafetyThread, AnswersAStopSignalByItself) {
  stop_signal.signal();
  EXPECT_TRUE(test::eventually([&] { return !lamp(); }));
}

TEST_F(SafetyThread, EndsWithTheLampOff) {
  thread.reset();
  EXPECT_FALSE(lamp());
}

}  // namespace
}  // namespace sterild
