#include "daemon/reports/report.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "daemon/reports/commissioning.hpp"
#include "daemon/reports/html.hpp"
#include "daemon/reports/listing.hpp"

namespace sterild::reports {
namespace {

using protocol::CycleRecord;
using protocol::EventRecord;

const EventRecord* event_of_kind(const std::vector<EventRecord>& events, std::string_view kind) {
  const auto found = std::ranges::find(events, kind, &EventRecord::kind);
  return found != events.end() ? &*found : nullptr;
}

std::string starter_words(const CycleRecord& cycle, const Phrases& say) {
  return EventWords{{.means = cycle.started_by, .user = cycle.user}, say}.by;
}

// An end from before its clock was kept is taken to have had the clock of its start.
std::string end_words(const CycleRecord& cycle, const Phrases& say) {
  if (!cycle.ended_at) return say("report.end_unknown");
  return time_words(*cycle.ended_at, cycle.end_clock_synchronised.value_or(cycle.clock_synchronised));
}

std::string side_by_side(const std::string& tables) { return "<div class=\"pair\">\n" + tables + "</div>\n"; }

// The names that people have typed may be long, so they have the whole width.
std::string cycle_facts(const CycleFile& file, const Phrases& say) {
  const auto& cycle = file.detail.record;
  const CycleWords words{cycle, say};
  const auto* stop = event_of_kind(file.events, "stop");
  const auto reason = printable(cycle.reason);
  const auto ender =
      stop != nullptr && stop->means ? EventWords{*stop, say}.by : say.find("reasons", reason).value_or(reason);
  return facts_table({{say("page.label"), words.label}, {say("page.operator"), words.operator_name}}) +
         side_by_side(
             facts_table({{say("page.program"), words.program},
                          {say("report.started"), words.started},
                          {say("page.startedBy"), starter_words(cycle, say)},
                          {say("report.ended"), end_words(cycle, say)},
                          {stop != nullptr && stop->means ? say("report.ended_by") : say("report.cause"), ender},
                          {say("outcomes.fault"), word_of(say, "faults", printable(cycle.fault))},
                          {say("report.guard"), printable(cycle.guard)}}) +
             facts_table({{say("page.exposure"), words.exposure},
                          {say("page.dose"), words.dose.empty() ? say("report.not_measured") : words.dose},
                          {say("page.evidence"),
                           cycle.evidence ? evidence_words(cycle.evidence, say) : say("report.not_recorded")},
                          {say("report.commissioning"), applied_commissioning_words(cycle, say)},
                          {say("page.pauses"), std::to_string(cycle.pauses)}}));
}

std::string moment(const std::string& when, const std::string& what, const std::string& by, const std::string& detail) {
  return fmt::format("<li><span class=\"whole\">{}</span> <b>{}</b>{}{}</li>\n", html(when), html(what),
                     by.empty() ? "" : ", " + html(by), detail.empty() ? "" : ": " + html(detail));
}

// What is done to a cycle that has ended, such as a note, comes after its end.
std::string timeline(const CycleFile& file, const Phrases& say) {
  const auto& cycle = file.detail.record;
  const CycleWords words{cycle, say};
  auto during = moment(words.started, say("report.started"), starter_words(cycle, say), "");
  std::string afterwards;
  for (const auto& event : file.events) {
    const EventWords each{event, say};
    const bool is_later = event.kind == "note" || event.kind == "ack" || !afterwards.empty() ||
                          (cycle.ended_at && event.at > *cycle.ended_at);
    (is_later && (!cycle.ended_at || event.at >= *cycle.ended_at) ? afterwards : during) +=
        moment(each.when, say.find("kinds", event.kind).value_or(each.what), each.by, each.detail);
  }
  const auto end = moment(cycle.ended_at ? end_words(cycle, say) : "", say("report.ended"), "", words.outcome);
  return "<ol class=\"timeline\">\n" + during + end + afterwards + "</ol>\n";
}

// A self-test's and a dose check's detail begins with its verdict.
std::string earlier_event(const CycleFile& file, std::string_view kind, const Phrases& say) {
  const auto* event = event_of_kind(file.detail.preceded_by, kind);
  if (event == nullptr) return say("report.no_selftest");
  const EventWords words{*event, say};
  const auto verdict = say.find("report.verdicts", words.detail.substr(0, words.detail.find_first_of(":,; ")));
  return verdict ? *verdict + ", " + words.when : words.when;
}

std::string cabinet_as_it_was(const CycleFile& file, const Subject& cabinet) {
  const auto& say = cabinet.say;
  const auto& cycle = file.detail.record;
  Facts identity{
      {say("report.cabinet"), say("report.name_not_kept", printable(cabinet.info.name), printable(cabinet.info.id))}};
  if (const auto& then = file.settings) {
    identity = {{say("report.cabinet"), printable(then->name)},
                {say("report.cabinet_id"), printable(then->cabinet_id)},
                {say("report.release"), "sterild " + printable(then->version)},
                {say("report.settings"),
                 say("report.settings_from", then->id.value_or(0), time_words(then->since, then->clock_synchronised))}};
  }
  if (cycle.is_sealed_late == true) identity.emplace_back(say("report.record"), say("report.sealed_late"));
  Facts upkeep{{say("page.lampHours"), cycle.lamp_hours ? say("report.hours", fmt::format("{:.2f}", *cycle.lamp_hours))
                                                        : say("report.not_known")},
               {say("page.fitted"), earlier_event(file, "lamp_replaced", say)},
               {say("kinds.selftest"), earlier_event(file, "selftest", say)}};
  if (cycle.commissioning) {
    upkeep.emplace_back(say("report.commissioning"), earlier_event(file, "commissioning", say));
    upkeep.emplace_back(say("report.last_check"), earlier_event(file, "dose_check", say));
  }
  return facts_table(identity) + facts_table(upkeep);
}

}  // namespace

std::string cycle_report(const CycleFile& file, const Subject& cabinet) {
  const auto& say = cabinet.say;
  const auto& cycle = file.detail.record;
  std::vector<PlotPoint> points;
  points.reserve(file.detail.samples.size());
  for (const auto& [exposed, irradiance] : file.detail.samples)
    points.push_back({in_seconds(exposed), irradiance.mw_per_cm2});
  const auto verdict = cycle.is_complete() ? paragraph("verdict", say("outcomes.completed"))
                                           : paragraph("verdict bad", CycleWords{cycle, say}.outcome);
  const auto light = section(
      cycle.dose.source == DoseSource::estimated ? say("report.estimated_irradiance") : say("report.irradiance"),
      chart(say, points, say("page.seconds"), say("report.no_samples")));
  const auto& doubt = file.detail.doubted_by;
  const Subject then{
      .info = {.name = file.settings ? file.settings->name : ""}, .simulated = cabinet.simulated, .say = say};
  return opening(say("report.cycle_title", cycle.id), then, "cycle") + verdict +
         (cycle.is_still_owed == true ? paragraph("bad", say("page.stillOwed")) : "") +
         (doubt ? paragraph("bad", say("report.doubted", EventWords{*doubt, say}.when)) : "") + cycle_facts(file, say) +
         section(say("page.timeline"), timeline(file, say)) + light +
         section(say("report.cabinet_then"), side_by_side(cabinet_as_it_was(file, cabinet))) + signature_lines(say) +
         closing(say);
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
  return opening(say("report.commissioning_title"), cabinet) + body + present_state(cabinet) + signature_lines(say) +
         closing(say);
}

}  // namespace sterild::reports
