#include <fmt/core.h>

#include <iostream>

#include "daemon/protocol/paths.hpp"
#include "daemon/sterilctl/commands.hpp"
#include "daemon/sterilctl/failure.hpp"
#include "daemon/values/quoting.hpp"

namespace sterild::cli {
namespace {

void run(int argc, char** argv) {
  Session session;
  Command root{"sterilctl", "Controls a UV-C cabinet through sterild."};
  root.path("--socket", session.socket,
            fmt::format("The daemon's socket (default $STERILD_SOCKET, or {})", paths::socket))
      .flag("--json", session.json, "Print the method's result as JSON, and nothing else");
  add_cycle_commands(root, session);
  add_display_commands(root, session);
  add_record_commands(root, session);
  add_dose_commands(root, session);
  add_audit_commands(root, session);
  add_backup_command(root, session);
  add_analysis_commands(root, session);
  add_schedule_commands(root, session);
  add_service_commands(root, session);
  add_setup_command(root, session);
  add_wiring_commands(root, session);
  add_tft_commands(root, session);
  add_sim_commands(root, session);

  root.run_as_program(argc, argv,
                      "Exit codes: 0 success; 1 refused, the awaited cycle did not complete, or the records do not "
                      "verify; 2 wrong usage; "
                      "3 the daemon can't be reached.");
  if (!std::cout.flush()) throw Failure{Exit::refused, "cannot write to standard output"};
}

Exit exit_code_for(const std::exception& error) {
  if (const auto* failure = dynamic_cast<const Failure*>(&error)) return failure->code();
  if (dynamic_cast<const client::Unreachable*>(&error) != nullptr) return Exit::unreachable;
  if (const auto* refused = dynamic_cast<const Refused*>(&error)) {
    const int number = refused->code().number;
    if (number == refusals::invalid_params.number || number == refusals::invalid_request.number) return Exit::usage;
  }
  return dynamic_cast<const UsageError*>(&error) != nullptr ? Exit::usage : Exit::refused;
}

}  // namespace
}  // namespace sterild::cli

int main(int argc, char** argv) try {
  sterild::cli::run(argc, argv);
  return static_cast<int>(sterild::cli::Exit::success);
} catch (const std::exception& error) {
  std::cerr << "sterilctl: " << sterild::text::escaped(error.what()) << '\n';
  return static_cast<int>(sterild::cli::exit_code_for(error));
}
