#include <fmt/ranges.h>

#include <algorithm>
#include <latch>

#include "daemon/doctor/checks.hpp"
#include "daemon/protocol/paths.hpp"
#include "daemon/sterilctl/commands.hpp"
#include "daemon/sterilctl/describe.hpp"
#include "daemon/sterilctl/failure.hpp"
#include "hal/linux/chip_finder.hpp"
#include "hal/realtime.hpp"

namespace sterild::cli {
namespace {

using doctor::Diagnosis;
using doctor::Examined;

bool may_run_realtime() {
  std::latch asked{1};
  const hal::RealtimeThread thread{"doctor", hal::Priority::safety, [&] { asked.wait(); }};
  asked.count_down();
  return !thread.refusal();
}

std::string report_in_words(const Examined& report) {
  std::vector<std::string> lines;
  for (const auto& [check, verdict, message, remedy] : report.findings) {
    lines.push_back(fmt::format("{:8} {}: {}", verdict == Diagnosis::Verdict::problem ? "PROBLEM" : name_of(verdict),
                                check, printable(message)));
    if (verdict != Diagnosis::Verdict::ok) lines.push_back(fmt::format("{:8} -> {}", "", printable(remedy)));
  }
  if (!report.missing.empty())
    lines.push_back(fmt::format("\nFor this wiring, add these lines at the end of {}:\n\n{}", report.config_txt,
                                joined_lines(report.missing)));
  return joined_lines(lines);
}

void run_doctor(Session& session, const std::string& config) {
  const doctor::Machine machine{"/", [](const std::string& wanted) { return hal::find_chip(wanted); },
                                may_run_realtime()};
  const auto report = doctor::examine(machine, settings::load_file(config));
  session.print(report, report_in_words(report));
  const auto problems = std::ranges::count(report.findings, Diagnosis::Verdict::problem, &Diagnosis::verdict);
  if (problems > 0) throw Failure{Exit::refused, fmt::format("problems found: {}", problems)};
}

std::string reload_report(const protocol::Reloaded& result) {
  const auto* outcome = result.applied ? "reloaded" : "the new settings will apply when this cycle ends";
  const auto& keys = result.needs_restart;
  if (keys.empty()) return outcome;
  return printable(fmt::format("{}; changes to {} need a restart", outcome, fmt::join(keys, ", ")));
}

}  // namespace

void add_service_commands(Command& root, Session& session) {
  root.subcommand("info", "Show the cabinet's name and id, and the daemon's version").runs([&] {
    session.show(methods::info, info_table);
  });
  root.subcommand("reload", "Have the daemon read its settings again").runs([&] {
    session.show(methods::reload, reload_report);
  });
  auto& config = session.arguments<std::optional<std::string>>();
  root.subcommand("doctor", "Check this machine against the settings; needs no daemon")
      .path("--config", config, fmt::format("{} if not given", paths::config))
      .runs([&] { run_doctor(session, config.value_or(paths::config)); });
}

}  // namespace sterild::cli
