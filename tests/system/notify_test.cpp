// Notifications, to a receiver that checks their signatures and to a real ntfy.

#include <set>

#include "tests/support/receiver.hpp"
#include "tests/system/gateway_fixture.hpp"

// Label: threads

namespace sterild::test {
namespace {

using Words = std::vector<std::string>;

struct Notify : GatewayFixture {
  // Returns once each target has its place, which is where its news begins.
  void start_gateway(const std::string& targets) {
    web.emplace(remote, "", targets);
    await_places();
  }
  void await_places() const {
    const auto has_places = [&] {
      const auto saved = read_file(web->scratch.path("state/notify.json"));
      return !saved.empty() && saved.find(R"("cabinet":"")") == std::string::npos;
    };
    if (!eventually(has_places)) throw std::runtime_error{"no place was saved: " + web->process->err()};
  }

  // Stops it at once, so it is not finished.
  void make_cycle(const std::string& label) const {
    json({"start", "--label", label});
    json({"stop"});
    json({"ack"});
  }
  [[nodiscard]] int gateway_logged(const std::string& text) const { return lines_with(text, web->process->err()); }
  [[nodiscard]] bool gateway_logs(const std::string& text) const {
    return eventually([&] { return gateway_logged(text) > 0; });
  }

  // Each post as its type, and its cycle's label if it has one. A receiver drops a repeat by its id.
  static Words heard_by(const Receiver& own, std::size_t count) {
    Words heard;
    EXPECT_TRUE(eventually([&] {
      heard.clear();
      std::set<std::string> ids;
      for (const auto& post : own.posts()) {
        const auto label = post.value("/body/data/cycle/label"_json_pointer, Json{});
        if (ids.insert(post["id"]).second)
          heard.push_back(post["body"]["type"].get<std::string>() +
                          (label.is_null() ? "" : ' ' + label.get<std::string>()));
      }
      return heard.size() >= count;
    }));
    return heard;
  }

  Receiver receiver;
};

TEST_F(Notify, TellsEachTargetWhatItAsksForAndNothingFromBeforeItWasAdded) {
  boot_remote({"name: Lab 2", "guards: {e-stop: {pin: 27, safe: low, trip: fault}}"});
  make_cycle("old");
  start_gateway(receiver.target());
  const std::string label = "\"}, Щётка: x";
  json({"start", "--duration", "1s", "--label", label, "--wait"});
  make_cycle("b");
  ASSERT_EQ(heard_by(receiver, 2), (Words{"done " + label, "unfinished b"}));
  const auto first = receiver.posts()[0]["body"];
  const auto record = json({"history"})["cycles"][1];
  EXPECT_EQ(first["timestamp"], record["ended_at"]);
  EXPECT_EQ(first["data"]["cycle"]["id"], record["id"]);
  EXPECT_EQ(first["data"]["title"], "Lab 2: Done (SIMULATED)");

  const Receiver later;
  web->notify += ", " + later.target("when: fault");
  web->start();
  ASSERT_TRUE(
      eventually([&] { return Json::parse(read_file(web->scratch.path("state/notify.json")))["places"].size() == 2; }));
  await_places();
  json({"start", "--label", "c"});
  ASSERT_TRUE(reaches("running"));
  json({"sim", "guard", "e-stop", "unsafe"});
  EXPECT_EQ(heard_by(receiver, 4), (Words{"done " + label, "unfinished b", "fault", "unfinished c"}));
  EXPECT_EQ(heard_by(later, 1), Words{"fault"});
}

TEST_F(Notify, AWarningIsToldOnceEvenThroughARestart) {
  boot_remote({"sensor: {model: as7331}"});
  start_gateway(receiver.target("when: [warning, unfinished]"));
  json({"sim", "sensor", "vanished"});
  ASSERT_EQ(heard_by(receiver, 1), Words{"warning"});
  EXPECT_EQ(receiver.posts()[0]["body"]["data"]["warning"]["code"], "sensor");
  web->process->signal(SIGTERM);
  web->process->wait();
  web->start();
  make_cycle("a");
  EXPECT_EQ(heard_by(receiver, 2), (Words{"warning", "unfinished a"}));
}

TEST_F(Notify, AfterAnOutageEverythingArrivesInOrderAndThatUvMayBeOnComesFirst) {
  boot_remote({"sensor: {model: as7331}"});
  start_gateway(receiver.target("when: [unfinished, fault]"));
  const auto token = web->bearer("page", "view");
  receiver.process.reset();
  Words expected{"uv_may_be_on"};
  for (int count = 0; count < 8; ++count) {
    make_cycle(std::to_string(count));
    expected.push_back("unfinished " + std::to_string(count));
  }
  json({"sim", "lamp", "stuck"});
  ASSERT_TRUE(reaches("fault"));
  ASSERT_TRUE(gateway_logs("cannot send to notify[0] (webhook at " + receiver.address() + ")"));
  EXPECT_THAT(web->get("/session", token).body, HasSubstr("cannot send to"));
  EXPECT_THAT(web->get("/metrics", token).body, HasSubstr("\nsterild_notify_ok 0\n"));

  receiver.start();
  EXPECT_EQ(heard_by(receiver, expected.size()), expected);
  ASSERT_TRUE(gateway_logs("takes its messages again"));
  EXPECT_EQ(gateway_logged("cannot send"), 1);
  EXPECT_THAT(web->get("/session", token).body, HasSubstr(R"("warnings":[])"));
  EXPECT_THAT(web->process->err(), Not(AnyOf(HasSubstr("hidden-path"), HasSubstr("whsec_"))));
}

TEST_F(Notify, NothingIsLostOrReorderedByKillsOfTheGatewayOrTheDaemon) {
  boot_remote();
  start_gateway(receiver.target("when: unfinished"));
  std::mt19937 random{7};  // NOLINT(cert-msc51-cpp,cert-msc32-c): the same run each time
  Words expected;
  for (int count = 0; count < 24; ++count) {
    const auto label = std::to_string(count);
    expected.push_back("unfinished " + label);
    if (count % 8 == 3) {
      json({"start", "--label", label});
      ASSERT_TRUE(reaches("running"));
      daemon.reset();
      boot_remote();
      json({"ack"});
    } else {
      make_cycle(label);
    }
    if (random() % 2 == 0) web->start();
  }
  EXPECT_EQ(heard_by(receiver, expected.size()), expected);
}

TEST_F(Notify, A429IsHeededAndA410EndsIt) {
  boot_remote();
  start_gateway(receiver.target());
  receiver.answer_with("429 2");
  make_cycle("a");
  ASSERT_TRUE(gateway_logs("it answers 429"));
  receiver.answer_with("");
  make_cycle("b");
  ASSERT_EQ(heard_by(receiver, 2), (Words{"unfinished a", "unfinished b"}));
  const auto refused = receiver.posts("429").back();
  const auto taken = receiver.posts().front();
  EXPECT_EQ(taken["id"], refused["id"]);
  EXPECT_GE(taken["at_us"].get<std::int64_t>() - refused["at_us"].get<std::int64_t>(), 2s / 1us);

  receiver.answer_with("410");
  make_cycle("c");
  ASSERT_TRUE(gateway_logs("until the gateway is restarted"));
  receiver.answer_with("");
  web->start();
  EXPECT_EQ(heard_by(receiver, 3).back(), "unfinished c");
}

TEST_F(Notify, AReceiverThatHangsHoldsUpNeitherStopNorAnotherTargetNorTheGatewaysEnd) {
  const Receiver slow;
  slow.answer_with("hang");
  boot_remote();
  start_gateway(slow.target() + ", " + receiver.target());
  make_cycle("a");
  ASSERT_TRUE(eventually([&] { return slow.posts("hang").size() == 1; }));
  json({"start", "--label", "b"});
  EXPECT_EQ(verdict_in(web->post(web->bearer("phone", "operate"), request("stop")).body), "accepted");
  EXPECT_EQ(heard_by(receiver, 2), (Words{"unfinished a", "unfinished b"}));
  web->process->signal(SIGTERM);
  EXPECT_EQ(web->process->wait().code, 0);
  EXPECT_EQ(slow.posts("hang").size(), 1U) << "all that came before the first attempt had timed out";
}

TEST_F(Notify, AnAlarmWaitsNeitherForAPostThatHangsNorForADaemonThatIsDead) {
  boot_remote({"sensor: {model: as7331}"});
  start_gateway(receiver.target());
  receiver.answer_with("hang");
  make_cycle("a");
  ASSERT_TRUE(eventually([&] { return receiver.posts("hang").size() == 1; }));
  json({"sim", "lamp", "stuck"});
  ASSERT_TRUE(eventually([&] { return receiver.posts("hang").size() == 2; }));
  EXPECT_EQ(receiver.posts("hang")[1]["body"]["type"], "uv_may_be_on");
  EXPECT_EQ(gateway_logged("cannot send"), 0) << "the first post has not timed out yet";

  daemon.reset();
  web->process->signal(SIGTERM);
  web->process->wait();
  receiver.answer_with("");
  web->start();
  EXPECT_EQ(heard_by(receiver, 1), Words{"uv_may_be_on"});
  EXPECT_EQ(receiver.posts()[0]["id"], receiver.posts("hang")[1]["id"]);
}

TEST_F(Notify, AMissedRunIsTold) {
  boot_remote();
  start_gateway(receiver.target());
  ctl({"start", "--scheduled-for", "2001-01-01T03:00:00Z"});
  EXPECT_EQ(heard_by(receiver, 1), Words{"missed"});
}

TEST_F(Notify, TheTestCommandTellsHowEachTargetFared) {
  const Receiver other;
  const auto target = other.target();
  other.scratch.write("secret", "whsec_" + std::string(32, 'A') + "\r\n");
  const auto config = scratch.write("gateway.yaml", "version: 1\nnotify: [" + target + ", " + receiver.target() + "]");
  const auto tested = run({sterild_gateway, "--config", config, "--socket", remote, "notify", "test"});
  EXPECT_EQ(tested.code, 1);
  EXPECT_THAT(tested.out, AllOf(HasSubstr(other.address() + "): FAILED: it answers 401; check the token or the secret"),
                                HasSubstr(receiver.address() + "): sent\n")));
  EXPECT_EQ(heard_by(receiver, 1), Words{"test"});
}

TEST_F(Notify, TheReleasedPlacesOpen) {
  boot_remote();
  start_gateway(receiver.target());
  web->process.reset();
  web->scratch.write("state/notify.json", read_file(STERILD_SOURCE_DIR "/tests/fixtures/notify-1.json"));
  web->start();
  ASSERT_TRUE(eventually([&] {
    return read_file(web->scratch.path("state/notify.json")).find(json({"info"})["id"].get<std::string>()) !=
           std::string::npos;
  }));
  EXPECT_THAT(read_file(web->scratch.path("state/notify.json")), HasSubstr("The lamp is past its rated hours"));
  EXPECT_EQ(gateway_logged("notify.json"), 0);
}

struct Ntfy : Notify {
  void SetUp() override {
    for (const auto* place : {"/usr/bin/ntfy", STERILD_SOURCE_DIR "/build-tools/ntfy/bin/ntfy"}) {
      if (std::filesystem::exists(place)) program = place;
    }
    if (program.empty()) GTEST_SKIP() << "there is no ntfy; see tests/tools";
  }
  void serve(const Arguments& limits = {}) {
    server.emplace([=, this](const LocalServer& own) {
      return Arguments{program,         "serve",       "--config",     own.scratch.write("server.yml", ""),
                       "--listen-http", own.address(), "--cache-file", own.scratch.path("cache.db"),
                       "--log-level",   "debug"} +
             limits;
    });
  }
  [[nodiscard]] std::string target() const { return "{ntfy: 'http://" + server->address() + "/hidden-topic'}"; }

  [[nodiscard]] std::vector<Json> messages(std::size_t count) const {
    std::vector<Json> all;
    EXPECT_TRUE(eventually([&] {
      const auto answer = HttpConnection{server->port}
                              .send(http_request("GET", "/hidden-topic/json?poll=1",
                                                 "X-Forwarded-For: 192.0.2." + std::to_string(++polls % 250) + "\r\n"))
                              .read_answer();
      if (answer.status == 200) all = json_lines(answer.body);
      return all.size() >= count;
    })) << web->process->err();
    return all;
  }

  std::string program;
  std::optional<LocalServer> server;
  mutable int polls = 0;  // each passes for another visitor's, so that only the gateway meets the server's limits
};

TEST_F(Ntfy, APhoneIsToldInTheCabinetsLanguageAndALongBacklogIsSummedUp) {
  serve({"--behind-proxy"});
  boot_remote({"name: Лаб", "language: ru", "sensor: {model: as7331}"});
  start_gateway(target());
  json({"start", "--duration", "1s", "--label", "Щётка", "--wait"});
  const auto done = messages(1).at(0);
  EXPECT_THAT(done["title"].get<std::string>(), StartsWith("Лаб: Завершено"));
  EXPECT_THAT(done["message"].get<std::string>(), StartsWith("Щётка"));

  server->process->signal(SIGTERM);
  server->process->wait();
  for (int count = 0; count < 30; ++count) make_cycle("load " + std::to_string(count));
  json({"sim", "lamp", "stuck"});
  ASSERT_TRUE(reaches("fault"));
  web->process.reset();
  server->start();
  web->start();
  const auto all = messages(3);
  ASSERT_EQ(all.size(), 3U);
  EXPECT_THAT(all[1]["title"].get<std::string>(), HasSubstr("УФ МОЖЕТ ГОРЕТЬ"));
  EXPECT_EQ(all[1]["priority"], 5);
  EXPECT_THAT(all[2]["message"].get<std::string>(), AllOf(HasSubstr(": 30\n"), HasSubstr("load 29")));
  EXPECT_EQ(all[2]["priority"], 4);
  EXPECT_THAT(web->process->err(), Not(HasSubstr("hidden-topic")));
}

TEST_F(Ntfy, WhatItsRateLimitRefusesArrivesLater) {
  serve({"--behind-proxy", "--visitor-request-limit-burst", "2", "--visitor-request-limit-replenish", "2s"});
  boot_remote();
  start_gateway(target());
  for (const auto* label : {"a", "b", "c", "d"}) make_cycle(label);
  std::string labels;
  for (const auto& message : messages(4)) labels += message["message"].get<std::string>().front();
  EXPECT_EQ(labels, "abcd");
  EXPECT_EQ(gateway_logged("it answers 429"), 1);
}

}  // namespace
}  // namespace sterild::test
