#include "daemon/reports/report.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "daemon/protocol/pins.hpp"
#include "daemon/reports/listing.hpp"
#include "daemon/reports/plot.hpp"
#include "daemon/reports/wording.hpp"
#include "daemon/values/dates.hpp"

namespace sterild::reports {
namespace {

constexpr std::string_view style = R"(
body { font: 14px/1.45 system-ui, sans-serif; color: #1a202c; max-width: 52rem; margin: 2rem auto; padding: 0 1rem }
h1 { margin-bottom: .2rem } h2 { margin: 1.6rem 0 .4rem; font-size: 1.1rem; break-after: avoid }
table { border-collapse: collapse; width: 100% } tr, svg { break-inside: avoid }
th, td { text-align: left; vertical-align: top; padding: .3rem .6rem .3rem 0; border-bottom: 1px solid #d5dae1 }
td:last-child { overflow-wrap: anywhere } th[scope=row] { width: 12rem }
.verdict { font-size: 1.3rem; font-weight: 700; border: 3px solid; padding: .6rem 1rem; color: #15603a }
.bad { color: #b3151d; font-weight: 700 } .note { color: #566070; font-size: .85rem }
svg { width: 100%; font-size: 12px } .grid { stroke: #d5dae1 } circle { fill: #6d28d9 }
polyline { fill: none; stroke: #6d28d9; stroke-width: 2 }
)";

std::string html(std::string_view text) {
  std::string escaped;
  for (const char byte : text)
    escaped += std::string_view{"&<>\"'"}.find(byte) == std::string_view::npos ? std::string{byte}
                                                                               : fmt::format("&#{};", int{byte});
  return escaped;
}

std::string fact(std::string_view name, const std::string& value) {
  return value.empty() ? "" : fmt::format("<tr><th scope=\"row\">{}</th><td>{}</td></tr>\n", name, html(value));
}

std::string table_row(std::initializer_list<std::string> cells, bool bad = false) {
  std::string row = bad ? "<tr class=\"bad\">" : "<tr>";
  for (const auto& cell : cells) row += fmt::format("<td>{}</td>", html(cell));
  return row + "</tr>\n";
}

std::string chart(std::string_view title, const std::vector<PlotPoint>& points, std::string_view x_title,
                  std::string_view without) {
  return fmt::format(
      "<h2>{}</h2>\n{}\n", title,
      points.empty() ? fmt::format("<p class=\"note\">{}</p>", without) : plot(points, x_title, "mW/cm²"));
}

std::string lamp_section(const protocol::Lamp& lamp) {
  std::vector<PlotPoint> points;
  points.reserve(lamp.decline.size());
  for (const auto& [hours, irradiance] : lamp.decline) points.push_back({hours, irradiance.mw_per_cm2});
  std::string facts;
  for (const auto& [name, value] : lamp_facts(lamp)) facts += fact(name, value);
  return fmt::format(
      "{}<table>{}</table>\n",
      chart("The present lamp: peak irradiance as it ages", points, "Lamp hours", "No sensor has measured it."), facts);
}

std::string selftest_section(const std::optional<protocol::EventRecord>& test) {
  const std::string heading = "<h2>The last self-test of the wiring</h2>\n";
  if (!test) return heading + "<p class=\"note\">None is on record.</p>\n";
  const auto detail = printable(test->detail);
  const auto split = std::min(detail.find(": "), detail.size());
  const auto verdict = detail.substr(0, split);
  return fmt::format("{}<table><tr{}><th scope=\"row\">Result</th><td>{}</td></tr>\n{}{}{}</table>\n", heading,
                     verdict == name_of(protocol::TestVerdict::passed) ? "" : " class=\"bad\"", html(verdict),
                     fact("When", format_local(test->at)), fact("By", printable(test->user)),
                     fact("Parts", detail.substr(std::min(split + 2, detail.size()))));
}

std::string origin_section(const protocol::Info& info) {
  const auto now = std::chrono::system_clock::now();
  return fmt::format("<h2>About this report</h2>\n<table>{}{}{}{}{}</table>\n", fact("Cabinet", printable(info.name)),
                     fact("Cabinet's id", printable(info.id)),
                     fact("Release", info.version.empty() ? "" : "sterild " + printable(info.version)),
                     fact("Made on", format_local(now)), fact("Time zone", local_zone(now)));
}

std::string document(const std::string& title, const std::string& body, const Subject& cabinet) {
  return fmt::format(
      R"(<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>{0}</title><style>{1}</style></head><body>
<h1>{0}</h1>
{2}{3}{4}
<p class="note">All times are in that zone. A question mark follows one from a clock that was not synchronised.
This records exposure and dose, not sterility. sterild is not a certified medical device.</p>
</body></html>
)",
      html(cabinet.info.name.empty() ? title : printable(cabinet.info.name) + ": " + title), style,
      cabinet.simulated ? "<p class=\"bad\">SIMULATED: no real lamp shone.</p>\n" : "", body,
      lamp_section(cabinet.lamp) + selftest_section(cabinet.selftest) + origin_section(cabinet.info));
}

}  // namespace

std::string cycle_report(const protocol::CycleDetail& detail, const Subject& cabinet) {
  const auto& cycle = detail.record;
  const CycleWords words{cycle};
  const auto ended =
      cycle.ended_at ? format_local(*cycle.ended_at) : "not known; the exposure is the last that was saved";
  const auto facts = fact("Program", words.program) + fact("Label", words.label) + fact("Started", words.started) +
                     fact("Ended", ended) + fact("Started by", words.by) + fact("Exposure", words.exposure) +
                     fact("Evidence", cycle.evidence ? evidence_words(cycle.evidence) : "not recorded") +
                     fact("Dose", words.dose.empty() ? "not measured" : words.dose) +
                     fact("Pauses", std::to_string(cycle.pauses)) + fact("Ended by", printable(cycle.reason)) +
                     fact("Fault", printable(cycle.fault)) + fact("Guard that tripped", printable(cycle.guard));
  std::vector<PlotPoint> points;
  points.reserve(detail.samples.size());
  for (const auto& [exposed, irradiance] : detail.samples)
    points.push_back({in_seconds(exposed), irradiance.mw_per_cm2});
  const auto body =
      fmt::format("<p class=\"verdict{}\">{}</p>\n<table>\n{}</table>\n{}", cycle.is_complete() ? "" : " bad",
                  cycle.is_complete() ? "Completed" : html(words.outcome), facts,
                  chart(cycle.dose.source == DoseSource::estimated ? "Irradiance, estimated" : "Irradiance", points,
                        "Seconds of exposure", "None was recorded."));
  return document("UV-C cycle " + std::to_string(cycle.id), body, cabinet);
}

std::string period_report(const std::string& period, const EachRecord<protocol::CycleRecord>& cycles,
                          const EachRecord<protocol::EventRecord>& events, const Subject& cabinet) {
  std::string rows;
  int total = 0;
  int unfinished = 0;
  std::vector<PlotPoint> peaks;
  cycles([&](const protocol::CycleRecord& cycle) {
    const CycleWords words{cycle};
    unfinished += cycle.is_complete() ? 0 : 1;
    ++total;
    rows += table_row({std::to_string(cycle.id), words.started, words.outcome, words.exposure, words.evidence,
                       words.dose, words.by, words.program, words.label},
                      !cycle.is_complete());
    if (cycle.dose.source == DoseSource::measured && cycle.peak_irradiance)
      peaks.push_back({static_cast<double>(cycle.id), cycle.peak_irradiance->mw_per_cm2});
  });
  std::string happenings;
  events([&](const protocol::EventRecord& event) {
    happenings += table_row({format_local(event.at), printable(event.kind),
                             printable(event.user ? event.user : event.means), printable(event.detail)});
  });

  auto body = fmt::format("<p class=\"verdict{}\">Cycles: {}. Completed: {}. Not finished: {}.</p>\n",
                          unfinished > 0 ? " bad" : "", total, total - unfinished, unfinished);
  body +=
      "<table><thead><tr><th>Cycle<th>Started<th>Outcome<th>Exposure<th>Evidence"
      "<th>Dose<th>By<th>Program<th>Label</thead>\n" +
      rows + "</table>\n";
  if (!happenings.empty())
    body += "<h2>Faults and other events</h2>\n<table><thead><tr><th>When<th>What<th>By<th>Detail</thead>\n" +
            happenings + "</table>\n";
  return document("UV-C cycles " + period,
                  body + chart("Peak irradiance of each cycle", peaks, "Cycle", "No sensor has measured it."), cabinet);
}

}  // namespace sterild::reports
