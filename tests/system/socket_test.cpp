#include <list>

#include "daemon/api/server.hpp"
#include "tests/system/daemon_fixture.hpp"

// Label: threads

namespace sterild::test {
namespace {

struct Socket : DaemonFixture {
  void SetUp() override { boot(); }
};

TEST_F(Socket, IsForItsOwnerAndGroupOnly) {
  EXPECT_EQ(std::filesystem::status(socket).permissions(), std::filesystem::perms{0660});
}

TEST_F(Socket, SocatAndJqAreEnough) {
  const auto* pipeline = R"(printf %s "$1" | socat -t 30 - "UNIX-CONNECT:$0" | jq -r .result.state)";
  EXPECT_EQ(run({"sh", "-c", pipeline, socket,
                 request("start") + request("stop") + R"({"jsonrpc":"2.0","id":3,"method":"status"})"})
                .out,
            "starting\nidle\nidle\n");
}

TEST_F(Socket, ASubscriberThatHasFinishedAskingStillHears) {
  const Process listener{{"socat", "-t", "60", "OPEN:" + scratch.write("ask", request("subscribe")) + "!!STDOUT",
                          "UNIX-CONNECT:" + socket}};
  ASSERT_TRUE(eventually([&] { return !listener.out().empty(); }));
  json({"start", "--duration", "1s"});
  EXPECT_TRUE(eventually([&] { return listener.out().find(R"("state":"done")") != std::string::npos; }));
}

TEST_F(Socket, ARequestMayComeInPiecesAndNonsenseDoesNotEndTheConnection) {
  const RawClient client{socket};
  client.send("nonsense\r\n\n");
  EXPECT_THAT(client.read_line(), HasSubstr("-32700"));
  for (const char byte : request("status")) client.send({byte});
  EXPECT_THAT(client.read_line(), HasSubstr(R"("state":"idle")"));
}

TEST_F(Socket, AStopFromAClientThatHangsUpAtOnceIsCarriedOut) {
  light();
  RawClient{socket}.send(request("status") + request("status") + request("stop"));
  EXPECT_TRUE(reaches("idle"));
}

TEST_F(Socket, AnEndlessLineIsRefusedAndItsClientDropped) {
  const RawClient client{socket};
  client.send(std::string(Server::longest_line + 1, ' '));
  EXPECT_THAT(client.read_line(), HasSubstr("64 KiB at most"));
  EXPECT_EQ(client.read_line(), "");
}

TEST_F(Socket, ACrowdOfIdleClientsKeepsOutNeitherStopNorAWaiter) {
  Process waiter{ctl_command({"start", "--wait"})};
  ASSERT_TRUE(reaches("running"));
  std::list<RawClient> crowd;
  for (std::size_t i = 0; i < 2 * Server::most_clients; ++i) crowd.emplace_back(socket).send("{\"half");
  EXPECT_EQ(json({"stop"})["lamp"], false);
  EXPECT_THAT(crowd.front().read_line(), HasSubstr("overloaded"));
  EXPECT_THAT(waiter.wait().out, HasSubstr("NOT FINISHED (stopped)"));
}

TEST_F(Socket, ASubscriberThatNeverReadsIsDroppedAndHoldsNothingUp) {
  const RawClient stuck{socket};
  stuck.send(request("subscribe"));
  const RawClient busy{socket};
  constexpr int rounds = 1500;
  for (int i = 0; i < rounds; ++i) {
    for (const char* method : {"start", "stop"}) {
      busy.send(request(method));
      ASSERT_THAT(busy.read_line(), HasSubstr("result"));
    }
  }
  int heard = 0;
  while (!stuck.read_line().empty()) ++heard;
  EXPECT_LT(heard, 2 * rounds);
}

TEST_F(Socket, ACrowdOfSubscribersDoesNotSqueezeOutAClientThatIsAboutToStop) {
  light();
  std::list<RawClient> crowd;
  const auto join = [&] {
    crowd.emplace_back(socket).send(request("subscribe"));
    crowd.back().read_line();
  };
  for (std::size_t i = 0; i < Server::most_clients; ++i) join();
  const RawClient stopper{socket};
  for (int i = 0; i < 10; ++i) join();
  stopper.send(request("stop"));
  EXPECT_THAT(stopper.read_line(), HasSubstr(R"("outcome":"stopped")"));
}

TEST_F(Socket, AStopGetsInBetweenTheRequestsOfABatch) {
  light();
  std::string batch;
  for (int i = 0; i < 64; ++i) batch += (i == 0 ? "[" : ",") + request("panel");
  std::erase(batch, '\n');
  const RawClient greedy{socket};
  const RawClient stopper{socket};
  for (const auto* client : {&greedy, &stopper}) client->send(request("status")), client->read_line();

  daemon->signal(SIGSTOP);  // so that both are there when it looks
  greedy.send(batch + "]\n");
  stopper.send(request("stop"));
  daemon->signal(SIGCONT);
  EXPECT_THAT(stopper.read_line(), HasSubstr(R"("outcome":"stopped")"));
  EXPECT_THAT(greedy.read_line(), HasSubstr(R"("outcome":"stopped")"));
}

TEST_F(Socket, ItsFileIsPutBackSoThatStopStaysInReach) {
  socket = scratch.path("run/control.sock");
  boot();
  for (const auto& removed : {socket, scratch.path("run")}) {
    light();
    std::filesystem::remove_all(removed);
    ASSERT_TRUE(eventually([&] { return ctl({"stop"}).code == 0; }));
    EXPECT_FALSE(lamp());
  }
  EXPECT_TRUE(eventually([&] { return logged("had been removed") == 2; }));
}

}  // namespace
}  // namespace sterild::test
