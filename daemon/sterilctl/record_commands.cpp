#include <fmt/core.h>

#include <iostream>

#include "daemon/sterilctl/commands.hpp"
#include "daemon/sterilctl/describe.hpp"
#include "daemon/sterilctl/failure.hpp"
#include "daemon/sterilctl/records/listing.hpp"
#include "daemon/sterilctl/records/report.hpp"
#include "hal/files.hpp"

namespace sterild::cli {
namespace {

constexpr std::int64_t everything = std::numeric_limits<std::int64_t>::max();

// A page at a time, so that any number of records takes the same memory. Returns where the next page would begin.
Json each_record(Client& client, const std::string& method, Json filter, std::int64_t most,
                 const std::function<void(const Json&)>& visit) {
  do {
    filter["limit"] = std::min<std::int64_t>(most, 500);
    const auto page = client.call(method, filter);
    for (const auto& record : page.front()) visit(record);
    most -= std::ssize(page.front());
    filter["before"] = page["next"];
  } while (most > 0 && !filter["before"].is_null());
  return filter["before"];
}

void history(Session& session, Json params) {
  const bool csv = params.erase("csv") > 0;
  const bool bom = params.erase("bom") > 0;
  if (csv && session.json) throw Failure{Exit::usage, "choose --csv or --json"};
  const auto most = params.value("limit", params.erase("all") > 0 || csv ? everything : 50);

  auto heading = session.json ? R"({"cycles":[)" : history_heading() + '\n';
  if (csv) heading = (bom ? "\xEF\xBB\xBF" : "") + csv_heading() + "\r\n";
  bool any = false;
  const auto next = each_record(session.client(), "history", params, most, [&](const Json& cycle) {
    std::cout << (std::exchange(any, true) ? std::string{session.json ? "," : ""} : heading);
    std::cout << (session.json ? to_line(cycle) : (csv ? csv_line(cycle) + "\r\n" : history_line(cycle) + '\n'));
  });

  if (!any) std::cout << (session.json || csv ? heading : "No cycles.\n");
  if (session.json) std::cout << R"(],"next":)" << next << "}\n";
  if (!session.json && !next.is_null()) std::cerr << "There are more: add --before " << next << ", or --all\n";
}

void report(Session& session, Json params) {
  auto& client = session.client();
  const auto file = params.value("output", "-");
  params.erase("output");
  const Json cabinet{{"status", client.call("status")}, {"lamp", client.call("lamp")}};

  std::string page;
  if (params.contains("since") || params.contains("until")) {
    if (params.contains("cycle")) throw Failure{Exit::usage, "give a cycle or a period, not both"};
    const auto each = [&](const char* method) {
      return [&, method](const auto& visit) { each_record(client, method, params, everything, visit); };
    };
    page = period_report(fmt::format("from {} to {}", params.value("since", "the first"), params.value("until", "now")),
                         each("history"), each("events"), cabinet);
  } else {
    if (!params.contains("cycle"))
      each_record(client, "history", Json::object(), 1, [&](const Json& latest) { params["cycle"] = latest["id"]; });
    if (!params.contains("cycle")) throw Failure{Exit::refused, "no cycle has ended yet"};
    page = cycle_report(client.call("cycle", {{"id", params["cycle"]}}), cabinet);
  }

  if (file == "-") return session.print({{"html", page}}, [&](const Json& /*result*/) { return page; });
  hal::write_file(file, page);
  session.print({{"file", file}}, [&](const Json& /*result*/) { return "wrote " + printable(file); });
}

}  // namespace

void add_record_commands(const Command& root, Session& session) {
  const std::string date_help = "A day such as 2030-01-31, itself included";
  root.subcommand("history", "List the cycles that have ended, newest first")
      .text("--since", date_help)
      .text("--until", date_help)
      .text("--outcome", "completed, stopped, expired, interrupted or fault")
      .integer("--limit", "50 if not given")
      .integer("--before", "Begin below this cycle number")
      .flag("--all", "No limit")
      .flag("--csv", "For a spreadsheet, with no limit unless one is given")
      .flag("--bom", "Mark the CSV as UTF-8, which Excel needs for labels in other scripts")
      .runs([&](const Json& params) { history(session, params); });
  root.subcommand("report", "Write a printable HTML report of a cycle or a period")
      .integer("CYCLE", "The latest, if neither this nor a period is given")
      .text("--since", date_help)
      .text("--until", date_help)
      .path("--output", "Standard output if not given")
      .runs([&](const Json& params) { report(session, params); });

  auto lamp = root.subcommand("lamp", "Show the lamp's and the relay's wear");
  const auto replacing = std::make_shared<bool>(false);
  lamp.subcommand("replace", "Note that the lamp has been replaced, and count anew")
      .flag("--relay", "The relay, not the lamp")
      .integer("--hours", "How long the lamp has burnt already; 0 if not given")
      .runs([&session, replacing](const Json& params) {
        *replacing = true;
        session.print(session.client().call("lamp.replace", params), lamp_table);
      });
  lamp.runs([&session, replacing](const Json& /*params*/) {
    if (!*replacing) session.print(session.client().call("lamp"), lamp_table);
  });

  root.subcommand("metrics", "Print metrics in Prometheus's text format").runs([&](const Json& /*params*/) {
    session.print(session.client().call("metrics"), [](const Json& result) {
      auto text = result["text"].get<std::string>();
      text.pop_back();
      return text;
    });
  });
}

}  // namespace sterild::cli
