// The web page in Chromium, on the real programs.

#include "tests/system/browser.hpp"
#include "tests/system/gateway_fixture.hpp"

namespace sterild::test {
namespace {

// WebDriver's codes.
constexpr const char* tab_key = "\uE004";
constexpr const char* enter_key = "\uE007";

struct Page : GatewayFixture {
  void TearDown() override {
    EXPECT_THAT(browser.errors(), IsEmpty());
    GatewayFixture::TearDown();
  }

  void pair(const std::string& role = "operate") {
    browser.open(web->first_line_of({"pair", "Ana's phone", "--role", role}));
    browser.await("#state", "Ready");
  }
  void expect_unknown() {
    browser.await("#state", "State unknown");
    EXPECT_EQ(browser.text("#facts") + browser.text("#clock") + browser.text("#controls"), "");
  }

  // With STERILD_PICTURES naming a directory, each look is saved there too.
  void look(const std::string& name, const std::string& state) {
    browser.await("#state", state);
    browser.evaluate("scrollTo(0, 0)");
    for (const auto& [width, height, is_dark] : {std::tuple{1200, 860, false}, {320, 640, false}, {390, 844, true}}) {
      browser.set_screen(width, height, is_dark);
      EXPECT_EQ(browser.evaluate("document.documentElement.scrollWidth"), width) << name;
      EXPECT_EQ(browser.evaluate("[document.getElementById('stop').getBoundingClientRect()].map((box) => "
                                 "document.elementFromPoint(box.right - 12, box.bottom - 12)?.id)[0]"),
                "stop")
          << name;
      if (const char* directory = ::secure_getenv("STERILD_PICTURES"))
        browser.save_picture(std::string{directory} + "/" + std::to_string(width) + "-" + name + ".png");
    }
  }

  Browser browser;
};

TEST_F(Page, RunsACycleFromPairingToItsReport) {
  boot_both({"name: <i>Lab</i>", "sensor: {model: as7331}"});
  browser.open(web->url);
  browser.await("#detail", "not paired");
  pair();
  browser.await("#name", "<i>Lab</i>");
  EXPECT_EQ(browser.evaluate("document.cookie"), "");

  browser.await("#hint", "first arm the cabinet");
  EXPECT_EQ(browser.text("#start"), "");
  EXPECT_EQ(browser.evaluate("import('/api.js').then(({call}) => call('start')).catch((error) => error.reason)"),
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
  browser.await("#tab dl", "Ana's phone · web");
  EXPECT_EQ(browser.evaluate("[document.images.length, document.querySelectorAll('#tab polyline').length]"),
            Json({0, 1}));
  browser.open(browser.evaluate("document.querySelector('#tab a').href"));
  browser.await(".verdict", "NOT FINISHED (stopped)");
  EXPECT_THAT(browser.text("table"), AllOf(HasSubstr(label), HasSubstr("Ana's phone")));
}

TEST_F(Page, SaysUnknownWhenTheDaemonOrTheGatewayIsKilledOrHangs) {
  boot_both();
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
TEST_F(Page, TakesNeitherSilenceNorSleepNorALateEventForNews) {
  boot_both();
  browser.open(web->url + "/icon.svg");
  const auto known = browser.evaluate(R"((async () => {
    let running = 0, wall = 0, tick, source, view;
    performance.now = () => running;
    Date.now = () => wall;
    window.setInterval = (task) => { tick = task; };
    window.fetch = async () => ({ok: true, json: async () => ({role: 'view'})});
    window.EventSource = class { constructor() { source = this; } close() {} addEventListener() {} };
    const pass = async (ms, asleep = 0) => { running += ms; wall += ms + asleep; tick(); await new Promise((go) => setTimeout(go)); };
    const bring = (id) => source.onmessage({lastEventId: String(id), data: '{}'});
    (await import('/live.js')).follow((latest) => { view = latest; });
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

TEST_F(Page, StopsByKeyboardAndOffersAViewerNothingThatActs) {
  boot_both();
  pair();
  light();
  for (const auto* key : {tab_key, tab_key, enter_key}) browser.press(key);
  browser.await("#state", "NOT FINISHED");

  json({"ack"});
  json({"arm"});
  browser.open(web->first_line_of({"pair", "wall", "--role", "view"}));
  browser.await("#stop", "View only");
  browser.await("#state", "Ready");
  EXPECT_EQ(browser.text("#controls") + browser.text("#simulator"), "");
}

TEST_F(Page, RunsWhatItsListSaysAndOffersAnUnfinishedCycleAgainInFull) {
  boot_both({"remote: {start: always}", "programs: {only: {duration: 10m}}"});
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

TEST_F(Page, KeepsTheChosenProgramThroughAnArmingAndAChangeOfLanguage) {
  boot_both({"programs: {short: {duration: 2s}, other: {duration: 3s}, long: {duration: 30m}}"});
  pair();
  json({"arm"});
  browser.click("#program option:last-child");
  json({"disarm"});
  json({"sim", "press", "program", "--long"});
  browser.await("#hint", "Armed");
  browser.click("#language [value=ru]");
  browser.click("#start");
  ASSERT_TRUE(reaches("running"));
  EXPECT_EQ(json({"status"})["program"], "long");
}

TEST_F(Page, ShowsNoDoneWhileUvIsSeenNorAfterACycleThatGaveALoadTooLittle) {
  boot_both({"lamp: {relay: {pin: 17, active: high}, min_off: 0s, afterglow: 1m}", "sensor: {model: as7331}"});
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

TEST_F(Page, APressMeantForPauseDoesNotMeetResumeWhenSomeoneElseHasPausedFirst) {
  boot_both({"remote: {start: always}"});
  pair();
  light();
  browser.await("#pause", "Pause");
  browser.evaluate("void (window.aim = document.getElementById('pause').getBoundingClientRect())");
  json({"pause"});
  browser.await("#resume", "Resume");
  EXPECT_EQ(browser.evaluate("document.getElementById('resume').getBoundingClientRect().top >= aim.bottom"), true);
}

TEST_F(Page, ASecondTapOnPauseDoesNotMeetResume) {
  boot_both({"remote: {start: always}"});
  pair();
  browser.click("#start");
  browser.await("#state", "UV-C IS ON");
  browser.evaluate("void (performance.now = ((held) => () => held)(performance.now()))");
  browser.click("#pause");
  browser.await("#state", "Paused");
  EXPECT_EQ(browser.text("#resume"), "");
}

TEST_F(Page, KeepsStopOnScreenInEveryStateAndLanguage) {
  boot_both({"name: Lab 2", "lamp: {relay: {pin: 17, active: high}, min_off: 0s, warning: 3s, afterglow: 100ms}",
             "sensor: {model: as7331}", "guards: {e-stop: {pin: 27, safe: low, trip: fault}}",
             "programs: {toothbrush: {duration: 10m}, tools: {dose: 40mJ/cm2}}",
             std::string{four_lcds} + "\n  - {name: touch, model: fsd043, port: x}"});
  browser.open(web->url + "/pair?code=used");
  browser.await("#detail", "has expired");
  look("unpaired", "State unknown");
  pair();
  look("ready", "Ready");
  json({"start", "--duration", "3s", "--label", "Forceps, tray 4"});
  look("starting", "UV-C starts in");
  look("done", "Done");
  json({"arm"});
  browser.await("#hint", "Armed");
  look("armed", "Done");
  browser.click("#start");
  browser.click("[data-tab=displays]");
  browser.await("#tab", "touch (fsd043)");
  look("running", "UV-C IS ON");
  browser.click("[data-tab=lamp]");
  json({"sim", "door", "open"});
  look("paused", "Paused");
  browser.click("[data-tab=history]");
  json({"stop"});
  browser.await("#tab", "NOT FINISHED");
  browser.click("#tab li:last-child summary");
  browser.await("#tab", "Printable report");
  look("unfinished", "NOT FINISHED");
  browser.click("#outcome [value=completed]");
  EXPECT_TRUE(eventually([&] { return browser.text("#tab").find("NOT FINISHED") == std::string::npos; }));
  EXPECT_THAT(browser.evaluate("document.getElementById('csv').href").get<std::string>(),
              HasSubstr("outcome=completed"));
  // A day goes to the daemon as a moment in UTC, so that it is the browser's day wherever the cabinet is.
  EXPECT_EQ(browser.evaluate(R"((() => {
    const until = Object.assign(document.getElementById('until'), {value: '2030-01-31'});
    until.dispatchEvent(new Event('change', {bubbles: true}));
    const sent = new URL(document.getElementById('csv').href).searchParams.get('until');
    return new Date(2030, 1, 1) - new Date(sent);
  })())"),
            1000);

  browser.click("[data-tab=events]");
  json({"sim", "guard", "e-stop", "unsafe"});
  browser.await("#tab", "A guard tripped");
  look("fault", "FAULT");
  json({"sim", "lamp", "stuck"});
  browser.await("#advice", "Cut the lamp’s power");
  browser.click("#language [value=ru]");
  look("stuck-ru", "УФ МОЖЕТ ГОРЕТЬ");
  browser.click("#language [value=id]");
  daemon->signal(SIGKILL);
  daemon->wait();
  look("unknown-id", "Status tidak diketahui");
}

}  // namespace
}  // namespace sterild::test
