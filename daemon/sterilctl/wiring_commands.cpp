#include <fmt/ranges.h>

#include "daemon/protocol/paths.hpp"
#include "daemon/settings/lines.hpp"
#include "daemon/settings/load.hpp"
#include "daemon/sterilctl/commands.hpp"
#include "daemon/sterilctl/describe.hpp"
#include "daemon/sterilctl/failure.hpp"
#include "daemon/sterilctl/wiring/bench.hpp"
#include "daemon/sterilctl/wiring/header.hpp"
#include "displays/text/unicode.hpp"

namespace sterild::cli {
namespace {

using protocol::TestVerdict;

struct SelfTestReport {
  TestVerdict verdict{};
  std::vector<Check> checks;
  void each_field(json::Fields& field) {
    field("verdict", verdict);
    field("checks", checks);
  }
};

void show_wiring_in_file(Session& session, const std::string& file, const std::string& context) {
  const auto loaded = settings::load_file(file);
  if (!loaded.settings)
    throw Failure{context.empty() ? Exit::refused : Exit::unreachable, context + loaded.errors.front()};
  const auto wiring = public_wiring(*loaded.settings);
  session.print(wiring, draw_header(wiring));
}

void show_pins(Session& session, const std::optional<std::string>& config) try {
  config ? show_wiring_in_file(session, *config, "") : session.show(methods::pins, draw_header);
} catch (const client::Unreachable& loss) {
  show_wiring_in_file(session, paths::config, fmt::format("{}. Nor is there a settings file to go by: ", loss.what()));
}

// A fault or NOT FINISHED hides the displays' patterns, and the test itself trips the guards that latch. Only a person
// clears either, so the person is asked.
void offer_to_acknowledge(TestBench& bench) try {
  if (const auto fault = bench.status().fault) {
    if (fault->cause_remains ||
        !bench.person.confirm(fmt::format("\nA fault is latched ({}). Acknowledge it?", printable(fault->message))))
      return;
    bench.daemon.call(methods::ack);
  }
  if (bench.status().unfinished &&
      bench.person.confirm("\nThe last cycle is on show as NOT FINISHED. Acknowledge that?"))
    bench.daemon.call(methods::ack);
  if (bench.status().missed && bench.person.confirm("\nA scheduled run is on show as MISSED. Acknowledge that?"))
    bench.daemon.call(methods::ack);
} catch (const Refused& refused) {
  Dialogue::say(printable(refused.what()));
}

void run_checks(TestBench& bench) try {
  Dialogue::say(fmt::format(
      "This proves the wiring, part by part. Until it ends, the buttons and other clients can't light the lamp, and "
      "this "
      "test does so only if you type yes. Ctrl-C ends it.{}",
      bench.at_first.simulated ? "\nThe cabinet is simulated, so Enter also makes each movement for you." : ""));
  const bool interlocks_work = check_switches(bench);
  offer_to_acknowledge(bench);
  check_displays(bench);
  check_outputs(bench);
  Dialogue::say("\n== lamp");
  interlocks_work ? check_lamp(bench) : bench.skip("lamp", "it stays off until the door and every guard have passed");
} catch (const Dialogue::Abandoned& abandoned) {
  Dialogue::say("\n");
  bench.skip("the rest", abandoned.what());
}

std::string summary_of(const TestBench& bench) {
  std::vector<std::string> passed;
  std::vector<std::string> parts;
  for (const auto& [part, verdict, finding] : bench.checks) {
    verdict == TestVerdict::passed
        ? passed.push_back(part)
        : parts.push_back(
              fmt::format("{} {}: {}.", part, verdict == TestVerdict::failed ? "FAILED" : "not tested", finding));
  }
  if (!passed.empty()) parts.push_back(fmt::format("Found to work: {}.", fmt::join(passed, ", ")));
  const auto summary = text::decode(printable(fmt::to_string(fmt::join(parts, " ")))).value_or(U"");
  return text::encode(summary.substr(0, protocol::SelfTestResult::longest_summary));
}

}  // namespace

void selftest(Session& session) {
  TestBench bench{session.client()};
  run_checks(bench);

  const SelfTestReport report{bench.verdict(), bench.checks};
  bench.daemon.call(methods::selftest_end, {report.verdict, summary_of(bench)});
  std::vector<std::string> lines{""};
  for (const auto& check : report.checks)
    lines.push_back(fmt::format("{:11}{}",
                                check.verdict == TestVerdict::incomplete ? "not tested" : name_of(check.verdict),
                                printable(check.part)));
  lines.push_back(
      fmt::format("The self-test has {}. The result is in the records.",
                  report.verdict == TestVerdict::incomplete ? "not been completed" : name_of(report.verdict)));
  session.print(report, joined_lines(lines));
  if (report.verdict != TestVerdict::passed) throw Failure{Exit::refused, "the wiring is not proven"};
}

void add_wiring_commands(Command& root, Session& session) {
  auto& config = session.arguments<std::optional<std::string>>();
  root.subcommand("pins", "Draw the 40-pin header with this cabinet's wiring, and its levels if the daemon runs")
      .path("--config", config, "Draw this settings file's wiring, and ask no daemon")
      .runs([&] { show_pins(session, config); });
  root.subcommand("selftest", "Prove the wiring step by step; it asks before it lights the lamp").runs([&] {
    selftest(session);
  });
}

}  // namespace sterild::cli
