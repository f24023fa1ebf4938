#include <fmt/ranges.h>

#include <future>

#include "daemon/protocol/paths.hpp"
#include "daemon/sterilctl/commands.hpp"
#include "daemon/sterilctl/describe.hpp"
#include "daemon/sterilctl/doctor/boot_config.hpp"
#include "daemon/sterilctl/doctor/examine.hpp"
#include "daemon/sterilctl/failure.hpp"
#include "hal/linux/chip_finder.hpp"
#include "hal/realtime.hpp"

namespace sterild::cli {
namespace {

bool may_run_realtime() {
  std::promise<void> asked;
  const hal::RealtimeThread thread{"doctor", hal::Priority::safety,
                                   [until = asked.get_future().share()] { until.wait(); }};
  asked.set_value();
  return !thread.refusal();
}

std::string doctors_report(const Json& result) {
  std::vector<std::string> lines;
  for (const auto& finding : result["findings"]) {
    const auto verdict = finding["verdict"] == "problem" ? "PROBLEM" : printable(finding["verdict"]);
    lines.push_back(fmt::format("{:8} {}: {}", verdict, printable(finding["check"]), printable(finding["message"])));
    if (finding["verdict"] != "ok") lines.push_back(fmt::format("{:8} -> {}", "", printable(finding["remedy"])));
  }
  if (!result["config_txt"].empty())
    lines.emplace_back("\nFor this wiring, have these lines in /boot/firmware/config.txt:\n");
  for (const auto& line : result["config_txt"]) lines.push_back(printable(line));
  return fmt::to_string(fmt::join(lines, "\n"));
}

void doctor(Session& session, const Json& params) {
  const Machine machine{"/", [](const std::string& wanted) { return hal::find_chip(wanted); }, may_run_realtime()};
  const auto loaded = settings::load_file(params.value("config", paths::config));

  auto findings = Json::array();
  int problems = 0;
  for (const auto& [check, verdict, message, remedy] : examine(machine, loaded)) {
    problems += verdict == Diagnosis::Verdict::problem ? 1 : 0;
    findings.push_back({{"check", check},
                        {"verdict", std::array{"ok", "warning", "problem"}[static_cast<std::size_t>(verdict)]},
                        {"message", message},
                        {"remedy", remedy}});
  }
  const auto lines = loaded.settings ? boot_config(*loaded.settings, machine.is_pi_5()) : std::vector<std::string>{};
  session.print({{"findings", findings}, {"config_txt", lines}}, doctors_report);
  if (problems > 0) throw Failure{Exit::refused, fmt::format("problems found: {}", problems)};
}

std::string reload_report(const Json& result) {
  const std::string outcome =
      result["applied"] == true ? "reloaded" : "the new settings will apply when this cycle ends";
  const auto keys = result["needs_restart"].get<std::vector<std::string>>();
  return keys.empty() ? outcome : fmt::format("{}; changes to {} need a restart", outcome, fmt::join(keys, ", "));
}

}  // namespace

void add_service_commands(const Command& root, Session& session) {
  root.subcommand("reload", "Have the daemon read its settings again").runs([&](const Json& /*params*/) {
    session.print(session.client().call("reload"), reload_report);
  });
  root.subcommand("doctor", "Check this machine against the settings; needs no daemon")
      .path("--config", fmt::format("{} if not given", paths::config))
      .runs([&](const Json& params) { doctor(session, params); });
}

}  // namespace sterild::cli
