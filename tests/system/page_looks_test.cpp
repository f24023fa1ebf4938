// Every state of the page, in every language, on a small phone and on a desktop.

#include <fmt/core.h>

#include "tests/system/page_fixture.hpp"

namespace sterild::test {
namespace {

// The words in the page's own language that a line's end has cut in two, and any text that is too small to read.
constexpr const char* illegible_words = R"((() => {
  const found = [], walker = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT), range = new Range();
  while (walker.nextNode()) {
    const {currentNode: node} = walker, parent = node.parentElement;
    if (!parent.checkVisibility()) continue;
    for (const {0: word, index} of node.data.matchAll(/[\p{L}\d]+/gu)) {
      range.setStart(node, index), range.setEnd(node, index + word.length);
      const lines = new Set([...range.getClientRects()].map(({top}) => top));
      if (lines.size > 1 || parseFloat(getComputedStyle(parent).fontSize) < 11) found.push(word);
    }
  }
  return found;
})())";

struct PageLooks : PageFixture, testing::WithParamInterface<const char*> {
  // With STERILD_PICTURES naming a directory, each look is saved there too.
  void look(const std::string& name, const std::string& tone) {
    SCOPED_TRACE(name);
    const auto heading = tone.empty() ? "main h1" : "[data-tone=" + tone + "] #state";
    ASSERT_TRUE(eventually([&] { return !browser.text(heading).empty(); })) << browser.text("body");
    browser.evaluate("scrollTo(0, 0)");
    for (const auto& [width, height] : {std::pair{1200, 860}, {320, 568}}) {
      for (const bool is_dark : {false, true}) {
        browser.set_screen(width, height, is_dark);
        if (!is_dark) expect_usable(width);
        // The colours and the layout are the same in every language.
        if (GetParam() == std::string{"en"} && is_dark == (width == 320)) expect_accessible();
        if (const char* directory = ::secure_getenv("STERILD_PICTURES"))
          browser.save_picture(
              fmt::format("{}/{}-{}-{}-{}.png", directory, GetParam(), width, is_dark ? "dark" : "light", name));
      }
    }
  }

  void expect_usable(int width) {
    EXPECT_EQ(browser.evaluate("document.documentElement.scrollWidth"), width);
    EXPECT_EQ(browser.evaluate(illegible_words), Json::array());
    EXPECT_THAT(browser.text("body"), Not(testing::ContainsRegex("[a-z]_[a-z]|undefined|null|NaN|\\{[0-9]")));
    EXPECT_EQ(browser.evaluate(R"([...document.querySelectorAll('#stop, #start, #resume')].filter((each) => {
      const box = each.getBoundingClientRect();
      return (each.id === 'stop' || box.width > 0) && !each.contains(document.elementFromPoint(box.right - 12, box.bottom - 12));
    }).map(({id}) => id))"),
              Json::array())
        << "out of reach";
  }

  void expect_accessible() {
    if (axe.empty()) return;
    if (browser.evaluate("typeof axe") == "undefined") browser.devtools("Runtime.evaluate", {{"expression", axe}});
    EXPECT_EQ(
        browser.evaluate("axe.run({preload: false, resultTypes: ['violations']}).then(({violations}) => "
                         "violations.filter(({impact}) => "
                         "['serious', 'critical'].includes(impact)).map(({id, nodes}) => `${id}: ${nodes[0].html}`))"),
        Json::array());
  }

  void look_at_tab(const std::string& tab, const std::string& selector, const std::string& tone) {
    browser.click("[data-tab=" + tab + "]");
    ASSERT_TRUE(eventually([&] { return !browser.text("#tab " + selector).empty(); })) << tab;
    look(tab, tone);
  }

  std::string axe = read_file(STERILD_SOURCE_DIR "/build-tools/node_modules/axe-core/axe.min.js");
};
INSTANTIATE_TEST_SUITE_P(Web, PageLooks, testing::Values("en", "id", "ru"),
                         [](const auto& each) { return each.param; });

TEST_P(PageLooks, EveryStateCanBeReadAndUsed) {
  boot_both({"name: Lab 2", "lamp: {relay: {pin: 17, active: high}, min_off: 0s, warning: 3s, afterglow: 100ms}",
             "sensor: {model: as7331}", "guards: {e-stop: {pin: 27, safe: low, trip: fault}}",
             "programs: {toothbrush: {duration: 10m}, tools: {dose: 40mJ/cm2}}",
             std::string{four_lcds} + "\n  - {name: touch, model: fsd043, port: x}"});
  browser.devtools("Emulation.setUserAgentOverride", {{"userAgent", ""}, {"acceptLanguage", GetParam()}});
  browser.open(web->url);
  look("unpaired", "unknown");
  browser.open(web->first_line_of({"pair", "Ana's phone"}));
  look("pairing", "");
  browser.click("#pair");
  look("ready", "ready");
  json({"sim", "door", "open"});
  look("door-open", "waiting");
  json({"sim", "door", "close"});
  ctl({"start", "--scheduled-for", "2001-01-01T03:00:00Z"});
  look("missed", "unfinished");
  json({"ack"});
  json({"start", "--duration", "3s", "--label", "Forceps, tray 4"});
  look("starting", "uv");
  look("done", "done");
  json({"arm"});
  ASSERT_TRUE(eventually([&] { return !browser.text("#start").empty(); }));
  look("armed", "done");
  browser.click("#start");
  ASSERT_TRUE(reaches("running"));  // The warning has the same tone, and a door that opens then ends the cycle.
  ASSERT_TRUE(eventually([&] { return !browser.text("#light").empty(); }));
  look("running", "uv");
  look_at_tab("displays", "figure", "uv");
  json({"sim", "door", "open"});
  look("paused", "paused");
  json({"stop"});
  look("unfinished", "unfinished");
  look_at_tab("overview", ".good", "unfinished");
  json({"sim", "guard", "e-stop", "unsafe"});
  look("fault", "fault");
  look_at_tab("events", "li", "fault");
  browser.click("[data-tab=history]");
  browser.click("#tab li:first-child summary");
  look_at_tab("history", ".timeline", "fault");
  json({"sim", "lamp", "stuck"});
  ASSERT_TRUE(eventually([&] { return !browser.text("#facts .bad").empty(); }));
  look("stuck", "fault");
  daemon.reset();
  look("unknown", "unknown");
  browser.open(web->url + "/report?cycle=1");
  look("refused", "");
  if (axe.empty()) GTEST_SKIP() << "all passed, but there is no axe-core; see tests/tools";
}

}  // namespace
}  // namespace sterild::test
