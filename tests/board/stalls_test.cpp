// The real daemon is stopped with SIGSTOP while the cabinet goes on.

#include "tests/board/board_fixture.hpp"

namespace sterild::test {
namespace {

struct Stalls : BoardFixture {
  static Duration exposed(const Json& cycle) { return 1ms * cycle["exposed_ms"].get<long>(); }
};

TEST_F(Stalls, ADoorThatOpensJustAfterItWasReadGivesNoExposure) {
  power_up();
  light_for("2s");
  board.stop_after_door_is_read = true;
  const auto closed_for = await_stall();
  move_door(true);
  wake_after(2100ms);
  const auto status = when_dark();
  EXPECT_EQ(status["state"], "paused");
  EXPECT_LE(exposed(status), closed_for);
}

TEST_F(Stalls, ALampThatGoesDarkAsOneBeginsCompletesNoCycle) {
  power_up(with_sense);
  light_for("1500ms");
  ASSERT_TRUE(eventually([&] { return exposed(json({"status"})) > 20ms; }));  // so the lamp has been seen to ignite
  const auto lit_for = stall();
  board.lamp_is_dead = true;
  wake_after(1500ms);
  const auto status = when_dark();
  EXPECT_EQ(status["outcome"], "fault");
  EXPECT_LE(exposed(status), lit_for);
}

TEST_F(Stalls, TimeAfterTheHeartbeatCircuitCutTheLampIsNotRecorded) {
  power_up(", heartbeat: {pin: 27, hold: 1s}");
  light_for("1m");
  const auto beating_for = stall();
  wake_after(2s);
  EXPECT_EQ(when_dark()["fault"]["code"], "heartbeat_failed");
  EXPECT_LE(exposed(json({"history"})["cycles"][0]), beating_for + 1s);
}

TEST_F(Stalls, RelayTimeWithTheDoorOpenCountsInFullAndIsRecorded) {
  power_up(", max_on: 2s");
  light_for("2s");
  stall();
  move_door(true);
  wake_after(2300ms);
  EXPECT_EQ(when_dark()["reason"], "max_on");
  move_door(false);
  EXPECT_TRUE(eventually([&] { return json({"status"})["door"] == "closed"; }));
  EXPECT_EQ(ctl({"resume"}).code, 1);
  ctl({"stop"});

  const auto on_ms = board.on_time.load() / 1ms;
  EXPECT_GE(json({"history"})["cycles"][0].value("relay_ms", 0), on_ms);
  EXPECT_GE(json({"lamp"})["hours"].get<double>() * 3'600'000, static_cast<double>(on_ms));
  const RawClient client{socket};
  client.send(request("events"));
  EXPECT_THAT(client.read_line(), HasSubstr("the relay was on with the door open"));
}

TEST_F(Stalls, AStartThatWaitedWhileTheDoorMovedLightsNothing) {
  power_up();
  const RawClient connected{socket};
  for (const auto length : {0ms, 1000ms}) {
    stall();
    connected.send(request("start"));
    RawClient{socket}.send(request("start"));
    RawClient{socket}.send(request("press", R"({"button":"start"})"));
    move_door(true);
    std::this_thread::sleep_for(10ms);
    move_door(false);
    wake_after(length);
    EXPECT_THAT(connected.read_line(), HasSubstr(R"("error")"));
    EXPECT_TRUE(eventually([&] { return json({"status"})["door"] == "closed"; }));
    EXPECT_EQ(json({"status"})["cycle"], nullptr);
  }
  EXPECT_EQ(board.relay_starts, 0);
}

TEST_F(Stalls, AStartThatWaitedThroughALongOneIsRefusedThoughNoEdgeCame) {
  power_up();
  stall();
  const RawClient client{socket};
  client.send(request("start"));
  wake_after(1s);
  EXPECT_THAT(client.read_line(), HasSubstr(R"("reason":"stale")"));
  client.send(request("start"));
  EXPECT_THAT(client.read_line(), HasSubstr(R"("state":"starting")"));
}

TEST_F(Stalls, AStopThatWaitedStillActs) {
  power_up();
  light_for("1m");
  stall();
  RawClient{socket}.send(request("stop"));
  wake_after(1s);
  EXPECT_EQ(when_dark()["outcome"], "stopped");
}

TEST_F(Stalls, WithoutOneAClientMayStartACycleAndLeaveAtOnce) {
  power_up();
  move_door(true);
  ASSERT_TRUE(eventually([&] { return json({"status"})["door"] == "open"; }));
  move_door(false);
  ASSERT_TRUE(eventually([&] { return json({"status"})["door"] == "closed"; }));
  RawClient{socket}.send(request("start"));
  EXPECT_TRUE(eventually([&] { return board.relay_starts == 1; }));
}

}  // namespace
}  // namespace sterild::test
