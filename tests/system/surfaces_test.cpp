// Every surface draws the presenter's glance, and decides nothing for itself.

#include <set>

#include "daemon/api/public_status.hpp"
#include "daemon/panel/touch/scene.hpp"
#include "daemon/settings/load.hpp"
#include "daemon/sterilctl/describe.hpp"
#include "tests/support/browser.hpp"
#include "tests/support/statuses.hpp"
#include "tests/system/gateway_fixture.hpp"

namespace sterild::test {
namespace {

// The displays have one look for the three tones that say nothing of UV or of a result.
std::string on_a_display(const std::string& tone) {
  return tone == "ready" || tone == "waiting" || tone == "paused" ? "calm" : tone;
}

std::string tone_of_lcds(const Status& status) {
  using enum screens::Tone;
  const std::map<screens::Tone, std::string> names{
      {calm, "calm"}, {done, "done"}, {uv, "uv"}, {unfinished, "unfinished"}, {fault, "fault"}};
  return names.at(screens::compose(status, {}).tone);
}

std::string tone_of_touch_screen(const Status& status) {
  static const auto layout = settings::load_touch_layout(std::nullopt).layout;
  const auto scene = touch::scene_for(layout, status, screens::compose(status, {}), Language::en);
  const auto glass = touch::preview(layout, scene);
  for (const auto& shown : glass.marks()) {
    if (shown.item.field == "banner") return shown.item.state;
  }
  return "no banner";
}

using PageAndPanel = GatewayFixture;

TEST_F(PageAndPanel, GiveTheSameToneAsTheTerminalInEveryState) {
  boot_both();
  Browser browser;
  browser.open(web->url);
  browser.await("#detail", "not paired");
  std::set<std::string> seen;
  for (const auto& status : every_status(10min)) {
    const auto published = as_json(public_status(status));
    const std::string tone = published["glance"]["tone"];
    SCOPED_TRACE(published.dump());
    seen.insert(tone);
    if (published["lamp"] == true) {
      EXPECT_THAT(tone, testing::AnyOf("uv", "fault"));
    }
    EXPECT_EQ(tone_of_lcds(status), on_a_display(tone));
    EXPECT_EQ(tone_of_touch_screen(status), on_a_display(tone));
    EXPECT_THAT(cli::status_table(public_status(status)), testing::ContainsRegex("On show [^\n]*\\(" + tone + "\\)"));
    const auto drawn =
        browser.evaluate("import('/glance.js').then(({showGlance}) => { showGlance({status: " + published.dump() +
                         "}); return [document.getElementById('glance').dataset.tone, "
                         "document.getElementById('state').textContent]; })");
    EXPECT_EQ(drawn[0], tone);
    EXPECT_EQ(drawn[1], Phrases{}.find("page.headlines", published["glance"]["headline"].get<std::string>()).value());
  }
  EXPECT_THAT(seen, testing::UnorderedElementsAreArray(words_of<protocol::Tone>()));
}

TEST_F(PageAndPanel, SpeakRussianInWarningsAndReports) {
  boot_both({"language: ru", "door: none"});
  ASSERT_EQ(json({"start", "--duration", "1100ms", "--wait"})["outcome"], "completed");
  const auto report_in = [&](std::vector<std::string> words) {
    words.insert(words.begin(), {"report", "1", "--output", scratch.path("report.html")});
    json(words);
    return read_file(scratch.path("report.html"));
  };
  EXPECT_THAT(report_in({}),
              AllOf(HasSubstr("<html lang=\"ru\">"), HasSubstr("00:01 из 00:01"), Not(HasSubstr("Exposure"))));
  EXPECT_THAT(report_in({"--language", "en"}), AllOf(HasSubstr("Exposure"), HasSubstr("00:01 of 00:01")));
  EXPECT_EQ(json({"status"})["figures"], Json::parse(R"({"exposed_s":1,"set_s":1,"dose_mj_cm2":null})"));

  Browser browser;
  browser.pair(web->first_line_of({"pair", "phone"}));
  browser.await("#warnings", "no door switch");
  browser.click("[data-tab=history]");
  browser.await(".records", "00:01 of 00:01");
  browser.click("#language option[value=ru]");
  browser.await("#warnings", Phrases{Language::ru}("warnings.no_door"));
}

}  // namespace
}  // namespace sterild::test
