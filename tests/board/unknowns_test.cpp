// What the real daemon can't read, or can read only now and then.

#include <fstream>

#include "daemon/records/database.hpp"
#include "tests/board/board_fixture.hpp"

namespace sterild::test {
namespace {

struct Unknowns : BoardFixture {
  void weld_relay() {
    power_up(std::string{with_sense} + ", afterglow: 100ms");
    board.relay_is_welded = true;
    ASSERT_TRUE(reaches("fault"));
  }
  void expect_the_alarm() const {
    EXPECT_THAT(ctl({"ack"}).err, HasSubstr("cause remains"));
    EXPECT_EQ(json({"status"})["lamp"], true);
    EXPECT_THAT(ctl({"metrics"}).out, HasSubstr("\nsterild_lamp_on 1\n"));
  }

  void latch_a_dark_lamp() {
    power_up(std::string{with_sense} + ", strike_time: 100ms");
    board.lamp_is_dead = true;
    EXPECT_EQ(ctl({"start", "--wait"}).code, 1);
    board.lamp_is_dead = false;
  }
  void expect_the_latch() const {
    EXPECT_THAT(ctl({"start"}).err, HasSubstr("a fault is latched"));
    EXPECT_EQ(board.relay_starts, 1);
  }

  std::string records = scratch.path("state/records.db");
};

TEST_F(Unknowns, AWeldedRelayCannotBeAcknowledgedAfterARestart) {
  weld_relay();
  shut_down();
  power_up(std::string{with_sense} + ", afterglow: 1m");
  expect_the_alarm();
  board.relay_is_welded = false;
  EXPECT_TRUE(eventually([&] { return ctl({"ack"}).code == 0; }));
}

TEST_F(Unknowns, ASenseLineThatFailsEndsNoAlarm) {
  weld_relay();
  board.sense_is_broken = true;
  ASSERT_TRUE(warns_of("sense"));
  std::this_thread::sleep_for(500ms);
  expect_the_alarm();
}

TEST_F(Unknowns, ASenseLineThatPulsesWithTheMainsShowsAWeldedRelayAtEveryPhase) {
  board.sense_pulses = true;
  weld_relay();
  for (int attempt = 0; attempt < 30; ++attempt) expect_the_alarm();
}

TEST_F(Unknowns, ALatchHoldsWhileTheRecordsAreLocked) {
  latch_a_dark_lamp();
  shut_down();
  records::Database holder{records};
  holder.script("BEGIN EXCLUSIVE");
  power_up();
  expect_the_latch();
  holder.script("COMMIT");
}

TEST_F(Unknowns, ALatchOutlivesADamagedPageThatOnlyAReadMeets) {
  latch_a_dark_lamp();
  shut_down();
  const auto number = [&](const char* sql) { return records::Database{records}.value<std::int64_t>(sql).value(); };
  const auto place =
      (number("SELECT rootpage FROM sqlite_schema WHERE name = 'samples'") - 1) * number("PRAGMA page_size");
  std::fstream{records, std::ios::in | std::ios::out}.seekp(place) << std::string(100, '\xFF');
  power_up();
  ctl({"report", "1"});
  EXPECT_THAT(ctl({"status"}).out, HasSubstr("the records were damaged"));
  shut_down();
  power_up();
  expect_the_latch();
}

TEST_F(Unknowns, RecordsOfLengthZeroAreReportedAndMakeTheLampNoYounger) {
  power_up();
  json({"start", "--duration", "1s", "--wait"});
  shut_down();
  scratch.write("state/records.db", "");
  power_up();
  EXPECT_GE(json({"lamp"})["hours"].get<double>() * 3600, 1);
  EXPECT_THAT(ctl({"status"}).out, HasSubstr("found empty"));
}

TEST_F(Unknowns, ADamagedSafetyStateIsAFaultWithARemedy) {
  latch_a_dark_lamp();
  shut_down();
  scratch.write("state/safety.json", std::string(300, '\0'));
  power_up();
  expect_the_latch();
  EXPECT_THAT(ctl({"status"}).out, AllOf(HasSubstr("safety.json is lost"), HasSubstr("run `sterilctl ack`")));
  EXPECT_EQ(json({"lamp"})["hours"], nullptr);
  EXPECT_EQ(json({"lamp", "replace", "--hours", "1200"})["hours"], 1200);
}

TEST_F(Unknowns, SafeOffGoesByNoNoteThatAFullDiskHasLeftOutdated) {
  launch(command("", "low"));
  shut_down();
  ASSERT_TRUE(board.relay_is_on) << "the wrong `active` lights the lamp";
  launch(Arguments{"prlimit", "--fsize=16"} + command());  // which leaves the stand-in kernel its few bytes
  shut_down();
  ASSERT_FALSE(board.relay_is_on);
  EXPECT_EQ(run(command() + Arguments{"--safe-off"}).code, 0);
  EXPECT_FALSE(board.relay_is_on);
}

}  // namespace
}  // namespace sterild::test
