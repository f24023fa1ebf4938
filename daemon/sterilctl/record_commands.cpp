#include <fmt/core.h>

#include <iostream>

#include "daemon/reports/fetch.hpp"
#include "daemon/reports/listing.hpp"
#include "daemon/sterilctl/commands.hpp"
#include "daemon/sterilctl/describe.hpp"
#include "daemon/sterilctl/failure.hpp"
#include "hal/files.hpp"

namespace sterild::cli {
namespace {

using reports::each_record;

struct HistoryArguments {
  protocol::PageRequest page;
  std::optional<std::string> outcome;
  bool all = false;
  bool csv = false;
  bool bom = false;
};

struct ReportArguments {
  std::optional<std::int64_t> cycle;
  protocol::PageRequest period;
  std::optional<std::string> output;
};

// What `report --json` prints: the page itself, or else the file that has it.
struct WrittenReport {
  std::optional<std::string> html;
  std::optional<std::string> file;
};

void fields(json::Fields& field, WrittenReport& report) {
  field.if_set("html", report.html);
  field.if_set("file", report.file);
}

std::optional<cycle::Outcome> outcome_named(const std::optional<std::string>& word) try {
  return word ? std::optional{static_cast<cycle::Outcome>(index_of_word(*word, words_of<cycle::Outcome>()))}
              : std::nullopt;
} catch (const std::invalid_argument& wrong) {
  throw Failure{Exit::usage, fmt::format("--outcome: {}", wrong.what())};
}

void history(Session& session, const HistoryArguments& arguments) {
  const bool csv = arguments.csv;
  if (csv && session.json) throw Failure{Exit::usage, "choose --csv or --json"};
  const auto most = arguments.page.limit.value_or(arguments.all || csv ? reports::everything : 50);
  auto heading = session.json ? R"({"cycles":[)" : reports::history_heading() + '\n';
  if (csv) heading = reports::csv_heading(arguments.bom) + "\r\n";

  bool any = false;
  const auto print = [&](const json::Received<protocol::CycleRecord>& cycle) {
    std::cout << (std::exchange(any, true) ? std::string{session.json ? "," : ""} : heading);
    std::cout << (session.json ? cycle.whole.line()
                               : (csv ? reports::csv_line(cycle) + "\r\n" : reports::history_line(cycle) + '\n'));
  };
  const auto next =
      each_record(session.client(), methods::history, {arguments.page, outcome_named(arguments.outcome)}, most, print);
  if (!any) std::cout << (session.json || csv ? heading : "No cycles.\n");
  if (session.json) std::cout << R"(],"next":)" << json::write(next).line() << "}\n";
  if (!session.json && next) std::cerr << "There are more: add --before " << *next << ", or --all\n";
}

std::int64_t latest_cycle(client::Client& client) {
  const auto page = client.call(methods::history, {{.limit = 1}});
  if (page.records.empty()) throw Failure{Exit::refused, "no cycle has ended yet"};
  return page.records.front().id;
}

void report(Session& session, const ReportArguments& arguments) {
  auto& client = session.client();
  const bool is_period = arguments.period.since || arguments.period.until;
  if (is_period && arguments.cycle) throw Failure{Exit::usage, "give a cycle or a period, not both"};
  const auto page = is_period
                        ? reports::report_on_period(client, arguments.period)
                        : reports::report_on_cycle(client, arguments.cycle ? *arguments.cycle : latest_cycle(client));

  const auto file = arguments.output.value_or("-");
  if (file == "-") return session.print(WrittenReport{.html = page}, page);
  hal::write_file(file, page);
  session.print(WrittenReport{.file = file}, "wrote " + printable(file));
}

std::string metrics_text(const protocol::Metrics& metrics) {
  return metrics.text.substr(0, metrics.text.find_last_not_of('\n') + 1);
}

}  // namespace

void add_record_commands(Command& root, Session& session) {
  const std::string_view date_help = "A day such as 2030-01-31, itself included";
  auto& listing = session.arguments<HistoryArguments>();
  root.subcommand("history", "List the cycles that have ended, newest first")
      .text("--since", listing.page.since, date_help)
      .text("--until", listing.page.until, date_help)
      .text("--outcome", listing.outcome, "completed, stopped, expired, interrupted or fault")
      .integer("--limit", listing.page.limit, "50 if not given")
      .integer("--before", listing.page.before, "Begin below this cycle number")
      .flag("--all", listing.all, "No limit")
      .flag("--csv", listing.csv, "For a spreadsheet, with no limit unless one is given")
      .flag("--bom", listing.bom, "Mark the CSV as UTF-8, which Excel needs for labels in other scripts")
      .runs([&] { history(session, listing); });

  auto& wanted = session.arguments<ReportArguments>();
  root.subcommand("report", "Write a printable HTML report of a cycle or a period")
      .integer("CYCLE", wanted.cycle, "The latest, if neither this nor a period is given")
      .text("--since", wanted.period.since, date_help)
      .text("--until", wanted.period.until, date_help)
      .path("--output", wanted.output, "Standard output if not given")
      .runs([&] { report(session, wanted); });

  auto& lamp = root.subcommand("lamp", "Show the lamp's and the relay's wear");
  lamp.runs([&] { session.show(methods::lamp, reports::lamp_table); });
  auto& part = session.arguments<protocol::Replacement>();
  lamp.subcommand("replace", "Note that the lamp has been replaced, and count anew")
      .flag("--relay", part.relay, "The relay, not the lamp")
      .integer("--hours", part.hours, "How long the lamp has burnt already; 0 if not given")
      .runs([&] { session.show(methods::lamp_replace, reports::lamp_table, part); });

  root.subcommand("metrics", "Print metrics in Prometheus's text format").runs([&] {
    session.show(methods::metrics, metrics_text);
  });
}

}  // namespace sterild::cli
