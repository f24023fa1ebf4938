#include "daemon/ctl/command.hpp"

#include <CLI/CLI.hpp>

#include <algorithm>
#include <utility>

#include "daemon/settings/duration.hpp"
#include "displays/text/unicode.hpp"

namespace sterild::ctl {
namespace {

std::string parameter_of(const std::string& name) {
  auto parameter = text::ascii_lower(name.substr(name.find_first_not_of('-')));
  std::ranges::replace(parameter, '-', '_');
  return parameter;
}

// JSON can't carry other bytes, and replacing them would change what was asked for.
std::string check_utf8(const std::string& value) {
  return text::decode(value) ? "" : text::quote(value) + " is not valid UTF-8; check the terminal's encoding";
}

std::string check_duration(const std::string& value) {
  try {
    static_cast<void>(parse_duration(value));
    return "";
  } catch (const std::invalid_argument& wrong) {
    return wrong.what();
  }
}

CLI::Option* add_text(CLI::App& app, const std::shared_ptr<Json>& params, const std::string& name,
                      const std::string& help) {
  const auto store = [params, key = parameter_of(name)](const std::string& value) { (*params)[key] = value; };
  return app.add_option_function<std::string>(name, store, help)->check(check_utf8);
}

}  // namespace

Command Command::subcommand(const std::string& name, const std::string& help) const {
  return Command{*app_.add_subcommand(name, help)};
}

Command Command::group(const std::string& name, const std::string& help) const {
  return Command{*app_.add_subcommand(name, help)->require_subcommand(1)};
}

Command& Command::text(const std::string& name, const std::string& help) {
  add_text(app_, params_, name, help);
  return *this;
}

Command& Command::required(const std::string& name, const std::string& help, const std::vector<std::string>& choices) {
  auto* option = add_text(app_, params_, name, help)->required();
  if (!choices.empty()) option->check(CLI::IsMember(choices));
  return *this;
}

Command& Command::duration(const std::string& name, const std::string& help) {
  add_text(app_, params_, name, help)->check(check_duration)->type_name("TIME");
  return *this;
}

Command& Command::flag(const std::string& name, const std::string& help) {
  app_.add_flag_callback(
      name, [params = params_, key = parameter_of(name)] { (*params)[key] = true; }, help);
  return *this;
}

// CLI11 calls this only once the whole command line has been found good.
void Command::runs(Action action) {
  app_.final_callback([params = params_, run = std::move(action)] { run(*params); });
}

}  // namespace sterild::ctl
