#include "daemon/reports/listing.hpp"

#include <fmt/core.h>

#include "daemon/reports/wording.hpp"
#include "daemon/values/dates.hpp"
#include "daemon/values/duration.hpp"

namespace sterild::reports {
namespace {

constexpr std::string_view history_format = "{:>6}  {:20}  {:26}  {:15}  {:8}  {:36}  {:10}  {}";
constexpr std::string_view event_format = "{:>6}  {:20}  {:16}  {:>6}  {:18}  {}";

std::string against_rating(const Phrases& say, const std::string& used, const std::string& rated, double share) {
  return fmt::format("{} ({:.0f} %)", say("page.of", used, rated), share * 100);
}

std::string against_rating(const Phrases& say, std::int64_t used, std::optional<std::int64_t> rated) {
  if (!rated) return std::to_string(used);
  const auto most = static_cast<double>(*rated);
  return against_rating(say, std::to_string(used), fmt::format("{:g}", most), static_cast<double>(used) / most);
}

}  // namespace

CycleWords::CycleWords(const protocol::CycleRecord& cycle, const Phrases& say)
    : started{time_words(cycle.started_at, cycle.clock_synchronised)},
      outcome{word_of(say, "outcomes", printable(cycle.outcome))},
      exposure{format_clock(std::chrono::floor<std::chrono::seconds>(cycle.exposed))},
      evidence{word_of(say, "evidences", printable(cycle.evidence))},
      dose{dose_words(cycle.dose, say)},
      by{printable(cycle.user.value_or(cycle.started_by))},
      program{printable(cycle.program)},
      label{printable(cycle.label)},
      operator_name{printable(cycle.operator_name)} {
  if (!cycle.is_complete()) outcome = say("report.not_finished", outcome);
  if (cycle.is_still_owed == true) outcome += ", " + say("report.still_owed");
  if (cycle.is_trial == true) program = say("page.trial") + (program.empty() ? "" : ", " + program);
  if (cycle.set && !cycle.dose.has_outrun(*cycle.set, cycle.exposed))
    exposure = tally_words({cycle.exposed, *cycle.set, cycle.is_complete()}, say);
}

EventWords::EventWords(const protocol::EventRecord& event, const Phrases& say)
    : when{time_words(event.at, event.clock_synchronised)},
      what{word_of(say, "kinds", printable(event.kind))},
      by{word_of(say, "means", printable(event.means))},
      detail{printable(event.detail)} {
  if (event.user) by = fmt::format("{} ({})", printable(event.user), by);
  if (event.kind == "fault") detail = word_of(say, "faults", detail);
  if (event.kind == "pause" || event.kind == "stop") detail = event.means ? "" : word_of(say, "reasons", detail);
}

std::string table_heading(const protocol::CycleRecord& /*any*/) {
  return fmt::format(history_format, "Cycle", "Started", "Outcome", "Exposure", "Evidence", "Dose", "By",
                     "Program and label");
}

std::string table_line(const protocol::CycleRecord& cycle) {
  const CycleWords words{cycle, Phrases{}};
  const auto* between = words.program.empty() || words.label.empty() ? "" : ": ";
  return fmt::format(history_format, cycle.id, words.started, words.outcome, words.exposure, words.evidence, words.dose,
                     words.by,
                     words.program + between + words.label +
                         (words.operator_name.empty()
                              ? ""
                              : fmt::format("{}(operator {})", words.program.empty() && words.label.empty() ? "" : " ",
                                            words.operator_name)));
}

std::string table_heading(const protocol::EventRecord& /*any*/) {
  return fmt::format(event_format, "Event", "When", "What", "Cycle", "By", "Detail");
}

std::string table_line(const protocol::EventRecord& event) {
  const EventWords words{event, Phrases{}};
  return fmt::format(event_format, event.id, words.when, words.what, event.cycle ? std::to_string(*event.cycle) : "",
                     words.by, words.detail);
}

std::string settings_table(const protocol::SettingsRecord& settings) {
  std::vector lines{fmt::format("# Settings {}, in force from {}{}.",
                                settings.id ? std::to_string(*settings.id) : "that are not on record yet",
                                time_words(settings.since, settings.clock_synchronised),
                                settings.event ? fmt::format("; event {} tells what changed", *settings.event) : ""),
                    fmt::format("# Cabinet {}, id {}, sterild {}. Defaults are included.", printable(settings.name),
                                printable(settings.cabinet_id), printable(settings.version))};
  for (const auto& [key, value] : settings.values.members())
    lines.push_back(fmt::format("{}: {}", printable(key), printable(value.text())));
  return joined_lines(lines);
}

std::string verification_words(const protocol::Verification& result) {
  std::vector<std::string> lines;
  lines.reserve(result.flaws.size());
  for (const auto& flaw : result.flaws) lines.push_back("FAILED: " + printable(flaw.message));
  if (const auto more = result.flaw_count - std::ssize(result.flaws); more > 0)
    lines.push_back(fmt::format("FAILED in {} more places", more));
  if (result.ok)
    lines.push_back(fmt::format("Verified: nothing has been altered since it was sealed. Cycles: {}. Events: {}.",
                                result.cycles, result.events));
  if (result.has_unsaved)
    lines.emplace_back("INCOMPLETE: the latest records could not be saved, and are left out. See `sterilctl status`.");
  if (result.sealed_late > 0) {
    lines.push_back(
        fmt::format("Sealed late: {}. These records are older than the chain, which says nothing of them before then.",
                    result.sealed_late));
  }
  if (result.unsealed > 0)
    lines.push_back(fmt::format("Not checked: {}. These older records had yet to be sealed.", result.unsealed));
  for (const auto& event : result.breaks) {
    const EventWords words{event, Phrases{}};
    lines.push_back(fmt::format("Note event {}, {}, {}: {}", event.id, words.when, words.what, words.detail));
  }
  if (const auto& end = result.checkpoint) {
    lines.push_back(fmt::format("Entries: {}, signed at {} by cabinet {} with the key {}", end->entries,
                                format_local(end->at), printable(end->cabinet), printable(end->key)));
  }
  if (result.ok) {
    lines.push_back(
        result.against
            ? fmt::format("The records agree with the checkpoint of {}, which binds the first {} entries.",
                          format_local(result.against->at), result.against->entries)
            : "Whoever has the card has its key. To rule that out, verify --against a checkpoint kept elsewhere.");
  }
  return joined_lines(lines);
}

Facts lamp_facts(const protocol::Lamp& lamp, const Phrases& say) {
  const auto hours = lamp.hours ? against_rating(say, say("report.hours", fmt::format("{:.2f}", *lamp.hours)),
                                                 say("report.hours", fmt::format("{:g}", lamp.rated_hours)),
                                                 *lamp.hours / lamp.rated_hours)
                                : say("report.not_known");
  Facts facts{{say("page.lampHours"), hours},
              {say("page.lampStarts"), against_rating(say, lamp.starts, lamp.rated_starts)},
              {say("page.relayOperations"), against_rating(say, lamp.relay_operations, lamp.rated_relay_operations)}};
  if (lamp.fitted_at) facts.emplace_back(say("page.fitted"), format_local(*lamp.fitted_at));
  for (const auto& warning : lamp.warnings) facts.emplace_back(say("report.warning"), warning_words(warning, say));
  return facts;
}

std::string lamp_table(const protocol::Lamp& lamp) {
  std::vector<std::string> lines;
  for (const auto& [name, value] : lamp_facts(lamp, Phrases{})) lines.push_back(fmt::format("{:18}{}", name, value));
  return joined_lines(lines);
}

}  // namespace sterild::reports
