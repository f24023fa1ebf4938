#include <fmt/core.h>

#include <iostream>

#include "daemon/reports/csv.hpp"
#include "daemon/reports/fetch.hpp"
#include "daemon/reports/listing.hpp"
#include "daemon/sterilctl/commands.hpp"
#include "daemon/sterilctl/describe.hpp"
#include "daemon/sterilctl/failure.hpp"
#include "daemon/sterilctl/report_output.hpp"

namespace sterild::cli {
namespace {

struct ListArguments {
  protocol::PageRequest page;
  std::optional<std::string> only;  // an outcome, or a kind of event
  std::optional<std::string> label;
  std::optional<std::string> operator_name;
  std::optional<std::int64_t> cycle;
  bool unfinished = false;
  bool all = false;
  bool csv = false;
  bool bom = false;
};

struct ReportArguments {
  std::optional<std::int64_t> cycle;
  protocol::PageRequest period;
  ReportOutput output;
};

// The heading waits for the first record, so that a refusal prints nothing.
template <typename Request, typename Record>
void list_records(Session& session, protocol::Method<Request, protocol::Page<Record>> method, const Request& request,
                  const ListArguments& arguments) {
  const bool csv = arguments.csv;
  if (csv && session.json) throw Failure{Exit::usage, "choose --csv or --json"};
  const auto most = arguments.page.limit.value_or(arguments.all || csv ? reports::everything : 50);
  const auto cabinet = csv ? reports::info_of(session.client()) : protocol::Info{};
  auto heading = session.json ? fmt::format(R"({{"{}":[)", Record::plural) : reports::table_heading(Record{}) + '\n';
  if (csv) heading = reports::csv_heading<Record>(arguments.bom);

  bool any = false;
  const auto next =
      reports::each_record(session.client(), method, request, most, [&](const json::Received<Record>& record) {
        std::cout << (std::exchange(any, true) ? std::string{session.json ? "," : ""} : heading);
        if (session.json) return void(std::cout << record.whole.line());
        std::cout << (csv ? reports::csv_line<Record>(record, cabinet) : reports::table_line(record) + '\n');
      });
  if (!any) std::cout << (session.json || csv ? heading : fmt::format("No {}.\n", Record::plural));
  if (session.json) std::cout << R"(],"next":)" << json::write(next).line() << "}\n";
  if (!session.json && next) std::cerr << "There are more: add --before " << *next << ", or --all\n";
}

void history(Session& session, const ListArguments& arguments) {
  protocol::HistoryRequest request{reports::in_utc(arguments.page)};
  if (arguments.only)
    request.outcome = static_cast<cycle::Outcome>(choice_of("--outcome", *arguments.only, words_of<cycle::Outcome>()));
  request.label = arguments.label;
  request.operator_name = arguments.operator_name;
  request.unfinished = arguments.unfinished;
  list_records(session, methods::history, request, arguments);
}

void events(Session& session, const ListArguments& arguments) {
  const auto& kinds = protocol::event_kinds;
  protocol::EventsRequest request{reports::in_utc(arguments.page)};
  if (arguments.only) request.kind = kinds.at(choice_of("--kind", *arguments.only, {kinds.begin(), kinds.end()}));
  request.cycle = arguments.cycle;
  list_records(session, methods::events, request, arguments);
}

Command& with_list_options(Command& command, ListArguments& arguments) {
  return command.text("--since", arguments.page.since, date_help)
      .text("--until", arguments.page.until, date_help)
      .integer("--limit", arguments.page.limit, "50 if not given")
      .integer("--before", arguments.page.before, "Begin below this number")
      .flag("--all", arguments.all, "No limit")
      .flag("--csv", arguments.csv, "For a spreadsheet, with no limit unless one is given")
      .flag("--bom", arguments.bom, "Mark the CSV as UTF-8, which Excel needs for text in other scripts");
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
  arguments.output.write(session, [&](std::optional<Language> language, const auto& sink) {
    if (is_period) return reports::report_on_period(client, arguments.period, language, sink);
    sink(reports::report_on_cycle(client, arguments.cycle ? *arguments.cycle : latest_cycle(client), language));
  });
}

std::string metrics_text(const protocol::Metrics& metrics) {
  return metrics.text.substr(0, metrics.text.find_last_not_of('\n') + 1);
}

}  // namespace

void add_record_commands(Command& root, Session& session) {
  auto& listing = session.arguments<ListArguments>();
  with_list_options(root.subcommand("history", "List the cycles that have ended, newest first"), listing)
      .text("--outcome", listing.only, "completed, stopped, expired, interrupted or fault")
      .flag("--unfinished", listing.unfinished, "Any outcome but completed")
      .text("--label", listing.label, "The label, or whole words of it, in capitals or not")
      .text("--operator", listing.operator_name, "The operator's name, or whole words of it")
      .runs([&] { history(session, listing); });
  with_list_options(
      root.subcommand("events", "List faults, stops, notes, changes of the settings and the like, newest first"),
      listing)
      .text("--kind", listing.only, "Such as fault, ack, selftest or lamp_replaced")
      .integer("--cycle", listing.cycle, "Only those that concern this cycle")
      .runs([&] { events(session, listing); });

  auto& wanted = session.arguments<ReportArguments>();
  wanted.output.add_to(root.subcommand("report", "Write a printable HTML report of a cycle or a period"))
      .integer("CYCLE", wanted.cycle, "The latest, if neither this nor a period is given")
      .text("--since", wanted.period.since, date_help)
      .text("--until", wanted.period.until, date_help)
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
