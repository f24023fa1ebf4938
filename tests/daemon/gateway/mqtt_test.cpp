#include "daemon/api/public_status.hpp"
#include "daemon/gateway/config.hpp"
#include "daemon/gateway/mqtt/connector.hpp"
#include "daemon/gateway/mqtt/cursor.hpp"
#include "daemon/gateway/mqtt/status_topic.hpp"
#include "tests/support/lit_cabinet.hpp"
#include "tests/support/scenario.hpp"
#include "tests/support/scratch.hpp"
#include "tests/support/testing.hpp"

namespace sterild::gateway::mqtt {
namespace {

struct MqttFiles : testing::Test {
  LoadedConfig load(const std::string& keys) const {
    return load_config(scratch.write("gateway.yaml", "version: 1\nmqtt: {" + keys + "}"));
  }

  test::Scratch scratch;
  test::ManualLoop loop;
  test::RecordingLog log;
};

TEST_F(MqttFiles, AHostIsEnoughAndTurnsNothingElseOn) {
  const auto loaded = load("host: Broker.example");
  EXPECT_EQ(loaded.errors.size() + loaded.warnings.size(), 0U);
  EXPECT_FALSE(loaded.web);
  EXPECT_FALSE(loaded.mqtt->commands || loaded.mqtt->home_assistant);
  EXPECT_EQ(loaded.mqtt->broker(), "broker.example:1883");
  EXPECT_EQ(loaded.mqtt->topic_of("0a"), "sterild/0a");
  scratch.write("ca.pem", "-----BEGIN CERTIFICATE-----");
  EXPECT_EQ(load("host: '[::1]', ca_file: ca.pem").mqtt->broker(), "[::1]:8883");
}

TEST_F(MqttFiles, EachErrorNamesItsKeyAndCause) {
  scratch.write("two", "one\ntwo\n");
  scratch.write("one", "one \n \n");
  scratch.write("pem", "-----BEGIN CERTIFICATE-----\n-----BEGIN ENCRYPTED PRIVATE KEY-----\n");
  for (const auto& [keys, error] : std::vector<std::pair<std::string, std::string>>{
           {"port: 1883", "mqtt.host"},
           {"host: 'mqtt://b:1883'", "give a port as mqtt.port"},
           {"host: b, port: 0", "mqtt.port"},
           {"host: b, topic: 'a/+'", "wildcards"},
           {"host: b, topic: 'a#'", "wildcards"},
           {"host: b, topic: $SYS", "the broker's own"},
           {"host: b, topic: a/", "empty level"},
           {R"(host: b, topic: "a\tb")", "one line"},
           {"host: b, password_file: one", "needs a user name"},
           {"host: b, username: u, password_file: two", "its only line"},
           {"host: b, username: u, password_file: none", "none"},
           {"host: b, ca_file: pem, certificate: pem", "needs its private key"},
           {"host: b, ca_file: pem, certificate: pem, key: pem", "with no password"},
           {"host: b, ca_file: one", "no certificate"}}) {
    EXPECT_THAT(load(keys).errors, ElementsAre(HasSubstr(error))) << keys;
  }
  EXPECT_THAT(load("host: b, username: u, password_file: one").warnings, ElementsAre(HasSubstr("without TLS")));
  EXPECT_THAT(load("host: b, port: 8883").warnings, ElementsAre(HasSubstr("only with mqtt.ca_file")));
}

TEST_F(MqttFiles, TheReleasedCursorOpensAndHoldsOnlyForItsOwnBrokerAndTopic) {
  const auto id_after = [&](const std::string& cabinet, const std::string& host, const std::string& topic) {
    scratch.write("mqtt.json", test::read_file(STERILD_SOURCE_DIR "/tests/fixtures/mqtt-1.json"));
    Cursor cursor{scratch.path(), loop, log};
    cursor.aim_at(cabinet, host, topic);
    return std::pair{cursor.place().cycle.id, cursor.place().event.id};
  };
  using Ids = std::pair<std::int64_t, std::int64_t>;
  EXPECT_EQ(id_after("0123456789abcdef", "broker.example", "sterild/lab-2"), Ids(41, 7));
  EXPECT_EQ(id_after("fedcba9876543210", "broker.example", "sterild/lab-2"), Ids(0, 0));
  EXPECT_EQ(id_after("0123456789abcdef", "other.example", "sterild/lab-2"), Ids(0, 0));
  EXPECT_EQ(id_after("0123456789abcdef", "broker.example", "sterild/lab-3"), Ids(0, 0));
  EXPECT_THAT(log.lines, IsEmpty());
}

TEST(MqttBackOff, DoublesUpToItsLimitAndSpreadsAFleet) {
  BackOff back_off;
  for (const Duration ceiling : std::initializer_list<Duration>{500ms, 1s, 2s, 4s, 8s, 16s, 30s, 30s})
    EXPECT_THAT(back_off.next(), AllOf(testing::Ge(ceiling / 2), testing::Le(ceiling)));
  back_off.reset();
  EXPECT_LE(back_off.next(), 500ms);
  std::set<Duration> waits;
  for (int cabinet = 0; cabinet < 20; ++cabinet) waits.insert(BackOff{}.next());
  EXPECT_GT(waits.size(), 10U);
}

TEST(MqttStatus, OnlyProgressMayWait) {
  const auto outline = [](const char* status) { return outline_of(json::Value::parse(status)); };
  const auto first = outline(R"({"lamp":true,"remaining_ms":9,"guards":[{"safe":false,"safe_in_ms":2}]})");
  EXPECT_EQ(first, outline(R"({"lamp":true,"remaining_ms":8,"guards":[{"safe":false,"safe_in_ms":1}]})"));
  EXPECT_NE(first, outline(R"({"lamp":false,"remaining_ms":9,"guards":[{"safe":false,"safe_in_ms":2}]})"));
  EXPECT_NE(first, outline(R"({"lamp":true,"remaining_ms":null,"guards":[{"safe":false,"safe_in_ms":2}]})"));
  EXPECT_NE(first, outline(R"({"lamp":true,"remaining_ms":9,"guards":[{"safe":true,"safe_in_ms":2}]})"));
}

TEST(MqttStatus, NothingButProgressMovesInARunningCycle) {
  for (const auto& request : {StartRequest{.duration = 1min}, StartRequest{.dose = Dose{40}}}) {
    test::LitCabinet cabinet{"max_on: 1h", test::with_sensor};
    cabinet.start(request);
    const auto outline = [&] { return outline_of(json::write(public_status(cabinet.after(3s).status()))); };
    const auto first = outline();
    EXPECT_EQ(outline(), first);
  }
}

}  // namespace
}  // namespace sterild::gateway::mqtt
