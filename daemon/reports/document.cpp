#include "daemon/reports/document.hpp"

#include <fmt/core.h>

#include "daemon/protocol/pins.hpp"
#include "daemon/reports/html.hpp"
#include "daemon/reports/listing.hpp"
#include "daemon/values/dates.hpp"

namespace sterild::reports {
namespace {

// Only a cell of the class `text`, which holds what people have typed, may break within a word.
constexpr std::string_view style = R"(
body { font: 14px/1.45 system-ui, sans-serif; color: #1a202c; max-width: 52rem; margin: 2rem auto; padding: 0 1rem }
h1 { margin: 0 0 .4em; font-size: 1.7em; overflow-wrap: anywhere } h2 { margin: 1.3em 0 .3em; font-size: 1.15em; break-after: avoid }
p { margin: .6em 0; overflow-wrap: anywhere } table { border-collapse: collapse; width: 100% } tr, svg, .sign { break-inside: avoid }
th, td { text-align: left; vertical-align: top; padding: .25em .7em .25em 0; border-bottom: 1px solid #d5dae1 }
th[scope=row] { width: 32% } .cycle > table th { width: 15.3% } th[scope=row] + td, .text { overflow-wrap: anywhere } .whole { white-space: nowrap }
small { display: block; color: #566070; font-size: .9em; font-weight: 400 }
.list { font-size: .9em } .list .text { min-width: 8em } .period { max-width: 64rem }
.pair { display: grid; grid-template-columns: repeat(auto-fit, minmax(19rem, 1fr)); gap: 0 2em; align-items: start }
.timeline { margin: 0; padding: 0; list-style: none } .timeline:has(li:nth-child(11)) { columns: 19rem; column-gap: 2em }
.timeline li { break-inside: avoid; padding: .1em 0 .1em 1em; text-indent: -1em; overflow-wrap: anywhere }
.verdict { font-size: 1.4em; font-weight: 700; border: 3px solid; padding: .4em .8em; color: #15603a }
.bad { color: #b3151d; font-weight: 700 } .note { color: #566070; font-size: .9em }
.sign { display: flex; gap: 2em; margin-top: 3.2em } .sign span { flex: 1; border-top: 1px solid; font-size: .9em }
svg { display: block; width: 100%; font-size: 12px } .grid { stroke: #d5dae1 } circle { fill: #6d28d9 }
polyline { fill: none; stroke: #6d28d9; stroke-width: 2 }
rect { fill: #b9a2e8 } .worst { fill: #6d28d9 } .mark { stroke: #1a202c; stroke-dasharray: 4 3 }
@page { margin: 14mm }
@media print { body, .period { font-size: 9pt; line-height: 1.3; max-width: none; margin: 0; padding: 0 }
  .cycle { font-size: 8.5pt; line-height: 1.25 } .cycle svg { height: 36mm } .timeline { font-size: 8pt }
  .cycle h2 { margin-top: .8em } .cycle :is(th, td) { padding-block: .12em } }
)";

std::string lamp_section(const Phrases& say, const protocol::Lamp& lamp) {
  std::vector<PlotPoint> points;
  points.reserve(lamp.decline.size());
  for (const auto& [hours, irradiance] : lamp.decline) points.push_back({hours, irradiance.mw_per_cm2});
  return section(say("report.decline"), chart(say, points, say("page.lampHours"), say("report.no_sensor")) +
                                            facts_table(lamp_facts(lamp, say)));
}

std::string selftest_section(const Phrases& say, const std::optional<protocol::EventRecord>& test) {
  if (!test) return section(say("report.selftest"), paragraph("note", say("report.no_selftest")));
  const auto detail = printable(test->detail);
  const auto split = std::min(detail.find(": "), detail.size());
  const auto verdict = detail.substr(0, split);
  return section(say("report.selftest"),
                 table(fact(say("report.result"), word_of(say, "report.verdicts", verdict),
                            verdict != name_of(protocol::TestVerdict::passed)) +
                       fact(say("report.when"), time_words(test->at, test->clock_synchronised)) +
                       fact(say("report.by"), printable(test->user)) +
                       fact(say("report.parts"), detail.substr(std::min(split + 2, detail.size())))));
}

std::string origin_section(const Phrases& say, const protocol::Info& info) {
  return section(
      say("report.about"),
      facts_table({{say("report.cabinet"), printable(info.name)},
                   {say("report.cabinet_id"), printable(info.id)},
                   {say("report.release"), info.version.empty() ? "" : "sterild " + printable(info.version)}}));
}

}  // namespace

// The checkpoint comes before any text that a person has typed, since `verify` takes the first that it finds.
std::string opening(const std::string& title, const Subject& cabinet, std::string_view kind) {
  const auto& say = cabinet.say;
  return fmt::format(
      R"(<!DOCTYPE html>
<html lang="{0}"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width">{1}
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>{2}</title><style>{3}</style></head><body class="{4}">
<h1>{2}</h1>
{5})",
      name_of(say.language()),
      cabinet.checkpoint ? fmt::format(R"(<meta name="checkpoint" content="{}">)", html(cabinet.checkpoint->text)) : "",
      html(cabinet.info.name.empty() ? title : printable(cabinet.info.name) + ": " + title), style, kind,
      cabinet.simulated ? paragraph("bad", say("report.simulated")) : "");
}

std::string closing(const Phrases& say) {
  const auto now = std::chrono::system_clock::now();
  const auto offset = format_offset(now);
  const auto zone = local_zone_name();
  const auto times = say("report.about_times", format_local(now) + " " + offset, zone.empty() ? offset : zone);
  return paragraph("note", times + " " + say("report.disclaimer")) + "</body></html>\n";
}

std::string chart(const Phrases& say, const std::vector<PlotPoint>& points, const std::string& x_title,
                  const std::string& without) {
  return points.empty() ? paragraph("note", without) : plot(points, html(x_title), html(say("page.irradianceUnit")));
}

std::string facts_table(const Facts& facts) {
  std::string rows;
  for (const auto& [name, value] : facts) rows += fact(name, value);
  return table(rows);
}

std::string warning_paragraphs(const Phrases& say, const std::vector<protocol::Warning>& warnings) {
  std::string paragraphs;
  for (const auto& warning : warnings) paragraphs += paragraph("bad", warning_words(warning, say));
  return paragraphs;
}

std::string signature_lines(const Phrases& say) {
  return fmt::format("<div class=\"sign\"><span>{}</span><span>{}</span><span>{}</span></div>\n",
                     html(say("report.checked_by")), html(say("report.signature")), html(say("report.date")));
}

std::string present_state(const Subject& cabinet) {
  return lamp_section(cabinet.say, cabinet.lamp) + selftest_section(cabinet.say, cabinet.selftest) +
         origin_section(cabinet.say, cabinet.info);
}

}  // namespace sterild::reports
