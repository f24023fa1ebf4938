#include "daemon/reports/period_report.hpp"

#include <fmt/core.h>

#include "daemon/reports/commissioning.hpp"
#include "daemon/reports/html.hpp"
#include "daemon/reports/listing.hpp"

namespace sterild::reports {
namespace {

// `second` goes below, in small print.
std::string cell(std::string_view kind, const std::string& first, const std::string& second = {}) {
  return fmt::format("<td{}>{}{}</td>", kind.empty() ? "" : fmt::format(" class=\"{}\"", kind), html(first),
                     second.empty() ? "" : "<small>" + html(second) + "</small>");
}

std::string list_opening(std::initializer_list<std::string> headings) {
  return fmt::format("<table class=\"list\"><thead>{}</thead>\n", table_row(headings, false, "th"));
}

std::string list_row(const protocol::CycleRecord& cycle, const Phrases& say) {
  const CycleWords words{cycle, say};
  const auto number = std::to_string(cycle.id) + (cycle.is_sealed_late == true ? "*" : "");
  return fmt::format("<tr{}>{}{}{}{}{}{}{}</tr>\n", cycle.is_complete() ? "" : " class=\"bad\"", cell("whole", number),
                     cell("whole", words.started), cell("", words.outcome), cell("", words.exposure, words.evidence),
                     cell("", words.dose), cell("text", words.label, words.program),
                     cell("text", words.operator_name, words.by));
}

std::string list_row(const protocol::EventRecord& event, const Phrases& say) {
  const EventWords words{event, say};
  return fmt::format("<tr>{}{}{}{}{}</tr>\n", cell("whole", words.when),
                     cell("", say.find("kinds", event.kind).value_or(words.what)),
                     cell("whole", event.cycle ? std::to_string(*event.cycle) : ""), cell("text", words.by),
                     cell("text", words.detail));
}

template <typename Request>
std::int64_t id_after_the_last(RecordSource& source) {
  const auto newest = source.page(Request{{.limit = 1}});
  return newest.records.empty() ? 1 : newest.records.front().id + 1;
}

}  // namespace

Period::Period(RecordSource& source, const protocol::PageRequest& in_utc, protocol::PageRequest as_given)
    : shown{std::move(as_given)}, cycles{in_utc}, events{in_utc} {
  cycles.limit = events.limit = 200;
  cycles.before = id_after_the_last<protocol::HistoryRequest>(source);
  events.before = id_after_the_last<protocol::EventsRequest>(source);
  events.with_cycles = true;
}

PeriodReport::PeriodReport(const Period& period, Subject cabinet, std::string alarm)
    : period_{period}, cabinet_{std::move(cabinet)}, alarm_{std::move(alarm)}, counted_{period.cycles} {}

// The cycles are read twice, since their count comes first.
std::string PeriodReport::next(RecordSource& source) {
  const auto& say = cabinet_.say;
  std::string piece;
  const auto add_row = [&](const auto& record) { piece += list_row(record, say); };
  if (stage_ == Stage::counting) {
    if (visit_page(source, counted_, [this](const auto& cycle) { count(cycle); })) return "";
    stage_ = Stage::cycles;
    return head();
  }
  if (stage_ == Stage::cycles) {
    if (visit_page(source, period_.cycles, add_row)) return piece;
    stage_ = Stage::events;
    return piece + "</table>\n" + (has_late_ ? paragraph("note", "* " + say("report.sealed_late")) : "");
  }
  const bool has_more = visit_page(source, period_.events, add_row);
  if (!piece.empty() && !std::exchange(has_events_, true)) {
    piece.insert(
        0, section(say("report.events"), list_opening({say("report.when"), say("report.what"), say("report.cycle"),
                                                       say("report.by"), say("report.detail")})));
  }
  if (has_more) return piece;
  stage_ = Stage::done;
  return piece + (has_events_ ? "</table>\n" : "") + tail();
}

void PeriodReport::count(const protocol::CycleRecord& cycle) {
  constexpr std::size_t most_peaks = 400;
  ++total_;
  unfinished_ += cycle.is_complete() ? 0 : 1;
  has_late_ = has_late_ || cycle.is_sealed_late == true;
  if (cycle.dose.source != DoseSource::measured || !cycle.peak_irradiance) return;
  const PlotPoint peak{static_cast<double>(cycle.id), cycle.peak_irradiance->mw_per_cm2};
  if (peaks_.size() == most_peaks && measured_ % cycles_in_a_peak_ == 0) {
    for (std::size_t pair = 0; pair < most_peaks / 2; ++pair)
      peaks_[pair] = std::ranges::max(peaks_[2 * pair], peaks_[2 * pair + 1], {}, &PlotPoint::y);
    peaks_.resize(most_peaks / 2);
    cycles_in_a_peak_ *= 2;
  }
  if (measured_++ % cycles_in_a_peak_ == 0) peaks_.push_back(peak);
  peaks_.back() = std::ranges::max(peaks_.back(), peak, {}, &PlotPoint::y);
}

std::string PeriodReport::head() const {
  const auto& say = cabinet_.say;
  const auto title = say("report.period_title", period_.shown.since.value_or(say("report.the_first")),
                         period_.shown.until.value_or(say("report.now")));
  return opening(title, cabinet_, "period") + (alarm_.empty() ? "" : paragraph("verdict bad", alarm_)) +
         paragraph(unfinished_ > 0 ? "verdict bad" : "verdict",
                   say("report.counts", total_, total_ - unfinished_, unfinished_)) +
         list_opening({say("report.cycle"), say("report.started"), say("page.outcome"), say("page.exposure"),
                       say("page.dose"), say("page.label"), say("page.operator")});
}

std::string PeriodReport::tail() const {
  const auto& say = cabinet_.say;
  auto text = section(say("report.peaks"), chart(say, peaks_, say("report.cycle"), say("report.no_sensor")));
  if (cycles_in_a_peak_ > 1) text += paragraph("note", say("report.highest_of", cycles_in_a_peak_));
  if (const auto& dose = cabinet_.dose) {
    text += section(say("report.commissioning_now"),
                    paragraph("", standing_words(*dose, say)) + warning_paragraphs(say, dose->warnings));
  }
  text += present_state(cabinet_);
  if (const auto& checkpoint = cabinet_.checkpoint) {
    text +=
        section(say("report.checkpoint"), paragraph("", say("report.about_checkpoint", printable(checkpoint->key))) +
                                              paragraph("note", printable(checkpoint->text)));
  }
  return text + signature_lines(say) + closing(say);
}

}  // namespace sterild::reports
