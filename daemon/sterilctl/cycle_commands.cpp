#include <fmt/core.h>

#include <cstdlib>
#include <iostream>

#include "daemon/sterilctl/commands.hpp"
#include "daemon/sterilctl/describe.hpp"
#include "daemon/sterilctl/follow.hpp"

namespace sterild::cli {
namespace {

struct StartArguments : protocol::Start {
  bool wait = false;
  bool stop_on_exit = false;
};

void start(Session& session, StartArguments arguments) {
  if (const char* due = ::secure_getenv("STERILD_SCHEDULED_FOR"); due != nullptr && !arguments.scheduled_for)
    arguments.scheduled_for = due;
  if (!arguments.wait && !arguments.stop_on_exit) return session.command(methods::start, arguments);

  const auto status = run_cycle(session, arguments, arguments.stop_on_exit);
  if (session.json) {
    session.print(status, "");
  } else if (status.outcome && status.record_id) {
    std::cout << fmt::format("record {0}; `sterilctl report {0}` writes its report", *status.record_id) << std::endl;
  } else if (status.outcome) {
    std::cout << "its record's number is not known yet; see `sterilctl history`" << std::endl;
  }
  insist_on_completion(status);
}

}  // namespace

void add_cycle_commands(Command& root, Session& session) {
  root.subcommand("status", "Show the state, lamp, door and cycle").runs([&] {
    session.show(methods::status, status_table);
  });
  auto& reconnect = session.arguments<bool>();
  root.subcommand("watch", "Print the status each time it changes")
      .flag("--reconnect", reconnect, "Wait for a daemon that has gone, rather than exit")
      .runs([&] { watch(session, reconnect); });
  root.subcommand("programs", "List the programs").runs([&] { session.show(methods::programs, programs_table); });

  auto& cycle = session.arguments<StartArguments>();
  root.subcommand("start", "Start a cycle")
      .text("PROGRAM", cycle.program, "The default program, if neither this nor a duration is given")
      .duration("--duration", cycle.duration, "A one-off time, such as 90s, 10m or 1h30m")
      .text("--dose", cycle.dose, "A one-off dose, such as 40mJ/cm2")
      .flag("--again", cycle.again, "Run the cycle that is NOT FINISHED again in full, with its label")
      .flag("--trial", cycle.trial,
            "A cycle with no load, such as a dose reference; it runs even while a check is overdue")
      .text("--label", cycle.label, "What is being treated")
      .text("--operator", cycle.operator_name, "Who is treating it")
      .text("--scheduled-for", cycle.scheduled_for,
            "Light only in the minute after this UTC time (default $STERILD_SCHEDULED_FOR)")
      .flag("--wait", cycle.wait, "Follow the cycle, give its record's number, and exit 0 only if it completes")
      .flag("--stop-on-exit", cycle.stop_on_exit, "As --wait, and stop the cycle if the wait is interrupted")
      .runs([&] { start(session, cycle); });

  auto& names = session.arguments<protocol::LoadNames>();
  root.subcommand("next", "Name the next cycle, however it is started; with no option, take that back")
      .text("--label", names.label, "What will be treated")
      .text("--operator", names.operator_name, "Who will treat it")
      .runs([&] { session.show(methods::next, next_line, names); });

  const auto add_plain = [&](auto method, std::string_view help) {
    root.subcommand(method.name, help).runs([&session, method] { session.command(method); });
  };
  add_plain(methods::pause, "Put the lamp off, keeping the time given so far");
  add_plain(methods::resume, "Go on with a paused cycle");
  add_plain(methods::stop, "Put the lamp off, and end the cycle unfinished");
  add_plain(methods::ack, "Acknowledge a fault, or clear the last cycle's result");
  add_plain(methods::arm, "Allow one start or resume from the network; do this at the cabinet");
  add_plain(methods::disarm, "Take that back");
}

}  // namespace sterild::cli
