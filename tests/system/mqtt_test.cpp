#include <random>
#include <thread>

#include "tests/system/mqtt_fixture.hpp"

// Label: threads

namespace sterild::test {
namespace {

TEST_F(Mqtt, TheStatusIsRetainedAndTheRecordsAreNot) {
  go_online();
  json({"start", "--duration", "1s", "--label", "tray \"{{1}}\" +/#"});
  ASSERT_TRUE(status_has(R"("state":"done")"));
  expect_every_record();
  auto record = Json::parse(heard.last(topic("cycle")));
  EXPECT_EQ(record["cabinet"], id);
  record.erase("cabinet");
  EXPECT_EQ(record, json({"history"})["cycles"][0]);
  EXPECT_EQ(Json::parse(broker.retained(topic("status")))["outcome"], "completed");
  EXPECT_EQ(broker.retained(topic("availability")), "online");

  Process newcomer{broker.client("mosquitto_sub") +
                   Arguments{"-t", topic("#"), "-t", "tests/ready", "-C", "4", "-F", "%t"}};
  EXPECT_THAT(newcomer.wait().out, AllOf(HasSubstr(topic("status")), HasSubstr(topic("availability")),
                                         HasSubstr(topic("checkpoint")), testing::EndsWith("\ntests/ready\n")));
}

TEST_F(Mqtt, TheCheckpointFollowsTheRecordsAndVerifyTakesIt) {
  go_online();
  json({"start", "--duration", "1s", "--wait"});
  json({"note", "1", "checked"});
  const auto latest = json({"verify"})["checkpoint"];
  ASSERT_TRUE(eventually([&] { return heard.last(topic("checkpoint")) == latest.dump(); }));
  EXPECT_EQ(json({"verify", "--against", scratch.write("kept.json", broker.retained(topic("checkpoint")))})["against"],
            latest);
}

TEST_F(Mqtt, TheEndTimeIsKnownOnlyWhileTheLampIsOn) {
  go_online();
  light();
  ASSERT_TRUE(status_has(R"("state":"running")"));
  const auto status = Json::parse(heard.last(topic("status")));
  EXPECT_GT(status["ends_at"].get<std::string>(), status["started_at"].get<std::string>());
  json({"pause"});
  EXPECT_TRUE(status_has(R"("ends_at":null)"));
  json({"stop"});
  json({"lamp", "replace", "--hours", "12"});
  EXPECT_TRUE(status_has(R"("lamp_hours":12.0)"));
}

TEST_F(Mqtt, TheCabinetIsOfflineWheneverItsStatusMayBeOld) {
  go_online();
  daemon->signal(SIGSTOP);
  EXPECT_TRUE(becomes("offline")) << "a daemon that hangs";
  daemon->signal(SIGCONT);
  EXPECT_TRUE(becomes("online"));
  for (const int signal : {SIGKILL, SIGTERM}) {
    web->process->signal(signal);
    EXPECT_TRUE(becomes("offline")) << signal;
    EXPECT_EQ(web->process->wait().code, signal == SIGKILL ? 128 + SIGKILL : 0);
    web->start();
    EXPECT_TRUE(becomes("online"));
  }
  stop_daemon();
  EXPECT_TRUE(becomes("offline"));

  web->process.reset();
  broker.publish(topic("availability"), "online", true);  // as a broker that has been restored would have it
  ASSERT_TRUE(becomes("online"));
  web->start();
  EXPECT_TRUE(becomes("offline")) << "a gateway that has never reached its daemon";
  boot_remote();
  EXPECT_TRUE(becomes("online"));
}

TEST_F(Mqtt, ADeadOrHungBrokerHoldsUpNeitherThePageNorTheRecords) {
  go_online();
  const auto token = web->bearer("phone", "operate");
  for (const int signal : {SIGSTOP, SIGKILL}) {
    broker.process->signal(signal);
    light();
    EXPECT_EQ(verdict_in(web->post(token, request("stop")).body), "accepted");
    make_cycle();
    if (signal == SIGKILL) {
      EXPECT_TRUE(eventually(
          [&] { return web->get("/metrics", token).body.find("\nsterild_mqtt_connected 0") != std::string::npos; }));
    }
    broker.start();
    expect_every_record();
  }
  EXPECT_THAT(heard.ids(topic("cycle")), ElementsAre(1, 2, 3, 4));
}

TEST_F(Mqtt, AGatewayKilledAtRandomMomentsLosesNoRecordAndKeepsTheirOrder) {
  go_online();
  const auto seed = std::random_device{}();
  SCOPED_TRACE(seed);
  std::minstd_rand random{seed};
  for (int round = 0; round < 24; ++round) {
    Process starting{ctl_command({"start"})};
    std::this_thread::sleep_for(1us * (random() % 20000));
    if (round % 2 == 0) web->process->signal(SIGKILL);
    starting.wait();
    ask_daemon(request("stop"));
    std::this_thread::sleep_for(round % 8 == 7 ? 900ms + 1ms * (random() % 300) : 1us * (random() % 5000));
    web->start();
  }
  expect_every_record();
  EXPECT_THAT(heard.ids(topic("cycle")), SizeIs(24));
}

TEST_F(Mqtt, ABacklogOfSeveralPagesArrivesInOrderAndIsNotSentAgain) {
  boot_remote();
  for (int count = 0; count < 230; ++count) {
    ask_daemon(request("start"));
    ask_daemon(request("stop"));
  }
  start_gateway();
  expect_every_record();
  const auto cursor = web->scratch.path("state/mqtt.json");
  ASSERT_TRUE(eventually([&] { return read_file(cursor).find(R"("cycle":{"id":230,)") != std::string::npos; }));
  web->start();
  make_cycle();
  expect_every_record();
  EXPECT_THAT(heard.all(topic("cycle")), SizeIs(231));

  web->process.reset();
  web->scratch.write("state/mqtt.json", "{\"version\":1,\"cab");
  web->start();
  EXPECT_TRUE(gateway_logs("every record will be published again"));
  EXPECT_TRUE(eventually([&] { return heard.all(topic("cycle")).size() == std::size_t{2} * 231; }));
}

TEST_F(Mqtt, RecordsThatBeginAnewAreNotTakenForDuplicates) {
  go_online();
  make_cycle();
  make_cycle();
  expect_every_record();
  stop_daemon();
  scratch.write("state/simulated-records.db", std::string(5000, 'x'));
  boot_remote();
  make_cycle();
  EXPECT_TRUE(eventually([&] { return heard.ids(topic("cycle")).size() == 3; }));
  EXPECT_THAT(heard.ids(topic("cycle")), ElementsAre(1, 2, 3));
  EXPECT_TRUE(eventually([&] {
    return std::ranges::any_of(heard.all(topic("event")), [](const Subscriber::Heard& event) {
      return Json::parse(event.payload)["kind"] == "records_lost";
    });
  }));
  std::map<std::int64_t, std::string> by_id;
  for (const auto& event : heard.all(topic("event")))
    EXPECT_EQ(by_id.emplace(Json::parse(event.payload)["id"], event.payload).first->second, event.payload);
}

TEST_F(Mqtt, IdsThatAreGivenAgainAfterAllAreWarnedOf) {
  go_online();
  json({"start", "--duration", "1s", "--wait"});  // so that the next begins in a later second
  expect_every_record();
  stop_daemon();
  for (const std::string file : {"records.db", "last-ids.json"})
    scratch.write("state/simulated-" + file, std::string(5000, 'x'));
  boot_remote();
  make_cycle();
  EXPECT_TRUE(gateway_logs("new cycles have ids that were published before"));
}

TEST_F(Mqtt, OnlineHasALifeThatOutlastsABrokersCrashButOfflineStands) {
  const auto life = [&] {
    return run(broker.client("mosquitto_sub") +
               Arguments{"-V", "5", "-t", topic("availability"), "-C", "1", "-F", "%p %E"})
        .out;
  };
  go_online();
  ASSERT_TRUE(
      eventually([&] { return read_file(broker.scratch.path("mosquitto.db")).find("online") != std::string::npos; }));
  broker.process.reset();
  web->process.reset();
  broker.start();
  EXPECT_THAT(life(), testing::MatchesRegex("online [0-9]+\n"));
  stop_daemon();
  web->start();
  ASSERT_TRUE(becomes("offline"));
  EXPECT_EQ(life(), "offline \n");
}

TEST_F(Mqtt, AMessageThatIsTooLargeForTheBrokerHoldsUpNoOther) {
  broker.start("allow_anonymous true\nmax_packet_size 2000");
  go_online("home_assistant: true");
  make_cycle();
  expect_every_record();
  EXPECT_TRUE(gateway_logs("/config (packet too large); raise its limit"));
  EXPECT_EQ(gateway_logged("cannot use the broker"), 0);
}

TEST_F(Mqtt, AWrongPasswordIsLoggedOnceAndMendedWithoutARestart) {
  broker.start(broker.passwords("cabinet", "right one"));
  boot_remote();
  make_cycle();
  start_gateway("username: cabinet, password_file: " + scratch.write("password", "wrong one\n"));
  ASSERT_TRUE(eventually([&] { return lines_with("not authorised", broker.process->err()) >= 3; }));
  EXPECT_EQ(gateway_logged("check the user name, the password"), 1) << web->process->err();
  EXPECT_EQ(gateway_logged("wrong one"), 0);
  scratch.write("password", "\xEF\xBB\xBFright one\r\n");
  expect_every_record();
  EXPECT_TRUE(gateway_logs("connected to the broker"));
}

struct MqttTls : Mqtt {
  // Makes NAME.pem and NAME.key, and returns the settings of a broker that shows them.
  std::string certificate(const std::string& name, const std::string& host) {
    const auto pem = scratch.path(name + ".pem");
    const auto key = scratch.path(name + ".key");
    EXPECT_EQ(run({"openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-nodes", "-subj",
                   "/CN=" + name, "-addext", "subjectAltName=" + host, "-keyout", key, "-out", pem})
                  .code,
              0);
    return "allow_anonymous true\ncertfile " + pem + "\nkeyfile " + key;
  }
};

TEST_F(MqttTls, ABrokerThatWantsAClientCertificateIsGivenOneAndTheLogNamesThatCause) {
  certificate("client", "DNS:cabinet");
  certificate("stranger", "DNS:cabinet");
  broker.start(certificate("own", "IP:127.0.0.1") + "\nrequire_certificate true\ncafile " + scratch.path("client.pem"));
  boot_remote();
  const auto trust = "ca_file: " + scratch.path("own.pem");
  const auto showing = [&](const std::string& pem, const std::string& key) {
    return trust + ", certificate: " + scratch.path(pem + ".pem") + ", key: " + scratch.path(key + ".key");
  };
  for (const auto& keys : {trust, showing("stranger", "stranger"), showing("client", "stranger")}) {
    start_gateway(keys);
    EXPECT_TRUE(gateway_logs("mqtt.certificate and mqtt.key"));
    EXPECT_EQ(gateway_logged("ca_file"), 0) << web->process->err();
  }
  start_gateway(showing("client", "client"));
  EXPECT_TRUE(becomes("online"));
}

TEST_F(MqttTls, TheBrokersCertificateIsChecked) {
  const auto own = certificate("own", "IP:127.0.0.1");
  const auto misnamed = certificate("misnamed", "DNS:broker.example");
  broker.start(certificate("stranger", "IP:127.0.0.1"));
  boot_remote();
  start_gateway("ca_file: " +
                scratch.write("ca.pem", read_file(scratch.path("own.pem")) + read_file(scratch.path("misnamed.pem"))));
  EXPECT_TRUE(gateway_logs("is not signed by mqtt.ca_file"));
  broker.start(misnamed);
  EXPECT_TRUE(gateway_logs("is for another name"));
  broker.start();
  web->start();
  EXPECT_TRUE(gateway_logs("cannot use the broker")) << "one that does not speak TLS";
  EXPECT_EQ(lines_with(" as sterild-", broker.process->err()), 0);
  EXPECT_THAT(heard.all(topic("availability")), IsEmpty());
  broker.start(own);
  EXPECT_TRUE(becomes("online"));
  expect_every_record();
  ASSERT_TRUE(gateway_logs("connected to the broker"));
  broker.process.reset();
  EXPECT_TRUE(gateway_logs("the connection was lost")) << "and the settings are not blamed";
}

// The list is the one that docs/fleet.md gives.
TEST_F(Mqtt, ARecordThatTheAccessListRefusesWaitsUntilItIsLetThrough) {
  boot_remote();
  id = json({"info"})["id"];
  const auto manual = read_file(STERILD_SOURCE_DIR "/docs/fleet.md");
  const auto start = manual.find("pattern ");
  const auto list = manual.substr(start, manual.find("```", start) - start);
  const auto use = [&](const std::string& rules) {
    broker.start(broker.passwords(id, "secret") + "acl_file " + scratch.write("acl", rules + "user tests\ntopic #\n"));
  };
  use(list + "pattern deny sterild/%u/cycle\n");
  make_cycle();
  make_cycle();
  start_gateway("commands: true, home_assistant: true, username: '" + id +
                "', password_file: " + scratch.write("password", "secret"));
  ASSERT_TRUE(becomes("online"));
  EXPECT_TRUE(gateway_logs("does not let the gateway write to " + topic("cycle")));
  EXPECT_THAT(heard.all(topic("cycle")), IsEmpty());
  use(list);
  expect_every_record();
  broker.publish(topic("command"), request("stop"));
  EXPECT_TRUE(eventually([&] { return !heard.last(topic("reply")).empty(); }));
  EXPECT_EQ(gateway_logged("does not let"), 1) << web->process->err();
}

TEST_F(Mqtt, AClonedCardIsNoticedByBothAndNeitherIsThrownOff) {
  go_online();
  const Scratch card;
  std::filesystem::create_directory(card.path("state"));
  card.write("state/simulated-id", id);
  const Arguments command{sterild,           "--simulate",        "--socket",    card.path("control"),
                          "--remote-socket", card.path("remote"), "--state-dir", card.path("state")};
  std::optional<Process> clone{command};
  int notices = 0;
  for (const std::string keys : {"", "topic: sterild/another"}) {
    const RunningGateway twin{card.path("remote"), broker.address() + ", " + keys};
    EXPECT_TRUE(eventually([&] { return lines_with("delete the file `id`", twin.process->err()) == 1; })) << keys;
    EXPECT_TRUE(gateway_logs("another cabinet has the same id, " + id));
    notices = gateway_logged("the same id");
  }
  EXPECT_EQ(notices, 1);
  EXPECT_EQ(gateway_logged("cannot use the broker"), 0);

  const RunningGateway twin{card.path("remote"), broker.address() + ", topic: sterild/" + id};
  clone.reset();
  std::filesystem::remove(card.path("state/simulated-id"));
  clone.emplace(command);
  EXPECT_TRUE(gateway_logs("give each its own mqtt.topic"));
}

TEST_F(Mqtt, HomeAssistantIsToldAgainWhenItComesBack) {
  go_online("home_assistant: true, discovery_prefix: my house", {"name: 'Lab {{2}} +/#'"});
  const auto at = "my house/device/" + id + "/config";
  EXPECT_EQ(Json::parse(broker.retained(at))["device"]["name"], "Lab {{2}} +/#");
  const auto statuses = heard.all(topic("status")).size();
  broker.publish("my house/status", "online");
  EXPECT_TRUE(eventually([&] { return heard.all(at).size() == 2 && heard.all(topic("status")).size() > statuses; }));
  EXPECT_LE(heard.all(at).back().at, heard.all(topic("status")).back().at);
}

}  // namespace
}  // namespace sterild::test
