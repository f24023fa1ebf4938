#include "daemon/client/client.hpp"

#include "daemon/client/subscription.hpp"
#include "tests/support/scripted_daemon.hpp"
#include "tests/support/testing.hpp"

// Label: threads

namespace sterild::client {
namespace {

using test::ScriptedDaemon;
using Reply = ScriptedDaemon::Reply;
namespace methods = protocol::methods;

Json status_in(cycle::Phase phase) { return as_json(protocol::Status{.state = phase}); }

ScriptedDaemon::Script always(const Reply& reply) {
  return [reply](const std::string& /*method*/) { return reply; };
}

TEST(Client, ConnectsAgainOnceTheDaemonHasHungUp) {
  const ScriptedDaemon daemon{always({{ScriptedDaemon::result(status_in(cycle::Phase::idle))}, true})};
  Client client{daemon.socket};
  for (int calls = 1; calls <= 3; ++calls) {
    EXPECT_EQ(client.call(methods::status).state, cycle::Phase::idle);
    ASSERT_TRUE(test::eventually([&] { return daemon.hang_ups == calls; }));
  }
}

TEST(Client, NeverSendsAStartTwice) {
  const ScriptedDaemon daemon{always({{}, true})};
  Client client{daemon.socket};
  EXPECT_THROW(client.call(methods::start), Unreachable);
  EXPECT_EQ(daemon.requests, 1);
}

TEST(Client, ALateAnswerNeverPassesForTheNextCalls) {
  std::atomic<bool> has_given_up = false;
  const ScriptedDaemon daemon{[&](const std::string& method) {
    EXPECT_TRUE(test::eventually([&] { return has_given_up.load(); }));
    return Reply{{ScriptedDaemon::result(method)}};
  }};
  Client client{daemon.socket};
  EXPECT_THAT(error_of([&] { client.call("first", json::Value::object({}), 1ms); }), HasSubstr("does not answer"));
  has_given_up = true;
  EXPECT_EQ(client.call("second", json::Value::object({})).text(), "second");
}

TEST(Client, ARefusalKeepsItsCodeEvenIfItIsANewOne) {
  const ScriptedDaemon daemon{always(
      {{R"({"jsonrpc":"2.0","id":1,"error":{"code":99,"message":"too damp","data":{"reason":"damp","by":2}}})"}})};
  Client client{daemon.socket};
  try {
    client.call(methods::start);
    ADD_FAILURE() << "it was not refused";
  } catch (const Refused& refused) {
    EXPECT_EQ(refused.code().number, 99);
    EXPECT_EQ(refused.code().name, "damp");
    EXPECT_STREQ(refused.what(), "too damp");
  }
}

TEST(Client, AnAnswerThatMakesNoSenseIsNeverTakenForALampThatIsOff) {
  auto status = status_in(cycle::Phase::idle);
  status.erase("lamp");
  for (const auto& [line, cause] :
       {std::pair<std::string, const char*>{ScriptedDaemon::result(status), "lamp: is missing"},
        {ScriptedDaemon::result(5), "makes no sense"},
        {"HTTP/1.1 400 Bad Request", "does not speak JSON-RPC"}}) {
    const ScriptedDaemon daemon{always({{line}})};
    EXPECT_THAT(error_of([&] { Client{daemon.socket}.call(methods::status); }), HasSubstr(cause));
  }
}

TEST(Client, ASubscriptionSkipsNewsOfOtherKinds) {
  const ScriptedDaemon daemon{always({{ScriptedDaemon::result(status_in(cycle::Phase::idle)),
                                       ScriptedDaemon::notification("weather", {{"rain", true}}),
                                       ScriptedDaemon::notification("status", status_in(cycle::Phase::running))}})};
  Subscription subscription{daemon.socket};
  EXPECT_EQ(subscription.next()->state, cycle::Phase::idle);
  EXPECT_EQ(subscription.next()->state, cycle::Phase::running);
}

TEST(Client, ASubscriptionReportsALossAndThenConnectsAgain) {
  auto phase = cycle::Phase::running;
  const ScriptedDaemon daemon{[&](const std::string& /*method*/) {
    return Reply{{ScriptedDaemon::result(status_in(std::exchange(phase, cycle::Phase::fault)))}, true};
  }};
  Subscription subscription{daemon.socket};
  EXPECT_EQ(subscription.next()->state, cycle::Phase::running);
  EXPECT_THROW(static_cast<void>(subscription.next()), Unreachable);
  EXPECT_EQ(subscription.next()->state, cycle::Phase::fault);
}

TEST(Client, ASubscriptionsWaitCanBeInterrupted) {
  const ScriptedDaemon daemon{always({})};
  const hal::Wakeup interrupt;
  interrupt.signal();
  EXPECT_FALSE(Subscription{daemon.socket}.next(interrupt.fd()));
}

}  // namespace
}  // namespace sterild::client
