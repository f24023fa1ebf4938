#include <unistd.h>

#include <csignal>

#include "tests/support/scripted_daemon.hpp"
#include "tests/system/daemon_fixture.hpp"

// Label: threads

namespace sterild::test {
namespace {

using Clients = DaemonFixture;

TEST_F(Clients, InfoGivesTheNameAndAnIdThatOutlastsARestart) {
  boot();
  auto first = json({"info"});
  EXPECT_EQ(first["name"].get<std::string>() + "\n", read_file("/proc/sys/kernel/hostname"));
  EXPECT_EQ("sterild " + first["version"].get<std::string>() + "\n", run({sterild, "--version"}).out);
  TearDown();
  boot({"name: Lab 2"});
  EXPECT_EQ(json({"info"})["id"], first["id"]);
  EXPECT_THAT(ctl({"info"}).out, AllOf(HasSubstr("Lab 2"), HasSubstr(first["id"].get<std::string>())));

  scratch.write("sterild.yaml", cabinet_yaml({"name: <Lab & 3>"}));
  EXPECT_THAT(json({"reload"})["needs_restart"], IsEmpty());
  json({"start", "--duration", "1s", "--wait"});
  EXPECT_THAT(ctl({"report"}).out, AllOf(HasSubstr("&#60;Lab &#38; 3&#62;"), Not(HasSubstr("<Lab"))));
}

TEST_F(Clients, AWaitEndsWithTheNumberThatReportTakes) {
  boot();
  EXPECT_EQ(json({"start", "--duration", "1s", "--wait"})["record_id"], 1);
  TearDown();
  boot();
  EXPECT_THAT(ctl({"start", "--duration", "1s", "--label", "second", "--wait"}).out,
              testing::EndsWith("record 2; `sterilctl report 2` writes its report\n"));
  EXPECT_EQ(json({"status"})["cycle"], 1);
  EXPECT_THAT(ctl({"report", "2"}).out, HasSubstr("second"));
}

TEST_F(Clients, WatchCanOutlastARestartAndSaysThatTheStateIsUnknownMeanwhile) {
  boot();
  Process watcher{ctl_command({"watch", "--reconnect"})};
  ASSERT_TRUE(eventually([&] { return !watcher.out().empty(); }));
  TearDown();
  ASSERT_TRUE(eventually([&] { return watcher.err().find("state is unknown") != std::string::npos; }));
  boot();
  light();
  EXPECT_TRUE(eventually([&] { return watcher.out().find("running") != std::string::npos; }));
  EXPECT_EQ(std::ranges::count(watcher.err(), '\n'), 1);
}

TEST_F(Clients, ANewerDaemonsFieldsAndWordsAreShownAndPassedOn) {
  auto history = Json::parse(read_file(STERILD_SOURCE_DIR "/tests/fixtures/records-1.json"));
  history["cycles"][0].update({{"outcome", "vented"}, {"reason", "ozone"}, {"evidence", "camera"}, {"fan", {1, 2}}});
  const auto display = Json{{"name", "eye"}, {"model", "hologram"}, {"kind", "volume"}, {"rows", {8, 9}}};
  const std::map<std::string, Json> answers{
      {"status", newer_status()},
      {"history", history},
      {"info", {{"version", "9.0.0"}, {"name", "Lab"}, {"id", "0123456789abcdef"}}},
      {"panel", {{"status", newer_status()}, {"lamp", true}, {"displays", Json::array({display})}}}};
  const ScriptedDaemon newer{
      [&](const std::string& method) { return ScriptedDaemon::Reply{{ScriptedDaemon::result(answers.at(method))}}; }};
  socket = newer.socket;

  EXPECT_EQ(json({"status"}), newer_status());
  EXPECT_THAT(ctl({"status"}).out, AllOf(HasSubstr("venting"), HasSubstr("ajar"), HasSubstr("NOT FINISHED (vented"),
                                         HasSubstr("the fan has stalled"), HasSubstr("change the filter")));
  EXPECT_EQ(json({"history"})["cycles"], history["cycles"]);
  EXPECT_THAT(ctl({"history"}).out, HasSubstr("NOT FINISHED (vented"));
  EXPECT_THAT(ctl({"history", "--csv"}).out, HasSubstr(R"(,"vented","ozone",)"));
  EXPECT_EQ(ctl({"panel", "--once"}).code, 0);
  EXPECT_EQ(ctl({"screenshot", scratch.path("panel.png")}).code, 0);
}

TEST_F(Clients, ADaemonThatIsTooOldOrTooBusyRefusesBeforeAnyLight) {
  const ScriptedDaemon older{[](const std::string& method) {
    EXPECT_NE(method, "start");
    return ScriptedDaemon::Reply{
        {method == "info" ? R"({"jsonrpc":"2.0","id":1,"error":{"code":-32601,"message":"?"}})"
                          : R"({"jsonrpc":"2.0","id":1,"error":{"code":13,"message":"too many","data":"text"}})"}};
  }};
  socket = older.socket;
  EXPECT_THAT(ctl({"calibrate", "--duration", "1s"}).err, HasSubstr("too old"));
  const auto waiting = ctl({"start", "--wait"});
  EXPECT_EQ(waiting.code, 1);
  EXPECT_THAT(waiting.err, HasSubstr("too many"));
  EXPECT_EQ(ctl({"start", "--label", "-h"}).code, 2);
}

}  // namespace
}  // namespace sterild::test
