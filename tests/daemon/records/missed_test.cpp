// Scheduled runs that are refused, and the clocks that allow them.

#include "daemon/cabinet/presenter.hpp"
#include "tests/support/scratch.hpp"
#include "tests/support/testing.hpp"
#include "tests/support/whole_cabinet.hpp"

namespace sterild::records {
namespace {

struct ScheduledRun : testing::Test {
  ScheduledRun() { boot(); }
  void boot() {
    cabinet.emplace(scratch.path("records.db"),
                    std::vector<std::string>{"programs: {short: {duration: 1s}, night: {duration: 2s}}"});
  }
  std::string run() { return cabinet->start({.program = "night", .due = cabinet->loop.clock().wall()}); }
  void miss() {
    cabinet->open_door().after(1s);
    ASSERT_EQ(run(), "door_open");
    cabinet->close_door().after(1s);
  }
  std::string headline() { return glance_at(cabinet->after(100ms).status()).headline; }

  test::Scratch scratch;
  std::optional<test::WholeCabinet> cabinet;
};

TEST_F(ScheduledRun, ThatIsRefusedIsRecordedAndHidesYesterdaysDoneUntilItIsAcknowledged) {
  ASSERT_EQ(run(), "accepted");
  cabinet->after(5s);
  ASSERT_EQ(headline(), "done");
  miss();
  EXPECT_EQ(cabinet->events()[0]["kind"], "missed");
  EXPECT_THAT(cabinet->events()[0]["detail"].get<std::string>(), StartsWith("door_open: night: the door is open"));
  EXPECT_THAT(cabinet->after(24h).lcd()[0], HasSubstr("MISSED"));

  const auto events = cabinet->events().size();
  boot();
  EXPECT_EQ(headline(), "missed");
  EXPECT_EQ(cabinet->status().missed->reason, "door_open");
  EXPECT_EQ(cabinet->events().size(), events) << "it is recorded once";
  cabinet->press_start(3s);
  EXPECT_EQ(headline(), "ready");
  EXPECT_EQ(cabinet->events()[0]["detail"], "missed run");
  EXPECT_EQ(cabinet->events()[0]["means"], "button");
  boot();
  EXPECT_EQ(headline(), "ready");
}

TEST_F(ScheduledRun, ThatWasMissedOutlastsWhateverHasHiddenIt) {
  miss();
  ASSERT_EQ(run(), "accepted");
  EXPECT_EQ((cabinet->after(5s), headline()), "done");
  cabinet->send(cycle::Ack{});
  EXPECT_EQ(headline(), "missed");
  cabinet->start(1min);
  cabinet->send(cycle::Stop{});
  EXPECT_EQ(headline(), "not_finished");
  cabinet->send(cycle::Ack{});
  EXPECT_EQ(headline(), "missed");
  cabinet->after(2s).press_start().after(500ms);
  EXPECT_TRUE(cabinet->lamp());
  EXPECT_FALSE(cabinet->status().missed) << "whoever pressed START has seen it";
}

TEST_F(ScheduledRun, IsWhatStartRunsAndNeitherALesserMissNorARefusedPressHidesIt) {
  miss();
  cabinet->open_door().after(1s);
  EXPECT_EQ(cabinet->start({.program = "short", .due = cabinet->loop.clock().wall()}), "door_open");
  cabinet->press_start().after(1s);
  EXPECT_THAT(cabinet->events()[0]["detail"].get<std::string>(), StartsWith("door_open: short: "));
  boot();
  EXPECT_THAT(cabinet->status().missed.value().message, StartsWith("night: "));
  cabinet->after(2s).press_start().after(5s);
  EXPECT_EQ(cabinet->cycles()[0]["program"], "night");
  EXPECT_FALSE(cabinet->status().missed);
}

TEST_F(ScheduledRun, ThatMeetsAnotherCycleIsShownAfterThatOnesResult) {
  cabinet->start(3s);
  EXPECT_EQ(run(), "busy");
  EXPECT_EQ((cabinet->after(5s), headline()), "done");
  cabinet->send(cycle::Ack{});
  EXPECT_EQ(headline(), "missed");
}

TEST_F(ScheduledRun, NeedsATimeServerOrAHardwareClockAndTheRecordSaysWhich) {
  auto& clock = cabinet->loop.manual_clock();
  clock.synchronised = false;
  EXPECT_EQ(run(), "clock_not_synchronised");
  cabinet->start(1s);
  cabinet->after(3s);
  clock.synchronised = true;
  for (const auto source : {hal::TimeSource::rtc, hal::TimeSource::server}) {
    clock.kept_by = source;
    EXPECT_EQ(run(), "accepted");
    cabinet->after(5s);
  }
  std::vector<std::tuple<std::string, bool, bool>> dated;
  for (const auto& cycle : cabinet->cycles())
    dated.emplace_back(cycle["clock"], cycle["clock_synchronised"], cycle["scheduled_for"].is_string());
  EXPECT_THAT(dated, ElementsAre(std::tuple{"server", true, true}, std::tuple{"rtc", true, true},
                                 std::tuple{"none", false, false}));
}

}  // namespace
}  // namespace sterild::records
