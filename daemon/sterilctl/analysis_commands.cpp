#include <fmt/core.h>

#include <iostream>

#include "daemon/sterilctl/analysis/readings.hpp"
#include "daemon/sterilctl/commands.hpp"
#include "daemon/sterilctl/describe.hpp"
#include "daemon/sterilctl/failure.hpp"
#include "daemon/sterilctl/follow.hpp"
#include "daemon/values/duration.hpp"
#include "hal/files.hpp"

namespace sterild::cli {
namespace {

void analyze(Session& session, const Json& params, const std::function<Json(const std::string&)>& work,
             const Session::Describe& describe) {
  const auto file = params["file"].get<std::string>();
  try {
    session.print(work(hal::read_file(file == "-" ? "/dev/stdin" : file, std::size_t{4} << 20U)), describe);
  } catch (const std::invalid_argument& wrong) {
    throw Failure{Exit::refused, fmt::format("{}: {}", file, wrong.what())};
  }
}

Duration time_in(const Json& params, const std::string& name) {
  const auto time = params.contains(name) ? parse_duration(params[name].get<std::string>()) : 0s;
  if (time == 0s) throw Failure{Exit::usage, fmt::format("--{} is needed, with a time such as 10m", name)};
  return time;
}

void analyze_timer(Session& session, const Json& params) {
  const auto set = time_in(params, "set");
  const auto column = params.contains("column") ? std::optional{params["column"].get<std::string>()} : std::nullopt;
  analyze(
      session, params,
      [&](const std::string& bytes) { return timer_statistics(read_timings(bytes, set, column), set); }, timer_table);
}

void calibrate(Session& session, const Json& params) {
  const auto set = time_in(params, "duration");
  const auto runs = params.value("runs", std::int64_t{20});
  if (runs < 1) throw Failure{Exit::usage, "--runs is at least 1"};

  auto& client = session.client();
  const bool simulated = client.call("status")["simulated"];
  const auto line_record = [&] {
    return simulated ? client.call("sim.show")["relay"]["on_us"].get<double>() / 1e6 : 0;
  };
  std::vector<double> readings;
  Json previous;  // naming it makes the daemon refuse the next run if anyone has stopped the trial in between
  for (std::int64_t run = 1; run <= runs; ++run) {
    (session.json ? std::cerr : std::cout) << fmt::format("Run {} of {}", run, runs) << std::endl;
    const auto before = line_record();
    const auto status = run_cycle(session,
                                  {{"duration", params["duration"]},
                                   {"label", fmt::format("calibration {}/{}", run, runs)},
                                   {"follows", previous}},
                                  true);
    insist_on_completion(status);
    previous = status["cycle"];
    readings.push_back(simulated ? line_record() - before : status["exposed_ms"].get<double>() / 1e3);
  }

  auto result = timer_statistics(readings, set);
  result["measured_by"] =
      simulated
          ? "the simulated chip's record of the relay line"
          : "the daemon's own monotonic clock, between its writes to the relay; use a stopwatch to check that clock";
  session.print(result, [](const Json& all) {
    return fmt::format("\n{}\nMeasured by   {}", timer_table(all), printable(all["measured_by"]));
  });
}

}  // namespace

void add_analysis_commands(const Command& root, Session& session) {
  root.subcommand("calibrate", "Run a trial of the timer; this lights the lamp")
      .integer("--runs", "20 if not given")
      .duration("--duration", "Of each run")
      .runs([&](const Json& params) { calibrate(session, params); });

  const auto group = root.group("analyze", "Work out a trial's statistics from a CSV file; needs no daemon");
  group.subcommand("timer", "Stopwatch readings, in seconds or m:ss")
      .path("FILE", "")
      .duration("--set", "The time that was set")
      .text("--column", "The readings' heading or number, if several columns could be")
      .runs([&](const Json& params) { analyze_timer(session, params); });
  group.subcommand("colonies", "Colony counts, under the headings before and after")
      .path("FILE", "")
      .runs([&](const Json& params) {
        analyze(
            session, params, [](const std::string& bytes) { return colony_statistics(read_colony_counts(bytes)); },
            colony_table);
      });
}

}  // namespace sterild::cli
