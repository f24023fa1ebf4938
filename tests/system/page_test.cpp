#include <set>

#include "tests/support/local_server.hpp"
#include "tests/system/page_fixture.hpp"

namespace sterild::test {
namespace {

// WebDriver's codes.
constexpr const char* tab_key = "\uE004";
constexpr const char* enter_key = "\uE007";

// nginx with one `location`, in which 8080 stands for the gateway's port.
LocalServer::Command nginx(std::string location, int gateway_port) {
  location.replace(location.find("8080"), 4, std::to_string(gateway_port));
  return [location](const LocalServer& own) {
    std::string config =
        "daemon off; master_process off; pid " + own.scratch.path("pid") + "; events {} http { access_log off;";
    for (const std::string kind : {"client_body", "proxy", "fastcgi", "uwsgi", "scgi"})
      config += kind + "_temp_path " + own.scratch.path(kind) + ';';
    config += "server { listen " + own.address() + ";\n" + location + "}}";
    return Arguments{"/usr/sbin/nginx", "-e", "stderr", "-c", own.scratch.write("nginx.conf", config)};
  };
}

// Each test runs twice: directly, and behind the example for nginx, which puts the page under a path.
struct Page : PageFixture, testing::WithParamInterface<bool> {
  void boot_page(const std::vector<std::string>& changes = {}) {
    boot_both(changes);
    if (!GetParam()) return;
    proxy.emplace(nginx(read_file(STERILD_SOURCE_DIR "/config/sterild-gateway.nginx.conf"), web->port));
    web->start("url: 'http://" + proxy->address() + "/cabinet1/'");
  }
  void expect_unknown() {
    browser.await("#state", "State unknown");
    EXPECT_EQ(browser.text("#facts") + browser.text("#clock") + browser.text("#controls"), "");
  }

  std::optional<LocalServer> proxy;
};
INSTANTIATE_TEST_SUITE_P(Web, Page, testing::Bool(),
                         [](const auto& each) { return each.param ? "BehindNginx" : "Direct"; });

TEST_P(Page, RunsACycleFromPairingToItsReport) {
  boot_page({"name: <i>Lab</i>", "sensor: {model: as7331}"});
  browser.open(web->url);
  browser.await("#detail", "not paired");
  pair();
  browser.await("#name", "<i>Lab</i>");
  EXPECT_EQ(browser.evaluate("document.cookie"), "");

  browser.await("#hint", "first arm the cabinet");
  EXPECT_EQ(browser.text("#start"), "");
  EXPECT_EQ(browser.evaluate("import('./api.js').then(({call}) => call('start')).catch((error) => error.reason)"),
            "not_armed");

  browser.click("#sim-arm");
  const std::string label = "<img src=x> Щётка";
  browser.type("#label", label + enter_key);
  EXPECT_EQ(json({"status"})["state"], "idle") << "Enter in the label lights nothing";
  browser.await("#next-names", label);
  EXPECT_EQ(browser.evaluate("document.activeElement.id"), "operator") << "where a scanner's next code goes";
  browser.type("#operator", std::string{"Ana"} + enter_key);
  browser.await("#next-names", label + " · Ana");
  browser.click("#start");
  browser.await("#state", "UV-C IS ON");
  EXPECT_TRUE(lamp());
  EXPECT_EQ(json({"status"})["operator"], "Ana");
  browser.await("#detail", label);
  ASSERT_TRUE(eventually([&] { return !json({"status"})["irradiance_mw_cm2"].is_null(); }));

  browser.click("#sim-door");
  browser.await("#hint", "Close the door");
  EXPECT_FALSE(lamp());
  browser.click("#sim-door");
  browser.await("#hint", "first arm the cabinet");
  EXPECT_EQ(browser.text("#resume"), "");
  json({"arm"});
  browser.click("#resume");
  browser.await("#state", "UV-C IS ON");
  browser.click("#stop");
  browser.await("#state", "NOT FINISHED");
  EXPECT_FALSE(lamp());

  browser.await("#tab summary", label);
  browser.click("#tab summary");
  browser.await("#tab .timeline", "Ana's phone");
  EXPECT_EQ(browser.evaluate("[document.images.length, document.querySelectorAll('#tab polyline').length]"),
            Json({0, 1}));
  browser.open(browser.evaluate("document.querySelector('#tab a').href"));
  browser.await(".verdict", "NOT FINISHED (stopped)");
  EXPECT_THAT(browser.text("body"), AllOf(HasSubstr(label), HasSubstr("Ana's phone")));
}

TEST_P(Page, SaysUnknownWhenTheDaemonOrTheGatewayIsKilledOrHangs) {
  boot_page();
  pair();
  for (auto* process : {&*daemon, &*web->process}) {
    process->signal(SIGSTOP);
    expect_unknown();
    process->signal(SIGCONT);
    browser.await("#state", "Ready");
  }
  daemon->signal(SIGKILL);
  expect_unknown();
  browser.click("#stop");
  browser.await("#failure", "STOP has not been confirmed");
  daemon->wait();
  boot_remote();
  browser.await("#state", "Ready");

  web->process->signal(SIGKILL);
  expect_unknown();
  web->start();
  browser.await("#state", "Ready");
  EXPECT_EQ(run(web->command({"token", "revoke", "Ana's phone"})).code, 0);
  browser.await("#detail", "not paired");
}

// The browser's clocks and its stream are fakes here, so the three seconds are exact.
TEST_P(Page, TakesNeitherSilenceNorSleepNorALateEventForNews) {
  boot_page();
  browser.open(web->url + "/icon.svg");
  const auto known = browser.evaluate(R"((async () => {
    let running = 0, wall = 0, tick, source, view;
    performance.now = () => running;
    Date.now = () => wall;
    window.setInterval = (task, period) => { if (period === 100) tick = task; };
    window.fetch = async () => ({ok: true, json: async () => ({role: 'view'})});
    window.EventSource = class { constructor() { source = this; } close() {} addEventListener() {} };
    const pass = async (ms, asleep = 0) => { running += ms; wall += ms + asleep; tick(); await new Promise((go) => setTimeout(go)); };
    const bring = (id) => source.onmessage({lastEventId: String(id), data: '{}'});
    (await import('./live.js')).follow((latest) => { view = latest; });
    const known = {};
    const note = (name) => { known[name] = view.status !== null; };
    await pass(0); bring(0); await pass(1500); note('after 1.5 s');
    await pass(1400); note('after 2.9 s');
    bring(0); await pass(0, 60000); note('after sleep');
    bring(0); await pass(2900, -60000); note('with the clock set back');
    bring(0); await pass(2000); bring(100); await pass(900); note('after a late event');
    bring(0); for (let id = 1000; id < 3e5; id += 1000) { await pass(1009); bring(id); } note('with clocks that drift');
    document.dispatchEvent(new Event('visibilitychange')); note('on being shown again');
    return known;
  })())");
  EXPECT_EQ(nlohmann::json(known), (nlohmann::json{{"after 1.5 s", true},
                                                   {"after 2.9 s", false},
                                                   {"after sleep", false},
                                                   {"with the clock set back", false},
                                                   {"after a late event", false},
                                                   {"with clocks that drift", true},
                                                   {"on being shown again", false}}));
}

TEST_P(Page, StopsByKeyboardAndOffersAViewerNothingThatActs) {
  boot_page();
  pair();
  light();
  for (const auto* key : {tab_key, tab_key, enter_key}) browser.press(key);
  browser.await("#state", "NOT FINISHED");

  json({"ack"});
  json({"arm"});
  pair("view", "wall");
  browser.await("#stop", "View only");
  EXPECT_EQ(browser.text("#controls") + browser.text("#simulator"), "");
}

TEST_P(Page, RunsWhatItsListSaysAndOffersAnUnfinishedCycleAgainInFull) {
  boot_page({"remote: {start: always}", "programs: {only: {duration: 10m}}"});
  pair();
  browser.await("#program", "only (10:00)");
  scratch.write("sterild.yaml", cabinet_yaml({"remote: {start: always}", "programs: {only: {duration: 3s}}"}));
  json({"reload"});
  browser.await("#program", "only (00:03)");

  json({"start", "only", "--duration", "20m", "--label", "Tray 7"});
  json({"stop"});
  browser.await("#program", "(20:00)");
  browser.click("#start");
  ASSERT_TRUE(reaches("running"));
  EXPECT_EQ(json({"status"})["set_ms"], 20min / 1ms);
  EXPECT_EQ(json({"status"})["program"], "only");
  EXPECT_EQ(json({"status"})["label"], "Tray 7");
}

TEST_P(Page, KeepsTheChosenProgramThroughAnArmingAndAChangeOfLanguage) {
  boot_page({"programs: {short: {duration: 2s}, other: {duration: 3s}, long: {duration: 30m}}"});
  pair();
  json({"arm"});
  browser.click("#program option:last-child");
  json({"disarm"});
  json({"sim", "press", "program", "--long"});
  browser.await("#armed", "ARMED");
  browser.click("#language [value=ru]");
  browser.click("#start");
  ASSERT_TRUE(reaches("running"));
  EXPECT_EQ(json({"status"})["program"], "long");
}

TEST_P(Page, ShowsNoDoneWhileUvIsSeenNorAfterACycleThatGaveALoadTooLittle) {
  boot_page({"lamp: {relay: {pin: 17, active: high}, min_off: 0s, afterglow: 1m}", "sensor: {model: as7331}"});
  pair();
  json({"start", "--duration", "1s", "--wait"});
  browser.await("#state", "Done");
  json({"sim", "lamp", "stuck"});
  browser.await("#state", "UV NOT YET OFF");
  json({"sim", "lamp", "ok"});

  json({"sim", "sensor", "saturated"});
  light();
  json({"stop"});
  json({"start", "--duration", "1s", "--wait"});
  browser.await("#state", "NOT FINISHED");
  browser.await("#facts", "at least 0");
}

TEST_P(Page, APressMeantForPauseDoesNotMeetResumeWhenSomeoneElseHasPausedFirst) {
  boot_page({"remote: {start: always}"});
  pair();
  light();
  browser.await("#pause", "Pause");
  const auto in_bar = [&](const std::string& id) {
    return browser.evaluate("!!document.querySelector('footer #" + id + "')");
  };
  EXPECT_EQ(in_bar("pause"), false);
  json({"pause"});
  browser.await("#resume", "Resume");
  EXPECT_EQ(in_bar("resume"), true);
}

TEST_P(Page, ASecondTapOnPauseDoesNotMeetResume) {
  boot_page({"remote: {start: always}"});
  pair();
  browser.click("#start");
  browser.await("#state", "UV-C IS ON");
  browser.evaluate("void (performance.now = ((held) => () => held)(performance.now()))");
  browser.click("#pause");
  browser.await("#state", "Paused");
  EXPECT_EQ(browser.text("#resume"), "");
}

TEST_P(Page, StopIsConfirmedInTheLastOfTwelveWindows) {
  boot_page();
  pair();
  for (int count = 1; count < 12; ++count) {
    browser.add_window();
    browser.open(web->url + '/');
    browser.await("#state", "Ready");
  }
  light();
  browser.await("#state", "UV-C IS ON");
  browser.click("#stop");
  browser.await("#state", "NOT FINISHED");
  EXPECT_EQ(json({"history"})["cycles"][0]["outcome"], "stopped");
}

TEST_P(Page, ItsListsKeepUpAndKeepTheirPlace) {
  boot_page();
  for (int count = 1; count <= 25; ++count) {
    json({"start", "--label", "Load " + std::to_string(count) + '.'});
    json({"stop"});
  }
  json({"ack"});
  pair();
  browser.click("#tab > button");
  browser.await("#tab li:last-child", "Load 1.");
  browser.click("#tab ul > li:last-child summary");
  browser.await("#tab ul > li:last-child", "Printable report");
  json({"start", "--duration", "1s", "--label", "Newest", "--wait"});
  browser.await("#tab li", "Newest");
  json({"note", "1", "Packed again"});
  browser.await("#tab ul > li:last-child .timeline", "Packed again");

  browser.click("#filters summary");
  browser.click("#outcome [value=completed]");
  EXPECT_TRUE(eventually([&] { return browser.text("#tab").find("NOT FINISHED") == std::string::npos; }));
  const auto csv = browser.evaluate("fetch(document.getElementById('csv').href).then((answer) => answer.text())");
  EXPECT_THAT(csv.get<std::string>(), AllOf(HasSubstr("Newest"), Not(HasSubstr("Load"))));

  browser.click("[data-tab=events]");
  json({"note", "2", "Seen to"});
  browser.await("#tab li", "Seen to");
  browser.click("[data-tab=overview]");
  browser.await("#tab", "No sealed record has been altered");
  browser.await("#tab", "Not finished: 25");
}

using PageAlone = PageFixture;

TEST_F(PageAlone, StopWorksBehindAProxyThatTheSettingsDoNotName) {
  boot_both();
  const LocalServer proxy{nginx("location / { proxy_pass http://127.0.0.1:8080; }", web->port)};
  const auto link = web->first_line_of({"pair", "phone"});
  browser.pair("http://" + proxy.address() + link.substr(web->url.size()));
  light();
  browser.await("#state", "UV-C IS ON");
  browser.click("#stop");
  browser.await("#state", "NOT FINISHED");
}

TEST_F(PageAlone, ItsHistoryKeepsNoCycleThatTheRecordsHaveLost) {
  boot_both();
  pair();
  json({"start", "--duration", "1s", "--wait"});
  browser.await("#tab", "Completed");
  daemon.reset();
  std::filesystem::remove_all(scratch.path("state"));
  boot_remote();
  json({"start", "--label", "Another"});
  json({"stop"});
  browser.await("#tab", "Another");
  EXPECT_THAT(browser.text("#tab"), Not(HasSubstr("Completed")));
}

TEST_F(PageAlone, ItsDaysAreTheCabinetsWhereverTheBrowserIs) {
  boot_both();
  json({"start", "--duration", "1s", "--wait"});
  json({"ack"});
  pair();
  std::set<std::string> rows;
  for (const auto* zone : {"Pacific/Kiritimati", "Pacific/Pago_Pago"}) {
    browser.devtools("Emulation.setTimezoneOverride", {{"timezoneId", zone}});
    browser.open(web->url);
    browser.await("#tab summary", "#1");
    rows.insert(browser.text("#tab summary"));
  }
  EXPECT_EQ(rows.size(), 1U);
}

TEST_F(PageAlone, ItsHintFitsTheCabinetAndARefusalEndsWithItsCause) {
  boot_both({"buttons: {start: {pin: 5, pressed: low}}"});
  pair();
  browser.await("#hint", "close its door, and run sterilctl arm.");
  browser.evaluate("import('./controls.js').then(({act}) => act('start'))");
  browser.await("#failure", "first arm the cabinet");
  EXPECT_THAT(browser.text("#failure"), Not(HasSubstr("{0}")));
  json({"arm"});
  browser.await("#armed", "ARMED");
  EXPECT_EQ(browser.text("#failure"), "");
}

}  // namespace
}  // namespace sterild::test
