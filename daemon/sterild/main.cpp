#include <fmt/core.h>

#include <csignal>
#include <cstdlib>
#include <iostream>

#include "daemon/api/claims.hpp"
#include "daemon/loop/program.hpp"
#include "daemon/loop/signals.hpp"
#include "daemon/protocol/paths.hpp"
#include "daemon/records/verifier.hpp"
#include "daemon/reports/listing.hpp"
#include "daemon/settings/load.hpp"
#include "daemon/sterild/daemon.hpp"
#include "daemon/values/command_line.hpp"

namespace sterild {
namespace {

struct Options {
  std::optional<std::string> config;
  std::optional<std::string> socket;
  std::optional<std::string> remote_socket;
  std::optional<std::string> state_dir;
  std::optional<std::string> vcd;
  std::optional<std::string> verify;
  std::optional<std::string> against;
  bool json = false;
  bool simulate = false;
  bool real_tft = false;
  bool check = false;
  bool safe_off = false;
};

void declare(Command& command, Options& options) {
  command.path("--config", options.config, fmt::format("Settings (default {})", paths::config), "FILE")
      .path("--socket", options.socket, fmt::format("Control socket (default $STERILD_SOCKET, or {})", paths::socket))
      .path("--remote-socket", options.remote_socket, "A second socket, for sterild-gateway, on which less is allowed")
      .path("--state-dir", options.state_dir, fmt::format("State directory (default {})", paths::state_dir), "DIR")
      .flag("--simulate", options.simulate, "Run a simulated cabinet, which needs no hardware, no root and no settings")
      .path("--vcd", options.vcd, "Record the simulated pins, for PulseView or GTKWave", "FILE")
      .needs("--simulate")
      .flag("--real-tft", options.real_tft, "Simulate all but the touch TFT, to try a module on the bench")
      .needs("--simulate")
      .flag("--check", options.check, "Check the settings and exit, touching no line")
      .flag("--safe-off", options.safe_off, "Put off the lines that a dead daemon may have left on, and exit")
      .excludes("--check")
      .path("--verify", options.verify, "Check that nothing in a backup has been altered, and exit", "FILE")
      .excludes("--check")
      .excludes("--safe-off")
      .path("--against", options.against, "A checkpoint that the backup must agree with", "CHECKPOINT")
      .needs("--verify")
      .flag("--json", options.json, "Print the verification as JSON")
      .needs("--verify");
}

// Nullopt if the command line asked only for the help or the version.
std::optional<Options> options_in(int argc, char** argv) {
  Command command{"sterild", "Runs a UV-C cabinet, in the foreground. Talk to it with sterilctl."};
  Options options;
  std::optional<Options> given;
  declare(command, options);
  command.runs([&] { given = options; });
  command.run_as_program(argc, argv,
                         "Exit codes: 0 stopped by a signal, or the settings or the backup are good; 1 failure; 2 "
                         "wrong usage; 78 bad settings.");
  return given;
}

std::string config_name(const Options& options) {
  return options.config.value_or(options.simulate ? "built-in simulator.yaml" : paths::config);
}

settings::Loaded load_settings(const Options& options) {
  const auto name = config_name(options);
  return options.simulate && !options.config ? settings::load_text(settings::simulator_yaml, name)
                                             : settings::load_file(name);
}

// A simulator keeps away from the real daemon's socket and state unless it is told to use them.
Launch launch_for(const Options& options) {
  Launch launch{[&options] { return load_settings(options); },
                paths::socket,
                options.state_dir,
                options.simulate,
                options.real_tft,
                options.vcd};
  launch.remote_socket = options.remote_socket;
  if (!options.simulate && !options.state_dir) launch.state_dir = paths::state_dir;
  if (const auto chosen = options.socket ? *options.socket : paths::socket_from_environment()) {
    launch.socket = *chosen;
  } else if (options.simulate) {
    launch.socket = paths::simulator_socket();
    make_private_dir(launch.socket.parent_path());
  }
  return launch;
}

int verify(const Options& options) {
  std::optional<proof::Checkpoint> against;
  if (options.against) against = proof::checkpoint_named(*options.against, &records::seal_of_file);
  const auto result = records::verify_file(*options.verify, against);
  std::cout << (options.json ? json::write(result).line() : reports::verification_words(result)) << std::endl;
  return result.ok ? EXIT_SUCCESS : EXIT_FAILURE;
}

int run(const Options& options) {
  if (options.verify) return verify(options);
  if (options.safe_off)
    return with_log([&](Log& log) { return run_safe_off(launch_for(options), log) ? EXIT_SUCCESS : EXIT_FAILURE; });

  const auto loaded = load_settings(options);
  if (options.check || !loaded.settings)
    return report_on_settings(config_name(options), loaded.errors, loaded.warnings);

  const Signals signals{catch_stop_signals(), catch_signals({SIGHUP})};
  return with_log([&](Log& log) {
    for (const auto& warning : loaded.warnings) log.warn(warning);
    run_daemon(launch_for(options), *loaded.settings, signals, log);
    return EXIT_SUCCESS;
  });
}

}  // namespace
}  // namespace sterild

int main(int argc, char** argv) {
  return sterild::as_program("sterild", [&] {
    const auto options = sterild::options_in(argc, argv);
    return options ? run(*options) : EXIT_SUCCESS;
  });
}
