#include <fmt/core.h>
#include <unistd.h>

#include <csignal>
#include <cstdlib>
#include <iostream>

#include "daemon/gateway/gateway.hpp"
#include "daemon/gateway/notify/courier.hpp"
#include "daemon/gateway/qr_code.hpp"
#include "daemon/gateway/secret.hpp"
#include "daemon/gateway/tokens.hpp"
#include "daemon/loop/program.hpp"
#include "daemon/loop/signals.hpp"
#include "daemon/protocol/paths.hpp"
#include "daemon/protocol/remote.hpp"
#include "daemon/values/command_line.hpp"
#include "daemon/values/dates.hpp"
#include "daemon/values/duration.hpp"
#include "daemon/values/quoting.hpp"
#include "hal/error.hpp"
#include "hal/files.hpp"
#include "hal/linux/system_clock.hpp"

namespace sterild::gateway {
namespace {

struct Options {
  std::optional<std::string> config;
  std::optional<std::string> socket;
  std::optional<std::string> state_dir;
  bool check = false;
  std::string name;
  std::optional<std::string> role;
  std::optional<std::string> token_file;

  [[nodiscard]] std::filesystem::path state() const { return state_dir.value_or(default_state_dir); }
};

int report(const Options& options, const LoadedConfig& loaded) {
  const bool has_file = options.config || hal::may_exist(default_config);
  return report_on_settings(has_file ? options.config.value_or(default_config) : "the defaults", loaded.errors,
                            loaded.warnings);
}

int serve(const Options& options) {
  const auto loaded = load_config(options.config);
  if (options.check || !loaded.errors.empty()) return report(options, loaded);
  enter_state_dir(options.state());
  const auto stop_signal = catch_stop_signals({SIGHUP});
  return with_log([&](Log& log) {
    for (const auto& warning : loaded.warnings) log.warn(warning);
    run_gateway(loaded, options.socket.value_or(paths::remote_socket), options.state(), stop_signal, log);
    return EXIT_SUCCESS;
  });
}

Tokens open_tokens(const Options& options) {
  static const hal::SystemClock clock;
  enter_state_dir(options.state());
  return {options.state(), clock};
}

// Returns the secret.
std::string make_token(const Options& options, bool is_link) try {
  if (!options.role && !is_link) throw UsageError{"--role is needed: view, or operate"};
  protocol::check_vouched_name(options.name);
  const auto role = static_cast<Role>(index_of_word(options.role.value_or("operate"), words_of<Role>()));
  // The file is read first, since root then becomes the gateway's user.
  auto given = options.token_file ? std::optional{read_secret(*options.token_file)} : std::nullopt;
  if (given) std::erase_if(*given, [](char letter) { return letter == ' ' || letter == '\t'; });
  return open_tokens(options).add(options.name, role, is_link, given);
} catch (const std::invalid_argument& wrong) {
  throw UsageError{wrong.what()};
}

void list_tokens(const Options& options) {
  for (const auto& token : open_tokens(options).list()) {
    std::cout << fmt::format("{}  {:7}  {}{}\n", format_local(token.made_at), name_of(token.role),
                             text::escaped(token.name), token.is_link ? "  (its link has not been used yet)" : "");
  }
}

int pair(const Options& options) {
  const auto loaded = load_config(options.config);
  enter_state_dir(options.state());
  const auto url = url_of_running(options.state());
  if (!url && !loaded.errors.empty()) return report(options, loaded);
  if (!url && !loaded.web)
    throw hal::Error{"the gateway has no page, since its settings have only `mqtt`; add `web` to them"};

  const auto link = fmt::format("{}/pair?code={}", url ? *url : loaded.web->url(), make_token(options, true));
  std::cout << link << '\n' << qr_code(link, ::isatty(STDOUT_FILENO) == 1) << std::flush;
  std::cerr << fmt::format("The link pairs one browser, as {} with the role {}, within {}.\n",
                           text::quote(options.name), options.role.value_or("operate"),
                           format_duration(Tokens::link_life));
  if (!url) std::cerr << "The gateway is not running; start it first.\n";
  if (link.find("://127.") != std::string::npos || link.find("://[::1]") != std::string::npos)
    std::cerr << "Only this machine can open it. For a phone, set web.listen to 0.0.0.0:8080.\n";
  return EXIT_SUCCESS;
}

int test_targets(const Options& options) {
  const auto loaded = load_config(options.config);
  if (!loaded.errors.empty()) return report(options, loaded);
  if (loaded.notify.empty()) throw hal::Error{"the settings have no `notify`, so there is nothing to test"};
  int code = EXIT_SUCCESS;
  for (const auto& target : loaded.notify) {
    try {
      notify::Courier{target, options.socket.value_or(paths::remote_socket), loaded.page()}.send_test();
      std::cout << target.name << ": sent" << std::endl;
    } catch (const notify::NotDelivered& failure) {
      std::cout << target.name << ": FAILED: " << failure.what() << std::endl;
      code = EXIT_FAILURE;
    }
  }
  return code;
}

int run(int argc, char** argv) {
  Options options;
  int code = EXIT_SUCCESS;
  Command root{"sterild-gateway",
               "Brings a UV-C cabinet to browsers, programs and an MQTT broker. With no command, it serves."};
  root.path("--config", options.config, fmt::format("Settings (default {}, if it exists)", default_config), "FILE")
      .path("--socket", options.socket, fmt::format("The daemon's remote socket (default {})", paths::remote_socket))
      .path("--state-dir", options.state_dir, fmt::format("State directory (default {})", default_state_dir), "DIR")
      .flag("--check", options.check, "Check the settings and exit")
      .runs([&] { code = serve(options); });

  const std::string_view name_help = "Whose it is, as the records will say";
  auto& token = root.subcommand("token", "Add, list and revoke the tokens of programs and browsers");
  token.subcommand("add", "Make a token for a program, and print it")
      .text("NAME", options.name, name_help)
      .text("--role", options.role, "view, or operate")
      .path("--from", options.token_file, "Take the token in this file, which another cabinet made", "FILE")
      .runs([&] { std::cout << make_token(options, false) << '\n'; });
  token.subcommand("list", "List the tokens").runs([&] { list_tokens(options); });
  token.subcommand("revoke", "End a token, and its streams")
      .text("NAME", options.name, "As `token list` has it")
      .runs([&] { open_tokens(options).revoke(options.name); });
  root.subcommand("pair", "Print a link, and its QR code, that lets one browser in")
      .text("NAME", options.name, name_help)
      .text("--role", options.role, "view, or operate, which is the default")
      .runs([&] { code = pair(options); });
  root.subcommand("notify", "Try the notifications").subcommand("test", "Send one message to each target").runs([&] {
    code = test_targets(options);
  });

  root.run_as_program(argc, argv,
                      "Exit codes: 0 success, or stopped by a signal; 1 failure; 2 wrong usage; 78 bad settings.");
  if (!std::cout.flush()) throw hal::Error{"cannot write to standard output"};
  return code;
}

}  // namespace
}  // namespace sterild::gateway

int main(int argc, char** argv) {
  return sterild::as_program("sterild-gateway", [&] { return sterild::gateway::run(argc, argv); });
}
