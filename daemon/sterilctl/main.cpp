#include <CLI/CLI.hpp>
#include <fmt/core.h>

#include <iostream>

#include "daemon/protocol/paths.hpp"
#include "daemon/sterilctl/commands.hpp"
#include "daemon/sterilctl/failure.hpp"
#include "daemon/values/arguments.hpp"
#include "daemon/values/quoting.hpp"
#include "daemon/values/suggest.hpp"

namespace sterild::cli {
namespace {

// CLI11 says only that a subcommand is required, even when one was given and misspelt.
std::string explain(const CLI::App& root, const CLI::ParseError& error) {
  const auto* app = &root;
  std::string path = "sterilctl";
  while (!app->get_subcommands().empty()) {
    app = app->get_subcommands().front();
    path += " " + app->get_name();
  }
  std::vector<std::string_view> names;
  for (const auto* command : app->get_subcommands({})) names.emplace_back(command->get_name());

  const auto stray = root.remaining(true);
  if (names.empty() || app->get_require_subcommand_min() == 0 || error.get_name() != "RequiredError")
    return fmt::format("{}; see `{} --help`", error.what(), path);
  if (stray.empty()) return fmt::format("a command is needed; {}", suggest("", names));
  if (stray.front().starts_with('-'))
    return fmt::format("there is no option {}; see `{} --help`", text::quote(stray.front()), path);
  return fmt::format("there is no command {}; {}", text::quote(stray.front()), suggest(stray.front(), names));
}

void run(int argc, char** argv) {
  CLI::App app{"Controls a UV-C cabinet through sterild.", "sterilctl"};
  Session session;
  app.fallthrough();  // so that the global options may also follow the command
  app.require_subcommand(1);
  app.add_option("--socket", session.socket,
                 fmt::format("The daemon's socket (default $STERILD_SOCKET, or {})", paths::socket))
      ->type_name("PATH");
  app.add_flag("--json", session.json, "Print the method's result as JSON, and nothing else");
  app.set_version_flag("--version", "sterilctl " STERILD_VERSION);

  const Command root{app};
  add_cycle_commands(root, session);
  add_display_commands(root, session);
  add_record_commands(root, session);
  add_analysis_commands(root, session);
  add_service_commands(root, session);
  add_tft_commands(root, session);
  add_sim_commands(root, session);
  app.footer(
      "Exit codes: 0 success; 1 refused, or the awaited cycle did not complete; 2 wrong usage; 3 the daemon can't be "
      "reached.");

  try {
    parse_arguments(app, argc, argv);
  } catch (const CLI::Success& help_or_version) {
    app.exit(help_or_version);
  } catch (const CLI::ParseError& error) {
    throw Failure{Exit::usage, explain(app, error)};
  }
  if (!std::cout.flush()) throw Failure{Exit::refused, "cannot write to standard output"};
}

}  // namespace
}  // namespace sterild::cli

int main(int argc, char** argv) {
  using sterild::cli::Exit;
  try {
    sterild::cli::run(argc, argv);
    return static_cast<int>(Exit::success);
  } catch (const std::exception& error) {
    std::cerr << "sterilctl: " << sterild::text::escaped(error.what()) << '\n';
    const auto* failure = dynamic_cast<const sterild::cli::Failure*>(&error);
    return static_cast<int>(failure != nullptr ? failure->code() : Exit::refused);
  }
}
