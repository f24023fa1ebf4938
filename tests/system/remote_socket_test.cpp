#include <regex>

#include "daemon/api/server.hpp"
#include "tests/system/gateway_fixture.hpp"

// Label: threads

namespace sterild::test {
namespace {

struct RemoteSocket : GatewayFixture {
  static std::string verdict_on(const std::string& path, const std::string& line) {
    const RawClient client{path};
    client.send(line);
    return verdict_in(client.read_line());
  }
  [[nodiscard]] std::string ask(const std::string& method, const std::string& params = "{}") const {
    return verdict_on(remote, request(method, params));
  }
  static std::string start_by(const std::string& voucher) {
    return R"({"jsonrpc":"2.0","id":1,"method":"start","params":{"duration":"1s"},"by":)" + voucher + "}\n";
  }
};

TEST_F(RemoteSocket, OfAllMethodsOnlyTheListedOnesWork) {
  boot_remote();
  const std::set<std::string> listed{"info", "status",    "subscribe", "programs", "history",    "cycle", "events",
                                     "lamp", "metrics",   "panel",     "stop",     "pause",      "start", "resume",
                                     "dose", "dose.plan", "next",      "settings", "checkpoint", "verify"};
  // The daemon can serve only what is declared there, so a new method is tried here without anyone adding it.
  const auto source = read_file(STERILD_SOURCE_DIR "/daemon/protocol/methods.hpp");
  const std::regex declaration{R"re(> \w+\{"([a-z.]+)")re"};
  std::set<std::string> working;
  int refused = 0;
  for (std::sregex_iterator found{source.begin(), source.end(), declaration}; found != std::sregex_iterator{};
       ++found) {
    const std::string method = (*found)[1];
    const auto verdict = ask(method);
    EXPECT_NE(verdict, "method_not_found") << method;
    if (method.starts_with("sim.")) {
      EXPECT_NE(verdict, "not_allowed") << method;
    } else {
      verdict == "not_allowed" ? void(++refused) : void(working.insert(method));
    }
  }
  EXPECT_EQ(working, listed);
  EXPECT_GE(refused, 14);
  EXPECT_EQ(json({"sim", "show"})["relay"]["starts"], 0);
}

TEST_F(RemoteSocket, NeitherABatchNorANotificationGetsRoundTheList) {
  boot_remote();
  const RawClient client{remote};
  client.send(R"([{"jsonrpc":"2.0","method":"arm"},{"jsonrpc":"2.0","method":"press","params":{"button":"start"}},)" +
              request("start").substr(0, request("start").size() - 1) + "]\n");
  EXPECT_EQ(verdict_in(Json::parse(client.read_line())[0].dump()), "not_armed");
  EXPECT_EQ(json({"status"})["state"], "idle");
}

TEST_F(RemoteSocket, AStartNeedsAnArmingAndStopTakesItBack) {
  boot_remote();
  EXPECT_EQ(ask("start"), "not_armed");
  EXPECT_GT(json({"arm"})["armed_for_ms"], 0);
  EXPECT_THAT(ctl({"status"}).out, HasSubstr("Armed"));
  EXPECT_EQ(ask("stop"), "accepted");
  EXPECT_EQ(ask("start"), "not_armed");
  json({"arm"});
  EXPECT_EQ(ask("start"), "accepted");
  ASSERT_TRUE(reaches("running"));
  EXPECT_EQ(ask("pause"), "accepted");
  EXPECT_EQ(ask("resume"), "not_armed");
  json({"stop"});
  EXPECT_EQ(json({"history"})["cycles"][0]["started_by"], "remote");
}

TEST_F(RemoteSocket, AVoucherIsRecordedButCannotPassForSomeoneAtTheCabinet) {
  boot_remote();
  EXPECT_EQ(verdict_on(socket, start_by(R"({"means":"web","name":"Ana"})")), "not_armed")
      << "even on the control socket";
  json({"arm"});
  EXPECT_EQ(verdict_on(remote, start_by(R"({"means":"button","name":"Ana"})")), "invalid_request");
  EXPECT_EQ(verdict_on(remote, start_by(R"({"means":"web","name":"a\nb"})")), "invalid_request");
  EXPECT_EQ(verdict_on(remote, start_by(R"({"means":"mqtt","name":"Ana"})")), "accepted");
  ASSERT_TRUE(reaches("done"));
  const auto record = json({"history"})["cycles"][0];
  EXPECT_EQ(record["started_by"], "mqtt");
  EXPECT_EQ(record["user"], "Ana");
}

TEST_F(RemoteSocket, ARequestFromAnEarlierEpochIsStale) {
  const std::vector<std::string> always{"remote: {start: always}"};
  boot_remote(always);
  const auto now = [&] { return R"({"epoch":)" + json({"status"})["epoch"].dump() + "}"; };
  const std::vector<std::function<void()>> changes{[&] {
                                                     json({"sim", "door", "open"}), json({"sim", "door", "close"});
                                                   },
                                                   [&] { json({"stop"}); }, [&] { json({"reload"}); },
                                                   [&] {
                                                     json({"start", "--duration", "1s", "--wait"});
                                                   },
                                                   [&] { TearDown(), boot_remote(always); }};
  for (const auto& change : changes) {
    const auto before = now();
    change();
    EXPECT_EQ(ask("start", before), "stale");
  }
  EXPECT_EQ(ask("start", now()), "accepted");
}

TEST_F(RemoteSocket, ACrowdOnItDropsNoClientOfTheControlSocket) {
  boot_remote();
  light();
  const RawClient local{socket};
  std::deque<RawClient> crowd;
  for (std::size_t count = 0; count < 2 * Server::most_clients; ++count) crowd.emplace_back(remote);
  EXPECT_THAT(crowd[crowd.size() - Server::most_remote_clients - 1].read_line(), HasSubstr("more than 16 clients"));
  local.send(request("stop"));
  EXPECT_EQ(verdict_in(local.read_line()), "accepted");
  EXPECT_FALSE(lamp());
}

}  // namespace
}  // namespace sterild::test
