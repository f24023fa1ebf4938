#include "daemon/safety/interlock.hpp"

#include "hal/mock/chip.hpp"
#include "hal/mock/manual_clock.hpp"
#include "tests/support/testing.hpp"

namespace sterild::safety {
namespace {

struct InterlockAlone : testing::Test {
  static constexpr Pin relay{17};
  static constexpr Pin sense{6};

  InterlockAlone() {
    for (int look = 0; look < 50; ++look) clock.wait_until(interlock.service());
  }

  mock::ManualClock clock;
  mock::Chip chip{clock};
  Link link;
  Interlock interlock{
      chip,
      clock,
      {.relays = {{relay, Level::high}}, .sense = InputLine{.pin = sense, .active = Level::high, .pull = Pull::down}},
      {.min_off = 0s, .witness = cycle::Witness::line},
      link};
};

TEST_F(InterlockAlone, WatchesASenseLineCloselyOnceItHasHadEdges) {
  EXPECT_EQ(interlock.service() - clock.now(), Interlock::dark_poll);
  chip.pulse(sense, 100us);
  EXPECT_EQ(interlock.service() - clock.now(), cycle::sense_line.period);
}

TEST_F(InterlockAlone, PutsTheLampOffThoughNoReportFindsRoom) {
  ASSERT_TRUE(link.send({cycle::Start{1min}}));
  interlock.service();
  ASSERT_EQ(chip.level(relay), Level::high);
  for (int query = 0; query < 1000; ++query) {
    ASSERT_TRUE(link.send({cycle::Query{}}));
    interlock.service();
  }
  ASSERT_TRUE(link.send({cycle::Stop{}}));
  interlock.service();
  EXPECT_EQ(chip.level(relay), Level::low);
}

}  // namespace
}  // namespace sterild::safety
