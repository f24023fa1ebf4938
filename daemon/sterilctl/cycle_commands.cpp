#include <cstdlib>

#include "daemon/sterilctl/commands.hpp"
#include "daemon/sterilctl/describe.hpp"
#include "daemon/sterilctl/follow.hpp"

namespace sterild::cli {
namespace {

void start(Session& session, Json params) {
  if (const char* due = ::secure_getenv("STERILD_SCHEDULED_FOR"); due != nullptr) params.emplace("scheduled_for", due);
  const bool stop_on_exit = params.erase("stop_on_exit") > 0;
  if (params.erase("wait") == 0 && !stop_on_exit) return session.command("start", params);
  const auto status = run_cycle(session, params, stop_on_exit);
  if (session.json) session.print(status, status_line);
  insist_on_completion(status);
}

}  // namespace

void add_cycle_commands(const Command& root, Session& session) {
  root.subcommand("status", "Show the state, lamp, door and cycle").runs([&](const Json& /*params*/) {
    session.print(session.client().call("status"), status_table);
  });
  root.subcommand("watch", "Print the status each time it changes").runs([&](const Json& /*params*/) {
    watch(session);
  });
  root.subcommand("programs", "List the programs").runs([&](const Json& /*params*/) {
    session.print(session.client().call("programs"), programs_table);
  });

  root.subcommand("start", "Start a cycle")
      .text("PROGRAM", "The default program, if neither this nor a duration is given")
      .duration("--duration", "A one-off time, such as 90s, 10m or 1h30m")
      .text("--dose", "A one-off dose, such as 40mJ/cm2")
      .text("--label", "What is being treated")
      .text("--scheduled-for", "Light only in the minute after this UTC time (default $STERILD_SCHEDULED_FOR)")
      .flag("--wait", "Follow the cycle, and exit 0 only if it completes")
      .flag("--stop-on-exit", "As --wait, and stop the cycle if the wait is interrupted")
      .runs([&](const Json& params) { start(session, params); });

  const auto add_plain = [&](const std::string& method, const std::string& help) {
    root.subcommand(method, help).runs([&session, method](const Json& /*params*/) { session.command(method); });
  };
  add_plain("pause", "Put the lamp off, keeping the time given so far");
  add_plain("resume", "Go on with a paused cycle");
  add_plain("stop", "Put the lamp off, and end the cycle unfinished");
  add_plain("ack", "Acknowledge a fault, or clear the last cycle's result");
}

}  // namespace sterild::cli
