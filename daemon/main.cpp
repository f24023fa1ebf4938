#include <CLI/CLI.hpp>
#include <fmt/core.h>
#include <sysexits.h>

#include <cstdlib>
#include <iostream>

#include "daemon/control/claims.hpp"
#include "daemon/control/paths.hpp"
#include "daemon/daemon.hpp"
#include "daemon/loop/signals.hpp"
#include "daemon/loop/stderr_log.hpp"
#include "daemon/settings/load.hpp"
#include "hal/realtime.hpp"

namespace sterild {
namespace {

constexpr int exit_usage = 2;

struct Options {
  std::optional<std::string> config;
  std::optional<std::string> socket;
  std::optional<std::string> state_dir;
  std::optional<std::string> vcd;
  bool simulate = false;
  bool real_tft = false;
  bool check = false;
};

void declare(CLI::App& app, Options& options) {
  app.add_option("--config", options.config, fmt::format("Settings (default {})", paths::config))->type_name("FILE");
  app.add_option("--socket", options.socket,
                 fmt::format("Control socket (default $STERILD_SOCKET, or {})", paths::socket))
      ->type_name("PATH");
  app.add_option("--state-dir", options.state_dir, fmt::format("State directory (default {})", paths::state_dir))
      ->type_name("DIR");
  app.add_flag("--simulate", options.simulate,
               "Run a simulated cabinet, which needs no hardware, no root and no settings");
  app.add_option("--vcd", options.vcd, "Record the simulated pins, for PulseView or GTKWave")
      ->type_name("FILE")
      ->needs("--simulate");
  app.add_flag("--real-tft", options.real_tft, "Simulate all but the touch TFT, to try a module on the bench")
      ->needs("--simulate");
  app.add_flag("--check", options.check, "Check the settings and exit, touching no line");
  app.set_version_flag("--version", "sterild " STERILD_VERSION);
  app.footer("Exit codes: 0 stopped by a signal, or the settings are good; 1 failure; 2 wrong usage; 78 bad settings.");
}

// A simulator keeps away from the real daemon's socket and state unless it is told to use them.
Launch launch_for(const Options& options) {
  Launch launch{
      .state_dir = options.state_dir, .simulate = options.simulate, .real_tft = options.real_tft, .vcd = options.vcd};
  if (!options.simulate && !options.state_dir) launch.state_dir = paths::state_dir;

  if (const auto chosen = options.socket ? *options.socket : paths::socket_from_environment()) {
    launch.socket = *chosen;
  } else if (options.simulate) {
    launch.socket = paths::simulator_socket();
    make_private_dir(launch.socket.parent_path());
  } else {
    launch.socket = paths::socket;
  }
  return launch;
}

int serve(const Options& options, const settings::Loaded& loaded) {
  const auto stop_signals = catch_stop_signals();
  hal::use_small_thread_stacks();
  StderrLog log;
  int code = EXIT_SUCCESS;
  try {
    for (const auto& warning : loaded.warnings) log.warn(warning);
    run_daemon(launch_for(options), *loaded.settings, log, stop_signals.get());
  } catch (const std::exception& error) {
    log.error(error.what());
    code = EXIT_FAILURE;
  }
  if (!log.close()) std::_Exit(code);
  return code;
}

int run(const Options& options) {
  const bool built_in = options.simulate && !options.config;
  const auto name = options.config.value_or(built_in ? "built-in simulator.yaml" : paths::config);
  const auto loaded = built_in ? settings::load_text(settings::simulator_yaml, name) : settings::load_file(name);
  if (loaded.settings && !options.check) return serve(options, loaded);

  for (const auto& error : loaded.errors) std::cerr << error << '\n';
  for (const auto& warning : loaded.warnings) std::cerr << "warning: " << warning << '\n';
  if (!loaded.settings) return EX_CONFIG;
  std::cout << name << ": OK\n";
  return EXIT_SUCCESS;
}

}  // namespace
}  // namespace sterild

int main(int argc, char** argv) try {
  CLI::App app{"Runs a UV-C cabinet, in the foreground. Talk to it with sterilctl.", "sterild"};
  sterild::Options options;
  declare(app, options);
  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? EXIT_SUCCESS : sterild::exit_usage;
  }
  return run(options);
} catch (const std::exception& error) {
  std::cerr << "sterild: " << error.what() << '\n';
  return EXIT_FAILURE;
}
