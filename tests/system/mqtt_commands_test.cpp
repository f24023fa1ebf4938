#include <thread>

#include "daemon/gateway/mqtt/command_topic.hpp"
#include "tests/system/mqtt_fixture.hpp"

// Label: threads

namespace sterild::test {
namespace {

struct MqttCommands : Mqtt {
  // The verdict of the reply to what `send` causes.
  std::string verdict_after(const std::function<void()>& send) {
    const auto before = heard.all(topic("reply")).size();
    send();
    if (!eventually([&] { return heard.all(topic("reply")).size() > before; })) return "no reply";
    return verdict_in(heard.last(topic("reply")));
  }
  std::string command(const std::string& payload, bool is_retained = false) {
    return verdict_after([&] { broker.publish(topic("command"), payload, is_retained); });
  }
  void arm() {
    json({"arm"});
    ASSERT_TRUE(status_has(R"("remote_refusal":null)"));
  }
  // A starved machine may make a start stale, and its sender then asks again.
  bool accepts(const std::string& method) {
    std::string verdict;
    return eventually([&] { return (verdict = command(request(method))) != "stale"; }) && verdict == "accepted";
  }
  [[nodiscard]] int lightings() const { return json({"sim", "show"})["relay"]["starts"]; }
};

TEST_F(MqttCommands, AreOffUnlessAskedFor) {
  go_online();
  arm();
  broker.publish(topic("command"), request("start"));
  // The broker sends in order, so the gateway has heard all that it will hear once it has put this right.
  broker.publish(topic("availability"), "offline");
  ASSERT_TRUE(eventually([&] { return heard.all(topic("availability")).size() >= 3; }));
  ASSERT_TRUE(becomes("online"));
  EXPECT_EQ(json({"status"})["state"], "idle");
  EXPECT_THAT(heard.all(topic("reply")), IsEmpty());
}

TEST_F(MqttCommands, AStartNeedsAnArmingWhichItUsesUp) {
  go_online("commands: true");
  EXPECT_EQ(command(request("start")), "not_armed");
  EXPECT_EQ(command(request("arm")), "not_allowed");
  arm();
  ASSERT_TRUE(accepts("start"));
  ASSERT_TRUE(reaches("running"));
  EXPECT_EQ(command(request("pause")), "accepted");
  EXPECT_EQ(command(request("resume")), "not_armed");
  ASSERT_TRUE(status_has(R"("state":"paused")"));
  arm();
  ASSERT_TRUE(accepts("resume"));
  EXPECT_EQ(command(request("stop")), "accepted");
  EXPECT_FALSE(lamp());
  EXPECT_EQ(command(request("start")), "not_armed") << "the same message, delivered again";
  EXPECT_EQ(json({"history"})["cycles"][0]["started_by"], "mqtt");
}

TEST_F(MqttCommands, ARetainedStartNeverActsOnAnArmedCabinet) {
  go_online("commands: true");
  arm();
  EXPECT_EQ(command(request("start"), true), "stale");
  for (const bool restarts_broker : {false, true}) {
    const auto greetings = heard.all(topic("id/" + id)).size();
    restarts_broker ? broker.start() : web->start();
    ASSERT_TRUE(eventually([&] { return heard.all(topic("id/" + id)).size() > greetings; }));
    EXPECT_EQ(command(request("pause", R"({"nonsense":1})")), "invalid_params") << "this follows any retained one";
    EXPECT_THAT(broker.retained(topic("command")), HasSubstr("start"));
    EXPECT_GT(json({"status"})["armed_for_ms"], 0);
  }
  EXPECT_EQ(lightings(), 0);

  light();
  json({"pause"});
  ASSERT_TRUE(status_has(R"("state":"paused")"));
  arm();
  EXPECT_EQ(command(request("resume"), true), "stale");
  EXPECT_EQ(json({"status"})["state"], "paused");
}

TEST_F(MqttCommands, AStartThatWasSentWhileTheGatewayWasAwayIsNeverDelivered) {
  go_online("commands: true", {"remote: {start: always}"});
  web->process->signal(SIGKILL);
  ASSERT_TRUE(becomes("offline"));
  broker.publish(topic("command"), request("start"));
  web->start();
  ASSERT_TRUE(becomes("online"));
  EXPECT_EQ(command(request("info")), "accepted");
  EXPECT_THAT(heard.all(topic("reply")), SizeIs(1));
  EXPECT_EQ(json({"status"})["state"], "idle");
}

TEST_F(MqttCommands, AStartThatWaitedForTheArmingDoesNotUseIt) {
  go_online("commands: true");
  EXPECT_THAT(verdict_after([&] {
                web->process->signal(SIGSTOP);
                broker.publish(topic("command"), request("start"));
                json({"arm"});
                web->process->signal(SIGCONT);
              }),
              testing::AnyOf("stale", "not_armed"));
  EXPECT_EQ(lightings(), 0);
  EXPECT_GT(json({"status"})["armed_for_ms"], 0);
}

TEST_F(MqttCommands, AStartThatIsLateIsRefusedEvenWhereNoArmingIsNeededButALateStopActs) {
  go_online("commands: true", {"remote: {start: always}"});
  const auto late = [&](const std::string& method) {
    return verdict_after([&] {
      web->process->signal(SIGSTOP);
      broker.publish(topic("command"), request(method));
      std::this_thread::sleep_for(gateway::mqtt::CommandTopic::oldest_start);
      web->process->signal(SIGCONT);
    });
  };
  EXPECT_EQ(late("start"), "stale");
  EXPECT_EQ(lightings(), 0);
  ASSERT_TRUE(accepts("start"));
  ASSERT_TRUE(reaches("running"));
  EXPECT_EQ(late("stop"), "accepted");
  EXPECT_FALSE(lamp());
}

TEST_F(MqttCommands, AMalformedOneGetsAnError) {
  go_online("commands: true");
  for (const auto& [payload, reason] :
       std::vector<std::pair<std::string, std::string>>{{"start", "parse_error"},
                                                        {"", "parse_error"},
                                                        {std::string{"\xFF\0{", 3}, "parse_error"},
                                                        {R"({"method":"start"})", "invalid_request"},
                                                        {'[' + request("stop") + ']', "invalid_request"},
                                                        {request("stop") + std::string(20000, ' '), "invalid_request"},
                                                        {request("subscribe"), "not_allowed"},
                                                        {request("history", R"({"limit":"all"})"), "invalid_params"}}) {
    EXPECT_EQ(command(payload), reason) << payload.substr(0, 80);
  }
  stop_daemon();
  EXPECT_EQ(command(request("stop")), "unreachable");
}

}  // namespace
}  // namespace sterild::test
