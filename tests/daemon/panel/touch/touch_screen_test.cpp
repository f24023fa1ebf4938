#include "daemon/settings/load.hpp"
#include "daemon/values/duration.hpp"
#include "displays/lt7688/gb2312.hpp"
#include "displays/text/unicode.hpp"
#include "tests/support/scenario.hpp"
#include "tests/support/scratch.hpp"
#include "tests/support/statuses.hpp"
#include "tests/support/testing.hpp"

namespace sterild::touch {
namespace {

using cycle::Outcome;
using cycle::Phase;

struct TouchCabinet : test::Scenario {
  explicit TouchCabinet(const std::string& keys = "baud: 115200")
      : Scenario{{"programs: {a: {duration: 3m}, b: {duration: 1m}, c: {duration: 5s}}",
                  "displays: [{name: t, model: fsd043, port: x, " + keys + "}]"}} {
    after(8s);
  }

  TouchCabinet& press(const std::string& button) {
    const auto item = std::ranges::find(tft.model->flash(), button + ".area", &lt7688::StoredItem::field);
    tft.model->press(item->box.corner, loop.now());
    return wait(100ms);
  }
  TouchCabinet& lift() {
    tft.model->lift(loop.now());
    return wait(200ms);
  }
  TouchCabinet& tap(const std::string& button) { return press(button).lift(); }
  TouchCabinet& wait(Duration time) {
    tft.pump();
    after(time);
    return *this;
  }

  std::string field(const std::string& name) const {
    std::string value;
    for (const auto& mark : tft.model->screen().marks()) {
      if (mark.item.field == name) value = mark.bytes.empty() ? mark.item.state : mark.bytes;
    }
    return value;
  }

  // Everything that is on the glass, leftovers included.
  static std::set<std::string> contents(const lt7688::Screen& screen) {
    std::set<std::string> all;
    for (const auto& mark : screen.marks())
      all.insert(mark.item.field + mark.item.state + mark.bytes + std::to_string(mark.length));
    return all;
  }
  bool screen_is_right() { return contents(tft.model->screen()) == contents(appliance.touch_screen(0).intended()); }

  std::string condition() { return status().displays[0].problem.value_or(DisplayProblem{"ok"}).code; }
};

TEST(Touch, AWholeCycleIsRunByTouchAlone) {
  TouchCabinet cabinet;
  EXPECT_EQ(cabinet.condition(), "ok");
  EXPECT_TRUE(cabinet.tap("program").tap("start").lamp());
  EXPECT_EQ(cabinet.wait(1s).field("banner"), "uv");
  EXPECT_EQ(cabinet.tap("start").status().phase, Phase::running);
  EXPECT_EQ(cabinet.tap("pause").tap("pause").status().phase, Phase::paused);
  EXPECT_EQ(cabinet.tap("start").wait(1min).relay_time(), 1min);
  EXPECT_THAT(cabinet.field("heading"), HasSubstr("Done"));
  EXPECT_THAT(cabinet.tap("ack").wait(1s).field("heading"), HasSubstr("Ready"));
  EXPECT_EQ(cabinet.tft.model->screen().render(15), cabinet.appliance.touch_screen(0).intended().render(15));
  EXPECT_THAT(cabinet.tft.model->violations().first, IsEmpty());
}

TEST(Touch, StartNeedsAPressAndItsReleaseWhileStopActsOnThePress) {
  TouchCabinet cabinet;
  EXPECT_FALSE(cabinet.press("start").wait(1s).lamp());
  EXPECT_TRUE(cabinet.lift().lamp());
  EXPECT_FALSE(cabinet.press("stop").lamp());
  EXPECT_FALSE(cabinet.lift().press("start").wait(5s).lift().lamp()) << "something is leaning on the screen";

  cabinet.tft.wire_cut = true;
  cabinet.press("start").tft.wire_cut = false;
  EXPECT_FALSE(cabinet.lift().lamp()) << "a release alone";
}

TEST(Touch, AStopWhosePressWasLostActsOnItsRelease) {
  TouchCabinet cabinet;
  cabinet.tap("start").tft.wire_cut = true;
  cabinet.press("stop").tft.wire_cut = false;
  EXPECT_EQ(cabinet.lift().outcome(), Outcome::stopped);
}

TEST(Touch, GoesThroughTheSameRulesAsAnyCommand) {
  TouchCabinet cabinet;
  cabinet.press("start").open_door();
  EXPECT_EQ(cabinet.lift().simulator.relay().starts, 0U);
  EXPECT_THAT(cabinet.log.lines, Contains(HasSubstr("refused: the door is open")));
  cabinet.close_door().set_broken(Pin{4}, true).after(1s);
  EXPECT_EQ(cabinet.tap("ack").status().phase, Phase::fault);
}

TEST(Touch, KeepsUpWithTheCountdownAt9600BaudAndSendsOnlyWhatChanged) {
  TouchCabinet cabinet{"baud: 9600"};
  cabinet.start(2min);
  cabinet.after(2500ms);
  for (int left = 118; left > 0; --left, cabinet.after(1s)) {
    EXPECT_THAT(cabinet.field("clock"), HasSubstr(format_clock(std::chrono::seconds{left})));
    if (left == 115) cabinet.tft.frames.clear();
    if (left == 105) {
      EXPECT_THAT(cabinet.tft.frames, SizeIs(2 * 10));
    }
  }
}

TEST(Touch, TheLampWarningGoesOutBeforeAnythingElse) {
  TouchCabinet cabinet{"baud: 2400"};
  cabinet.tft.frames.clear();
  cabinet.start(1min);
  std::vector<std::string> drawn;
  for (const auto& frame : (cabinet.after(2s), cabinet.tft.frames)) {
    if (frame[1] != '\xBE') drawn.push_back(frame.substr(1, 2));
  }
  drawn.resize(4);
  EXPECT_THAT(drawn, AllOf(Contains("\x80\x03"), Contains("\xC0\x02"), Contains("\x80\x07")));
}

TEST(Touch, UvIsOffIsReplacedBeforeTheClockEvenDuringARefresh) {
  // The cabinet has been up for 8 s, so the later starts fall within the refresh that begins at 30 s.
  for (Duration pause = 10s; pause < 28s; pause += 500ms) {
    TouchCabinet cabinet{"baud: 2400"};
    cabinet.start(5s);
    ASSERT_THAT(cabinet.wait(pause).field("advice"), HasSubstr("UV is off"));
    cabinet.start(1min);
    for (int step = 0; step < 100 && cabinet.field("advice").find("UV is off") != std::string::npos; ++step) {
      ASSERT_THAT(cabinet.field("clock"), HasSubstr("00:05")) << pause / 1ms;
      cabinet.wait(50ms);
    }
    EXPECT_THAT(cabinet.field("advice"), HasSubstr("Keep the door closed"));
  }
}

TEST(Touch, RecoversFromARestartOnALinkTooSlowToKeepUp) {
  TouchCabinet cabinet{"baud: 2400"};
  cabinet.tft.model->restart(cabinet.loop.now());
  EXPECT_EQ(cabinet.wait(1s).condition(), "restarted");
  for (int change = 0; change < 400; ++change) {
    cabinet.appliance.touch_screen(0).put({U"Counting", *text::decode(std::to_string(change))});
    cabinet.wait(50ms);
  }
  EXPECT_EQ(cabinet.condition(), "ok");
  EXPECT_THAT(cabinet.field("heading"), HasSubstr("Counting"));
}

TEST(Touch, SaysWhetherItIsSilentUnpluggedRestartedOrBlankAndRecoversFromEach) {
  TouchCabinet cabinet;
  auto& tft = cabinet.tft;
  const auto expect_recovery = [&] {
    EXPECT_EQ(cabinet.wait(5s).condition(), "ok");
    EXPECT_TRUE(cabinet.screen_is_right());
    const auto before = cabinet.status().selected.name;
    EXPECT_NE(cabinet.tap("program").status().selected.name, before);
  };

  tft.wire_cut = true;
  EXPECT_EQ(cabinet.wait(3s).condition(), "silent");
  tft.wire_cut = false;
  tft.model->receive(lt7688::encode({lt7688::Op::power, 0}), cabinet.loop.now());
  expect_recovery();

  tft.unplug();
  EXPECT_EQ(cabinet.wait(3s).condition(), "unplugged");
  tft.plug_in();
  expect_recovery();

  tft.model->restart(cabinet.loop.now());
  EXPECT_EQ(cabinet.wait(900ms).condition(), "restarted");
  expect_recovery();

  tft.model->set_blank(true);
  tft.model->restart(cabinet.loop.now());
  EXPECT_EQ(cabinet.wait(5s).condition(), "blank");
  tft.model->set_blank(false);
  tft.model->restart(cabinet.loop.now());
  expect_recovery();
}

TEST(Touch, ARestartThatNobodyHeardOfIsMendedByTheRefresh) {
  TouchCabinet cabinet;
  cabinet.tft.model->restart(cabinet.loop.now() - 1s);
  static_cast<void>(cabinet.tft.model->take_output(cabinet.loop.now()));
  EXPECT_FALSE(cabinet.wait(5s).screen_is_right());
  EXPECT_TRUE(cabinet.wait(30s).screen_is_right());
  EXPECT_TRUE(cabinet.tap("start").lamp());
}

TEST(Touch, OverALossyLinkWithARestartAndAnUnpluggingAllEndsRight) {
  for (std::uint32_t seed = 0; seed < 25; ++seed) {
    TouchCabinet cabinet{seed % 2 == 0 ? "baud: 115200" : "baud: 9600"};
    cabinet.tft.model->set_loss(10, seed);
    for (int tap = 0; tap < 30 || cabinet.status().selected.name != "b"; ++tap) {
      const auto before = cabinet.status().selected.name[0];
      const auto steps = (cabinet.tap("program").status().selected.name[0] - before + 3) % 3;
      ASSERT_LE(steps, 1) << "seed " << seed;
    }
    while (!cabinet.lamp()) cabinet.tap("start");

    cabinet.wait(10s).tft.model->restart(cabinet.loop.now());
    cabinet.wait(15s).tft.unplug();
    cabinet.wait(5s).tft.plug_in();
    cabinet.wait(35s);
    for (int second = 0; second < 40 && !cabinet.screen_is_right(); ++second) cabinet.wait(1s);

    EXPECT_TRUE(cabinet.screen_is_right()) << "seed " << seed;
    EXPECT_EQ(cabinet.relay_time(), 1min);
    EXPECT_EQ(cabinet.simulator.relay().starts, 1U);
    EXPECT_THAT(cabinet.tft.model->violations().first, IsEmpty());
  }
}

TEST(Touch, DimsWhenIdleAndTheTouchThatWakesItStartsNothing) {
  TouchCabinet cabinet{"brightness: 12, dim_after: 1m"};
  EXPECT_EQ(cabinet.tft.model->brightness(), 12);
  EXPECT_EQ(cabinet.wait(1min).tft.model->brightness(), 2);
  EXPECT_FALSE(cabinet.tap("start").lamp());
  EXPECT_EQ(cabinet.tap("start").wait(2min).tft.model->brightness(), 12);
  EXPECT_EQ(cabinet.tap("stop").wait(2min).tft.model->brightness(), 12) << "an unfinished cycle needs attention";
}

TEST(Touch, DimmingNeverBrightens) {
  TouchCabinet cabinet{"brightness: 3, dim_brightness: 9, dim_after: 1m"};
  EXPECT_EQ(cabinet.wait(1min).tft.model->brightness(), 3);
}

TEST(Touch, ADaemonThatIsHeldUpDoesNotBlameTheModule) {
  const auto commands_to_redraw = [](Duration before_writing, Duration before_reading) {
    TouchCabinet cabinet;
    cabinet.wait(300ms).tft.frames.clear();  // between two pings
    cabinet.tft.stall_before_next_write = before_writing;
    auto& screen = cabinet.appliance.touch_screen(0);
    screen.put({U"one", U"two", U"three"});
    while (cabinet.tft.frames.empty()) cabinet.loop.run_for(1ms);
    screen.wake();  // so that the driver's turn comes before the port's
    cabinet.loop.manual_clock().wait_until(cabinet.loop.now() + before_reading);
    cabinet.loop.run_for(10s);
    EXPECT_EQ(cabinet.condition(), "ok");
    EXPECT_TRUE(cabinet.screen_is_right());
    EXPECT_EQ(cabinet.tft.model->violations().count, 0U);
    std::erase(cabinet.tft.frames, lt7688::encode({lt7688::Op::ping}));
    return cabinet.tft.frames;
  };
  const auto undisturbed = commands_to_redraw(0s, 0s);
  EXPECT_THAT(undisturbed, Not(IsEmpty()));
  EXPECT_EQ(commands_to_redraw(500ms, 0s), undisturbed);
  EXPECT_EQ(commands_to_redraw(0s, 500ms), undisturbed);
}

TEST(Touch, ShutdownWaitsForTheLastScreenButNotForADeadModule) {
  for (const bool dead : {false, true}) {
    TouchCabinet cabinet;
    cabinet.tap("start").wait(1s).tft.wire_cut = dead;
    cabinet.send(cycle::Shutdown{});
    EXPECT_TRUE(cabinet.wait(2s).stopped);
    EXPECT_THAT(cabinet.field("heading"), HasSubstr(dead ? "UV-C" : "Service stopped"));
  }
}

TEST(TouchLayout, NoTranslationIsClipped) {
  const auto layout = settings::load_touch_layout(std::nullopt).layout;
  for (const auto language : test::every_language()) {
    for (const auto& status : test::every_status(24h)) {
      for (const auto& layer :
           scene_for(layout, status, screens::compose(status, {language, screens::Means::touch}), language)) {
        const auto* text = std::get_if<lt7688::Text>(&layer.command.parameters);
        if (text == nullptr) continue;
        EXPECT_THAT(text::encode(lt7688::from_gb2312(text->bytes)), Not(HasSubstr("…")));
      }
    }
  }
}

TEST(TouchLayout, FitsAFlashProjectThatSomeoneAlreadyHas) {
  const test::Scratch scratch;
  TouchCabinet cabinet{"layout: " + scratch.write("own.yaml", R"(version: 1
fields:
  background: {command: 8Ah, item: 12, box: [0, 0, 800, 480]}
  heading: {command: D1h, item: 3, box: [0, 0, 400, 32]}
  minutes: {command: 90h, item: 0, box: [0, 100, 32, 32]}
  seconds: {command: 90h, item: 1, box: [50, 100, 32, 32]}
buttons:
  start: {area: {command: A0h, item: 4, box: [0, 300, 100, 100]}}
)")};
  cabinet.tap("start").wait(2s);
  EXPECT_EQ(cabinet.field("minutes") + ":" + cabinet.field("seconds"), "02:58");
  EXPECT_THAT(cabinet.field("heading"), HasSubstr("UV-C IS ON!"));
}

TEST(TouchLayout, ItsErrorsHaveTheirOwnPlaces) {
  const test::Scratch scratch;
  EXPECT_THAT(settings::load_touch_layout(scratch.write("l.yaml", R"(version: 1
fields:
  background: {command: C0h, item: 0, box: [0, 0, 800, 481]}
  detail: {command: C0h, item: 1, box: [0, 0, 400, 32], colour: red}
  advice: {command: C0h, item: 1, box: [0, 0, 400, 20]}
)"))
                  .errors,
              ElementsAre(HasSubstr("fields.heading: is missing"), HasSubstr("l.yaml:3:25: fields.background.command"),
                          HasSubstr("is not a box"), HasSubstr("is not a colour"),
                          HasSubstr("C0h #01 is already fields.detail.item"), HasSubstr("has no room")));
}

TEST(Touch, AStopWhosePressIsLostActsEvenIfAnEarlierOneLostItsRelease) {
  test::Scenario cabinet;
  TouchButtons buttons{cabinet.cabinet(), {}};
  buttons.on_touch(settings::TouchButton::stop, true, cabinet.loop.now(), false);
  cabinet.after(1min).start(1min);
  buttons.on_touch(settings::TouchButton::stop, false, cabinet.loop.now(), false);
  EXPECT_FALSE(cabinet.after(0s).lamp());
}

TEST(Touch, ABriefTouchJustAfterTheRelayOpensLightsNothing) {
  TouchCabinet cabinet;
  cabinet.tap("start").send(cycle::Stop{});
  const auto item = std::ranges::find(cabinet.tft.model->flash(), "start.area", &lt7688::StoredItem::field);
  cabinet.tft.model->press(item->box.corner, cabinet.loop.now());
  EXPECT_FALSE(cabinet.wait(25ms).lift().lamp());
  EXPECT_TRUE(cabinet.wait(1s).tap("start").lamp());
}

TEST(Touch, ATapThatWaitedInThePortWhileTheDoorMovedLightsNothing) {
  TouchCabinet cabinet;
  const auto item = std::ranges::find(cabinet.tft.model->flash(), "start.area", &lt7688::StoredItem::field);
  cabinet.tft.model->press(item->box.corner, cabinet.loop.now());
  cabinet.tft.model->lift(cabinet.freeze_for(100ms).loop.now());
  cabinet.freeze_for(300ms).simulator.chip().pulse(Pin{4}, 200ms);
  cabinet.wake_safety_thread().wake_safety_thread();
  EXPECT_EQ(cabinet.wait(1s).simulator.relay().starts, 0U);
  EXPECT_TRUE(cabinet.tap("start").lamp());
}

TEST(Touch, OwnTextWaitsBehindAnUnfinishedCycle) {
  TouchCabinet cabinet;
  cabinet.tap("start").tap("stop").appliance.touch_screen(0).put({U"Hello"});
  EXPECT_THAT(cabinet.wait(1s).field("heading"), HasSubstr("NOT FINISHED"));
  EXPECT_THAT(cabinet.tap("ack").wait(1s).field("heading"), HasSubstr("Hello"));
}

}  // namespace
}  // namespace sterild::touch
