#include <fmt/core.h>

#include <iostream>

#include "daemon/analysis/colonies.hpp"
#include "daemon/analysis/response.hpp"
#include "daemon/analysis/timer_statistics.hpp"
#include "daemon/analysis/timings.hpp"
#include "daemon/sterilctl/commands.hpp"
#include "daemon/sterilctl/describe.hpp"
#include "daemon/sterilctl/failure.hpp"
#include "daemon/sterilctl/follow.hpp"
#include "daemon/sterilctl/own_files.hpp"
#include "hal/files.hpp"

namespace sterild::cli {
namespace {

struct AnalysisArguments {
  std::string file;
  std::optional<Duration> set;
  std::optional<std::string> column;
  std::optional<std::int64_t> runs;
  std::optional<std::int64_t> counting_limit;
  analysis::ColonyOptions colonies;
  analysis::StudyOptions study;
  std::optional<std::string> unit;
  std::optional<std::string> output;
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

std::optional<double> counting_limit_in(const AnalysisArguments& arguments) {
  if (arguments.counting_limit.value_or(1) < 1) throw Failure{Exit::usage, "--counting-limit is at least 1"};
  return arguments.counting_limit;
}

void analyze_colonies(Session& session, AnalysisArguments arguments) {
  if (!arguments.colonies.counts[0] != !arguments.colonies.counts[1])
    throw UsageError{"--before and --after go together"};
  arguments.colonies.counting_limit = counting_limit_in(arguments);
  const auto result = analysis_of(
      arguments.file, [&](const std::string& bytes) { return analysis::colony_statistics(bytes, arguments.colonies); });
  session.print(result, analysis::colony_table(result));
}

double dose_of_cycle(client::Client& client, std::int64_t id, analysis::Sources& sources) try {
  const auto detail = client.call(methods::cycle, {id});
  const auto& cycle = detail.record;
  if (!cycle.dose.given)
    throw std::invalid_argument{
        "is a cycle with no recorded dose; give the doses in a column, and name it with --dose"};
  const auto caution = [&](const std::string& sentence) {
    if (std::ranges::count(sources.cautions, sentence) == 0) sources.caution(sentence);
  };
  if (client.call(methods::status).simulated) caution("The doses are a simulated cabinet's; no real lamp shone.");
  if (!cycle.commissioning)
    caution("Some doses have not been commissioned against a reference meter, so their scale may be far out.");
  if (detail.doubted_by)
    caution(fmt::format("A dose check failed, so cycle {} may have given less than its dose.", id));
  if (!cycle.is_complete())
    caution(fmt::format("Cycle {} was NOT FINISHED, so its plates have the {:.4g} mJ/cm² that it did give.", id,
                        cycle.dose.given->mj_per_cm2));
  if (cycle.dose.is_bound == true)
    caution(fmt::format("Cycle {}'s dose is only a lower limit, so the D90 may be too low.", id));
  return cycle.dose.given->mj_per_cm2;
} catch (const Refused& refused) {
  throw std::invalid_argument{fmt::format("can't be looked up: {}", refused.what())};
}

void analyze_response(Session& session, AnalysisArguments arguments) {
  auto& study = arguments.study;
  if (!study.dose && !study.cycle)
    throw UsageError{"name the column of doses with --dose, or that of cycles with --cycle"};
  if (!study.count && !study.log_count)
    throw UsageError{"name the column of counts with --count, or that of their logarithms with --log-count"};
  study.unit = analysis::dose_unit_in(arguments.unit.value_or(""));
  if (arguments.unit && !study.unit) throw UsageError{"--unit is a unit of dose, such as mJ/cm2 or J/m2"};
  study.counting_limit = counting_limit_in(arguments);
  study.dose_of_cycle = [&](std::int64_t id, analysis::Sources& sources) {
    return dose_of_cycle(session.client(), id, sources);
  };
  const auto result =
      analysis_of(arguments.file, [&](const std::string& bytes) { return response_of(read_study(bytes, study)); });
  if (const auto& output = arguments.output) {
    if (std::error_code other; std::filesystem::equivalent(*output, arguments.file, other))
      throw UsageError{"--output would replace the table itself; name another file"};
    refuse_a_daemons_own_file(*output);
    hal::write_file(*output, response_report(result, std::filesystem::path{arguments.file}.filename()));
  }
  session.print(result, response_table(result));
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
  constexpr std::string_view limit_help = "The most colonies that you count; a plate marked TNTC has more";
  auto& colonies = group.subcommand(
      "colonies", "Colony counts, under the headings before and after, or in the columns that you name");
  colonies.path("FILE", arguments.file, "").integer("--counting-limit", arguments.counting_limit, limit_help);
  for (const std::size_t side : {0U, 1U}) {
    const std::string name = side == 0 ? "before" : "after";
    auto& columns = arguments.colonies;
    colonies.text("--" + name, columns.counts.at(side),
                  fmt::format("The heading or number of the counts {} treatment", name));
    colonies.text("--dilution-" + name, columns.dilutions.at(side), "The column of their dilutions").needs("--before");
    colonies.text("--volume-" + name, columns.volumes.at(side), "The column of their plated volumes").needs("--before");
  }
  colonies.runs([&] { analyze_colonies(session, arguments); });

  auto& study = arguments.study;
  group
      .subcommand("response",
                  "A dose-response study, with one plate to a row; name each column by its heading or number")
      .path("FILE", arguments.file, "")
      .text("--dose", study.dose, "The column of doses; a control has 0")
      .text("--cycle", study.cycle, "Or that of this cabinet's cycles, whose recorded doses are used")
      .excludes("--dose")
      .text("--count", study.count, "The column of colonies")
      .text("--log-count", study.log_count, "Or that of their logarithms")
      .excludes("--count")
      .text("--dilution", study.dilution, "The column of dilutions")
      .text("--volume", study.volume, "The column of plated volumes")
      .text("--sample", study.sample, "The column that says which plates are of one sample")
      .text("--by", study.by, "A column, such as the organism, whose groups are analysed apart")
      .text("--unit", arguments.unit, "Of the doses, if their heading does not say: mJ/cm2 or J/m2")
      .needs("--dose")
      .integer("--counting-limit", arguments.counting_limit, limit_help)
      .path("--output", arguments.output, "Write a printable report too", "FILE.html")
      .runs([&] { analyze_response(session, arguments); });
}

}  // namespace sterild::cli
