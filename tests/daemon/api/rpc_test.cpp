#include "daemon/api/methods.hpp"
#include "tests/support/json.hpp"
#include "tests/support/recording_peer.hpp"
#include "tests/support/scenario.hpp"
#include "tests/support/testing.hpp"

namespace sterild {
namespace {

struct Rpc : testing::Test {
  Rpc() {
    add_cycle_methods(dispatcher, cabinet.cabinet(), cabinet.loop, cabinet.settings);
    add_sim_methods(dispatcher, nullptr, cabinet.cabinet(), cabinet.loop, cabinet.settings);
  }

  // The first line that comes back, or null.
  Json ask(const std::string& line) {
    peer->lines.clear();
    bool done = false;
    dispatcher.handle(line, peer, [&] { done = true; });
    cabinet.after(0s);
    EXPECT_TRUE(done);
    return peer->lines.empty() ? Json() : Json::parse(peer->lines.front());
  }
  Json call(const std::string& method, const std::string& params = "{}") {
    return ask(R"({"jsonrpc":"2.0","id":1,"method":")" + method + R"(","params":)" + params + "}");
  }

  test::Scenario cabinet;
  rpc::Dispatcher dispatcher;
  std::shared_ptr<test::RecordingPeer> peer = std::make_shared<test::RecordingPeer>();
};

TEST_F(Rpc, StartAnswersWithTheReleasedFields) {
  call("start", R"({"duration":"10m"})");
  EXPECT_THAT(
      peer->lines.at(0),
      StartsWith(
          R"({"jsonrpc":"2.0","id":1,"result":{"state":"starting","program":null,"set_ms":600000,"exposed_ms":0,)"
          R"("remaining_ms":600000,"lamp":false,"door":"closed","fault":null,"warnings":[],)"
          R"("displays":[{"name":"front","model":"adm1602k","ok":true}],"cycle":1,"outcome":null,"reason":null,)"
          R"("label":null,"started_at":"2030-01-01T00:00:00Z","lights_in_ms":0,"expires_in_ms":null,)"
          R"("selected_program":"toothbrush","door_noise":0,"simulated":true,"stopping":false)"));
}

TEST_F(Rpc, ACycleStoppedJustShortDoesNotRoundUpToAWholeOne) {
  call("start", R"({"duration":"1s"})");
  cabinet.after(1s - 1us);
  auto status = call("stop")["result"];
  EXPECT_EQ(status["state"], "idle");
  EXPECT_EQ(status["outcome"], "stopped");
  EXPECT_EQ(status["exposed_ms"], 999);
  EXPECT_EQ(status["remaining_ms"], 1);
}

TEST_F(Rpc, EachRefusalHasItsReleasedCode) {
  const auto code = [&](const std::string& method, const std::string& params = "{}") {
    return call(method, params)["error"]["code"];
  };
  EXPECT_EQ(code("start", R"({"duration":"500ms"})"), 5);
  EXPECT_EQ(code("start", R"({"duration":"2h"})"), 6);
  EXPECT_EQ(code("pause"), 7);
  EXPECT_EQ(code("resume"), 8);
  EXPECT_EQ(code("start", R"({"program":"x"})"), 10);
  EXPECT_EQ(code("sim.show"), 12);
  call("start");
  EXPECT_EQ(code("start"), 1);
  cabinet.after(1s).open_door();
  EXPECT_EQ(to_line(call("resume")["error"]),
            R"({"code":2,"message":"the door is open; close it first","data":{"reason":"door_open"}})");
  cabinet.set_broken(Pin{4}, true).after(1s);
  EXPECT_EQ(code("start"), 3);
  EXPECT_EQ(code("ack"), 4);
  cabinet.send(cycle::Shutdown{});
  EXPECT_EQ(code("start"), 9);
}

TEST_F(Rpc, WrongParametersStartNothing) {
  for (const char* params : {R"({"durration":"1s"})", R"({"duration":600})", R"({"duration":"600"})", R"(["quick"])",
                             R"({"program":7})", R"({"label":"a\nb"})"}) {
    EXPECT_EQ(call("start", params)["error"]["code"], -32602) << params;
  }
  EXPECT_EQ(call("start", R"({"duration":"1m","duration":"1s"})")["error"]["code"], -32600);
  EXPECT_EQ(cabinet.status().cycle, std::nullopt);
}

TEST_F(Rpc, WhatIsNotARequestGetsTheStandardErrors) {
  for (const std::string& line :
       {std::string{"{"}, std::string{"\"\xFF\""}, std::string{"1e999"}, std::string{"1\0x", 3}}) {
    EXPECT_EQ(ask(line)["error"]["code"], -32700) << line;
  }
  for (const char* line :
       {"7", "[]", R"({"id":1,"method":"status"})", R"({"jsonrpc":"2.0","id":[],"method":"status"})",
        R"({"jsonrpc":"2.0","method":1})", R"({"jsonrpc":"2.0","id":1,"method":"status","params":3})"}) {
    EXPECT_EQ(ask(line)["error"]["code"], -32600) << line;
  }
  EXPECT_EQ(ask(std::string(30'000, '['))["error"]["code"], -32600);
  EXPECT_EQ(call("strat")["error"]["code"], -32601);
}

TEST_F(Rpc, ANotificationActsAndGetsNoAnswer) {
  EXPECT_EQ(ask(R"({"jsonrpc":"2.0","method":"start"})"), Json());
  EXPECT_EQ(ask(R"([{"jsonrpc":"2.0","method":"nonsense"}])"), Json());
  EXPECT_TRUE(cabinet.lamp());
}

TEST_F(Rpc, ABatchRunsInOrderAndKeepsItsIds) {
  auto answers = ask(R"([{"jsonrpc":"2.0","id":"a","method":"start"},{"jsonrpc":"2.0","method":"stop"},1,)"
                     R"({"jsonrpc":"2.0","id":null,"method":"status"}])");
  ASSERT_EQ(answers.size(), 3U);
  EXPECT_EQ(answers[0]["id"], "a");
  EXPECT_EQ(answers[1]["error"]["code"], -32600);
  EXPECT_EQ(answers[2]["result"]["outcome"], "stopped");
}

TEST_F(Rpc, ASubscriberHearsEachChangeAndEachSecondOnce) {
  call("subscribe");
  call("subscribe");
  peer->lines.clear();
  cabinet.start(3min);
  cabinet.after(4min);
  ASSERT_THAT(peer->lines, SizeIs(2 + 180));
  EXPECT_THAT(peer->lines.back(), StartsWith(R"({"jsonrpc":"2.0","method":"status","params":{"state":"done")"));
}

TEST_F(Rpc, TheSpecificationsCasesOfBadBatchesAndIds) {
  const auto summary = [&](const std::string& line) {
    const auto answer = ask(line);
    std::string all = answer.is_array() ? "batch" : "one";
    for (const auto& each : answer.is_array() ? answer : Json::array({answer})) {
      EXPECT_EQ(each["jsonrpc"], "2.0");
      EXPECT_NE(each.contains("result"), each.contains("error"));
      all += " " + each["id"].dump() + ":" + (each.contains("error") ? each["error"]["code"].dump() : "ok");
    }
    return all;
  };
  EXPECT_EQ(summary("[]"), "one null:-32600");
  EXPECT_EQ(summary("[1]"), "batch null:-32600");
  EXPECT_EQ(summary("[1,2,3]"), "batch null:-32600 null:-32600 null:-32600");
  EXPECT_EQ(summary(R"([{"jsonrpc":"2.0","method":"start","id":"1"},{"jsonrpc":"2.0","method"])"), "one null:-32700");
  EXPECT_EQ(summary(R"({"jsonrpc":"2.0","method":1,"params":"bar"})"), "one null:-32600");
  EXPECT_EQ(summary(R"({"jsonrpc":"2.0","method":"rpc.x","id":"1"})"), R"(one "1":-32601)");
  EXPECT_EQ(summary(R"({"jsonrpc":"2.0","method":"status","params":[],"id":-1.5})"), "one -1.5:ok");
  EXPECT_EQ(cabinet.status().cycle, std::nullopt);
}

TEST_F(Rpc, EachLimitIsNamedInItsRefusal) {
  const auto repeated = [](int count, const std::function<std::string(int)>& item) {
    std::string all;
    for (int index = 0; index < count; ++index) all += (index == 0 ? "" : ",") + item(index);
    return all;
  };
  const auto message = [&](const std::string& line) { return ask(line)["error"]["message"].get<std::string>(); };
  EXPECT_THAT(message(std::string(17, '[') + std::string(17, ']')), HasSubstr("16 deep"));
  EXPECT_THAT(message("[" + repeated(65, [](int) { return "1"; }) + "]"), HasSubstr("1 to 64 requests"));
  EXPECT_THAT(message("[" + repeated(20'000, [](int) { return "{}"; }) + "]"), HasSubstr("4096 values"));
  EXPECT_THAT(message("{" + repeated(65, [](int key) { return '"' + std::to_string(key) + "\":0"; }) + "}"),
              HasSubstr("an object 64"));

  dispatcher.add(protocol::Method<protocol::NoParameters, std::string>{"long"},
                 [](auto /*none*/, const auto& asked) { asked.succeed(std::string(100'000, 'x')); });
  auto answers = ask("[" + repeated(64, [](int) { return R"({"jsonrpc":"2.0","id":1,"method":"long"})"; }) + "]");
  EXPECT_TRUE(answers[2].contains("result"));
  EXPECT_THAT(answers[3]["error"]["message"].get<std::string>(),
              HasSubstr("not run: a batch's answers may be 256 KiB"));
  EXPECT_EQ(answers.size(), 64U);
}

TEST_F(Rpc, ASubscriberGetsAFloodOfStatusesAtABoundedRateAndMissesNeitherAnEndingNorTheLatest) {
  ask(R"({"jsonrpc":"2.0","id":1,"method":"subscribe"})");
  cabinet.start(1min);
  for (int change = 0; change < 2500; ++change) {
    cabinet.cabinet().set_warning("flood", std::to_string(change));
    if (change == 1000) cabinet.send(cycle::Stop{}), cabinet.start(1min);
  }
  cabinet.after(100ms);
  EXPECT_LT(peer->lines.size(), 30U);
  EXPECT_THAT(peer->lines, Contains(HasSubstr(R"("outcome":"stopped")")));
  EXPECT_THAT(peer->lines.back(), HasSubstr(R"("message":"2499")"));
}

}  // namespace
}  // namespace sterild
