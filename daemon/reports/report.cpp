#include "daemon/reports/report.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "daemon/protocol/pins.hpp"
#include "daemon/reports/commissioning.hpp"
#include "daemon/reports/html.hpp"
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
rect { fill: #b9a2e8 } .worst { fill: #6d28d9 } .mark { stroke: #1a202c; stroke-dasharray: 4 3 }
)";

std::string chart(const Phrases& say, const std::vector<PlotPoint>& points, const std::string& x_title,
                  const std::string& without) {
  return points.empty() ? paragraph("note", without) : plot(points, html(x_title), html(say("page.irradianceUnit")));
}

std::string facts_table(const Facts& facts) {
  std::string rows;
  for (const auto& [name, value] : facts) rows += fact(name, value);
  return table(rows);
}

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
  return section(
      say("report.selftest"),
      table(fact(say("report.result"), word_of(say, "report.verdicts", verdict),
                 verdict != name_of(protocol::TestVerdict::passed)) +
            fact(say("report.when"), format_local(test->at)) + fact(say("report.by"), printable(test->user)) +
            fact(say("report.parts"), detail.substr(std::min(split + 2, detail.size())))));
}

std::string warning_paragraphs(const Phrases& say, const std::vector<protocol::Warning>& warnings) {
  std::string paragraphs;
  for (const auto& warning : warnings) paragraphs += paragraph("bad", warning_words(warning, say));
  return paragraphs;
}

// For a report that is about something else, this only says how the cabinet stands now.
std::string commissioning_section(const Phrases& say, const std::optional<protocol::DoseState>& dose) {
  if (!dose) return "";
  return section(say("report.commissioning_now"),
                 paragraph("", standing_words(*dose, say)) + warning_paragraphs(say, dose->warnings));
}

std::string origin_section(const Phrases& say, const protocol::Info& info) {
  const auto now = std::chrono::system_clock::now();
  return section(
      say("report.about"),
      table(fact(say("report.cabinet"), printable(info.name)) + fact(say("report.cabinet_id"), printable(info.id)) +
            fact(say("report.release"), info.version.empty() ? "" : "sterild " + printable(info.version)) +
            fact(say("report.made_on"), format_local(now)) + fact(say("report.time_zone"), local_zone(now))));
}

std::string document(const std::string& title, const std::string& body, const Subject& cabinet) {
  const auto& say = cabinet.say;
  return fmt::format(
      R"(<!DOCTYPE html>
<html lang="{0}"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>{1}</title><style>{2}</style></head><body>
<h1>{1}</h1>
{3}{4}{5}</body></html>
)",
      name_of(say.language()), html(cabinet.info.name.empty() ? title : printable(cabinet.info.name) + ": " + title),
      style, cabinet.simulated ? paragraph("bad", say("report.simulated")) : "", body,
      lamp_section(say, cabinet.lamp) + selftest_section(say, cabinet.selftest) + origin_section(say, cabinet.info) +
          paragraph("note", say("report.about_times") + " " + say("report.disclaimer")));
}

}  // namespace

std::string cycle_report(const protocol::CycleDetail& detail, const Subject& cabinet) {
  const auto& say = cabinet.say;
  const auto& cycle = detail.record;
  const CycleWords words{cycle, say};
  const auto facts =
      fact(say("page.program"), words.program) + fact(say("page.label"), words.label) +
      fact(say("report.started"), words.started) +
      fact(say("report.ended"), cycle.ended_at ? format_local(*cycle.ended_at) : say("report.end_unknown")) +
      fact(say("page.startedBy"), words.by) + fact(say("page.exposure"), words.exposure) +
      fact(say("page.evidence"), cycle.evidence ? evidence_words(cycle.evidence, say) : say("report.not_recorded")) +
      fact(say("page.dose"), words.dose.empty() ? say("report.not_measured") : words.dose) +
      fact(say("report.commissioning"), applied_commissioning_words(cycle, say)) +
      fact(say("page.pauses"), std::to_string(cycle.pauses)) +
      fact(say("report.ended_by"), word_of(say, "reasons", printable(cycle.reason))) +
      fact(say("outcomes.fault"), word_of(say, "faults", printable(cycle.fault))) +
      fact(say("report.guard"), printable(cycle.guard));
  std::vector<PlotPoint> points;
  points.reserve(detail.samples.size());
  for (const auto& [exposed, irradiance] : detail.samples)
    points.push_back({in_seconds(exposed), irradiance.mw_per_cm2});
  const auto verdict =
      cycle.is_complete() ? paragraph("verdict", say("outcomes.completed")) : paragraph("verdict bad", words.outcome);
  const auto light = section(
      cycle.dose.source == DoseSource::estimated ? say("report.estimated_irradiance") : say("report.irradiance"),
      chart(say, points, say("page.seconds"), say("report.no_samples")));
  return document(say("report.cycle_title", cycle.id),
                  verdict + table(facts) + light + commissioning_section(say, cabinet.dose), cabinet);
}

std::string commissioning_report(const Subject& cabinet) {
  const auto& say = cabinet.say;
  const auto& dose = cabinet.dose.value();
  const bool is_good =
      dose.standing == protocol::Standing::valid && std::ranges::none_of(dose.checks, &protocol::CheckDate::is_due);
  auto body = paragraph(is_good ? "verdict" : "verdict bad", standing_words(dose, say)) +
              warning_paragraphs(say, dose.warnings) + facts_table(commissioning_facts(dose, say));
  if (const auto& commissioning = dose.commissioning) {
    std::vector<Bar> bars;
    std::string rows;
    for (const auto& place : commissioning->places) {
      const auto words = place_words(place, say);
      bars.push_back({html(words.name), place.ratio});
      rows += table_row({words.name, words.cycle, words.exposure, words.counted, words.reference, words.ratio});
    }
    const auto headings = place_headings(say);
    body += section(say("report.places"),
                    bar_chart(bars, commissioning->factor, html(say("report.factor")), html(say("report.ratio_axis"))) +
                        table({headings.name, headings.cycle, headings.exposure, headings.counted, headings.reference,
                               headings.ratio},
                              rows) +
                        paragraph("note", say("report.about_factor")));
  }
  return document(say("report.commissioning_title"), body, cabinet);
}

std::string period_report(const protocol::PageRequest& period, const EachRecord<protocol::CycleRecord>& cycles,
                          const EachRecord<protocol::EventRecord>& events, const Subject& cabinet) {
  const auto& say = cabinet.say;
  std::string rows;
  int total = 0;
  int unfinished = 0;
  std::vector<PlotPoint> peaks;
  cycles([&](const protocol::CycleRecord& cycle) {
    const CycleWords words{cycle, say};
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
    const auto detail =
        event.kind == "fault" ? word_of(say, "faults", printable(event.detail)) : printable(event.detail);
    happenings += table_row({format_local(event.at), word_of(say, "kinds", printable(event.kind)),
                             printable(event.user ? event.user : event.means), detail});
  });

  auto body = paragraph(unfinished > 0 ? "verdict bad" : "verdict",
                        say("report.counts", total, total - unfinished, unfinished));
  body += table({say("report.cycle"), say("report.started"), say("page.outcome"), say("page.exposure"),
                 say("page.evidence"), say("page.dose"), say("report.by"), say("page.program"), say("page.label")},
                rows);
  if (!happenings.empty())
    body +=
        section(say("report.events"),
                table({say("report.when"), say("report.what"), say("report.by"), say("report.detail")}, happenings));
  body += section(say("report.peaks"), chart(say, peaks, say("report.cycle"), say("report.no_sensor")));
  body += commissioning_section(say, cabinet.dose);
  return document(say("report.period_title", period.since.value_or(say("report.the_first")),
                      period.until.value_or(say("report.now"))),
                  body, cabinet);
}

}  // namespace sterild::reports
