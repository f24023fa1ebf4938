#include <fmt/ranges.h>

#include "daemon/protocol/paths.hpp"
#include "daemon/sterilctl/commands.hpp"
#include "daemon/sterilctl/describe.hpp"
#include "daemon/sterilctl/examination.hpp"
#include "daemon/sterilctl/failure.hpp"

namespace sterild::cli {
namespace {

void run_doctor(Session& session, const std::string& config) {
  const auto report = examine_this_machine(settings::load_file(config));
  auto words = findings_in_words(report);
  if (!report.missing.empty())
    words += fmt::format("\n\nFor this wiring, add these lines at the end of {}:\n\n{}", report.config_txt,
                         joined_lines(report.missing));
  session.print(report, words);
  if (const auto problems = problems_in(report); problems > 0)
    throw Failure{Exit::refused, fmt::format("problems found: {}", problems)};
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
