#include <fmt/core.h>

#include <iostream>

#include "daemon/dose/commissioning.hpp"
#include "daemon/dose/fading.hpp"
#include "daemon/reports/commissioning.hpp"
#include "daemon/reports/fetch.hpp"
#include "daemon/sterilctl/commands.hpp"
#include "daemon/sterilctl/dose_guide.hpp"
#include "daemon/sterilctl/failure.hpp"
#include "daemon/sterilctl/report_output.hpp"

namespace sterild::cli {
namespace {

struct MeasureArguments {
  protocol::CommissionRequest request;
  std::optional<std::string> at;  // of a check
  std::optional<Duration> duration;
};

struct PlanArguments {
  std::string dose;
  std::optional<std::string> power;
  std::optional<std::string> length;
  std::optional<std::string> distance;
};

template <typename Value>
Value parsed_argument(std::string_view name, const std::string& text, Value (*parse)(std::string_view)) try {
  return parse(text);
} catch (const std::invalid_argument& wrong) {
  throw Failure{Exit::usage, fmt::format("{}: {}", name, wrong.what())};
}

DoseGuide guide_for(Session& session, const MeasureArguments& arguments) {
  const auto& duration = arguments.duration;
  if (duration && *duration < dose::shortest_reference)
    throw Failure{Exit::usage, "--duration: a reference must last " + format_duration(dose::shortest_reference)};
  return {session, duration};
}

std::string for_the_shell(const std::string& word) {
  std::string quoted;
  for (const char byte : reports::printable(word)) quoted += byte == '\'' ? std::string{R"('\'')"} : std::string{byte};
  return "'" + quoted + "'";
}

std::string command_for(const protocol::CommissionRequest& request) {
  std::string command = "sterilctl dose commission";
  for (const auto& reading : request.at) command += " --at " + for_the_shell(reading);
  for (const auto& [option, value] : {std::pair{" --uncertainty ", request.uncertainty},
                                      {" --instrument ", request.instrument},
                                      {" --valid-for ", request.valid_for}}) {
    if (!value.value_or("").empty()) command += option + for_the_shell(*value);
  }
  return command;
}

void commission(Session& session, const MeasureArguments& arguments) {
  auto request = arguments.request;
  if (!request.at.empty()) return session.show(methods::dose_commission, reports::dose_table, request);

  // A slip in an option is found before the cycles are run, and the readings are never lost to a later one.
  if (request.uncertainty) parsed_argument("--uncertainty", *request.uncertainty, parse_uncertainty_percent);
  if (request.valid_for) parsed_argument("--valid-for", *request.valid_for, parse_period);
  try {
    guide_for(session, arguments).commission(request);
    session.show(methods::dose_commission, reports::dose_table, request);
    std::cerr << "\n`sterilctl dose report --output commissioning.html` writes the printable report.\n";
  } catch (const std::runtime_error& /*unfinished*/) {
    if (!request.at.empty()) std::cerr << "\nThis command has the readings so far:\n  " << command_for(request) << '\n';
    throw;
  }
}

void check_dose(Session& session, const MeasureArguments& arguments) {
  const auto state = session.client().call(methods::dose_check,
                                           {arguments.at ? *arguments.at : guide_for(session, arguments).check()});
  session.print(state, reports::dose_table(state));
  if (!state.last_check.value().passed) {
    throw Failure{
        Exit::refused,
        fmt::format("the check FAILED: the cabinet counted {:.2f} times what the reference saw, and {} is the most",
                    state.last_check->excess, dose::most_excess)};
  }
}

void plan_dose(Session& session, const PlanArguments& arguments) {
  const auto wanted = parsed_argument("DOSE", arguments.dose, parse_dose);
  if (!arguments.power && !arguments.length && !arguments.distance)
    return session.show(methods::dose_plan, reports::plan_words, {arguments.dose});
  if (!arguments.power || !arguments.length || !arguments.distance)
    throw Failure{Exit::usage, "give all of --uvc-power, --length and --distance, or none of them"};
  const auto plan = dose::plan(wanted, {parsed_argument("--uvc-power", *arguments.power, parse_milliwatts),
                                        parsed_argument("--length", *arguments.length, parse_centimetres),
                                        parsed_argument("--distance", *arguments.distance, parse_centimetres)});
  session.print(plan, reports::plan_words(plan));
}

}  // namespace

void add_dose_commands(Command& root, Session& session) {
  auto& group = root.subcommand("dose", "Commission the dose against a reference meter, check it, or plan a program");
  group.subcommand("show", "Show the commissioning, and what is due").runs([&] {
    session.show(methods::dose, reports::dose_table);
  });

  auto& measure = session.arguments<MeasureArguments>();
  group.subcommand("commission", "Find the worst place's share of the dose; without --at, you are guided")
      .repeated("--at", measure.request.at,
                "CYCLE:PLACE=DOSE, as in 12:back=40mJ/cm2, or 12:back=0.8mW/cm2; once for each place")
      .text("--uncertainty", measure.request.uncertainty, "The reference meter's; 10% if not given")
      .text("--instrument", measure.request.instrument, "The reference meter's model, serial number and calibration")
      .text("--valid-for", measure.request.valid_for, "365d if not given")
      .flag("--yes", measure.request.yes, "Accept a result that shortens cycles by over a tenth")
      .duration("--duration", measure.duration, "Of each cycle that you are guided through; 2m if not given")
      .excludes("--at")
      .runs([&] { commission(session, measure); });
  group.subcommand("check", "Repeat one place, and exit 1 if the cabinet counts too much; without --at, you are guided")
      .text("--at", measure.at, "CYCLE:PLACE=DOSE, as for `commission`")
      .duration("--duration", measure.duration,
                "Of the cycle that you are guided through; the commissioning's if not given")
      .excludes("--at")
      .runs([&] { check_dose(session, measure); });

  group.subcommand("restore", "Take a lost commissioning back from the records").runs([&] {
    session.show(methods::dose_restore, reports::dose_table);
  });
  auto& withdrawal = session.arguments<protocol::WithdrawRequest>();
  group.subcommand("withdraw", "Go back to counting the dose with no factor")
      .flag("--yes", withdrawal.yes, "Even if that shortens cycles by over a tenth")
      .runs([&] { session.show(methods::dose_withdraw, reports::dose_table, withdrawal); });

  auto& output = session.arguments<ReportOutput>();
  output.add_to(group.subcommand("report", "Write a printable HTML report of the commissioning")).runs([&] {
    output.write(session, [&](std::optional<Language> language, const auto& sink) {
      sink(reports::report_on_commissioning(session.client(), language));
    });
  });

  auto& plan = session.arguments<PlanArguments>();
  group.subcommand("plan", "Say how long a dose takes, and print its program")
      .text("DOSE", plan.dose, "Such as 40mJ/cm2")
      .text("--uvc-power", plan.power, "A lamp's UV-C output, such as 1.2W; with the next two, no daemon is needed")
      .text("--length", plan.length, "Of its arc, such as 15cm")
      .text("--distance", plan.distance, "From it to the load, such as 8cm")
      .runs([&] { plan_dose(session, plan); });
}

}  // namespace sterild::cli
