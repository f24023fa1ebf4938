#include <fmt/core.h>

#include <iostream>

#include "daemon/analysis/statistics.hpp"
#include "daemon/analysis/timings.hpp"
#include "daemon/sterilctl/commands.hpp"
#include "daemon/sterilctl/failure.hpp"
#include "daemon/sterilctl/follow.hpp"
#include "hal/files.hpp"

namespace sterild::cli {
namespace {

struct AnalysisArguments {
  std::string file;
  std::optional<Duration> set;
  std::optional<std::string> column;
  std::optional<std::int64_t> runs;
  std::optional<std::int64_t> counting_limit;
};

// `work` is given the file's bytes, and throws std::invalid_argument for what is wrong with them.
template <typename Work>
auto analysis_of(const std::string& file, Work work) try {
  return work(hal::read_file(file == "-" ? "/dev/stdin" : file, std::size_t{4} << 20U));
} catch (const std::invalid_argument& wrong) {
  throw Failure{Exit::refused, fmt::format("{}: {}", file, wrong.what())};
}

Duration needed_time(std::optional<Duration> time, std::string_view option) {
  if (time <= 0s) throw Failure{Exit::usage, fmt::format("{} is needed, with a time such as 10m", option)};
  return *time;
}

void analyze_timer(Session& session, const AnalysisArguments& arguments) {
  const auto set = needed_time(arguments.set, "--set");
  const auto result = analysis_of(arguments.file, [&](const std::string& bytes) {
    const auto timings = analysis::read_timings(bytes, set, arguments.column);
    auto statistics = analysis::timer_statistics(timings.seconds, set);
    statistics.sources = timings.sources;
    return statistics;
  });
  session.print(result, analysis::timer_table(result));
}

void analyze_colonies(Session& session, const AnalysisArguments& arguments) {
  if (arguments.counting_limit.value_or(1) < 1) throw Failure{Exit::usage, "--counting-limit is at least 1"};
  const auto result = analysis_of(arguments.file, [&](const std::string& bytes) {
    return analysis::colony_statistics(analysis::read_colony_counts(bytes, arguments.counting_limit));
  });
  session.print(result, analysis::colony_table(result));
}

void test_timer(Session& session, const AnalysisArguments& arguments) {
  const auto set = needed_time(arguments.set, "--duration");
  const auto runs = arguments.runs.value_or(20);
  if (runs < 1) throw Failure{Exit::usage, "--runs is at least 1"};
  auto& client = session.client();
  client.call(methods::info);  // a daemon that lacks this method lacks `follows` too, and is refused before any run
  const bool simulated = client.call(methods::status).simulated;
  const auto relay_seconds = [&] {
    return simulated ? static_cast<double>(client.call(methods::sim_show).relay.on_us) / 1e6 : 0;
  };

  std::vector<double> readings;
  // Each run names the one before, so that the daemon refuses it if anyone has stopped the trial in between.
  std::optional<std::int64_t> previous;
  for (std::int64_t run = 1; run <= runs; ++run) {
    (session.json ? std::cerr : std::cout) << fmt::format("Run {} of {}", run, runs) << std::endl;
    const auto before = relay_seconds();
    const auto status = run_cycle(
        session,
        {.duration = set, .label = fmt::format("calibration {}/{}", run, runs), .follows = previous, .trial = true},
        true);
    insist_on_completion(status);
    previous = status.cycle;
    readings.push_back(simulated ? relay_seconds() - before : in_seconds(status.exposed));
  }

  auto result = analysis::timer_statistics(readings, set);
  result.measured_by =
      simulated
          ? "the simulated chip's record of the relay line"
          : "the daemon's own monotonic clock, between its writes to the relay; use a stopwatch to check that clock";
  session.print(result, fmt::format("\n{}\nMeasured by   {}", analysis::timer_table(result), *result.measured_by));
}

}  // namespace

void add_analysis_commands(Command& root, Session& session) {
  auto& arguments = session.arguments<AnalysisArguments>();
  for (const auto& [name, help] : {std::pair{"timer-test", "Run a trial of the timer; this lights the lamp"},
                                   {"calibrate", "The old name of timer-test; for the dose, see `dose commission`"}}) {
    root.subcommand(name, help)
        .integer("--runs", arguments.runs, "20 if not given")
        .duration("--duration", arguments.set, "Of each run")
        .runs([&] { test_timer(session, arguments); });
  }

  auto& group = root.subcommand("analyze", "Work out a trial's statistics from a CSV file; needs no daemon");
  group.subcommand("timer", "Stopwatch readings, in seconds or m:ss")
      .path("FILE", arguments.file, "")
      .duration("--set", arguments.set, "The time that was set")
      .text("--column", arguments.column, "The readings' heading or number, if several columns could be")
      .runs([&] { analyze_timer(session, arguments); });
  group.subcommand("colonies", "Colony counts, under the headings before and after")
      .path("FILE", arguments.file, "")
      .integer("--counting-limit", arguments.counting_limit,
               "The most colonies that you count; a plate marked TNTC has more")
      .runs([&] { analyze_colonies(session, arguments); });
}

}  // namespace sterild::cli
