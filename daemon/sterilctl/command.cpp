#include "daemon/sterilctl/command.hpp"

#include <CLI/CLI.hpp>

#include <algorithm>
#include <utility>

#include "daemon/values/duration.hpp"
#include "daemon/values/quoting.hpp"
#include "displays/text/unicode.hpp"

namespace sterild::cli {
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

std::string check_decimal(const std::string& value) {
  const bool decimal =
      !value.empty() && value.size() <= 18 && value.find_first_not_of("0123456789") == std::string::npos;
  return decimal ? "" : text::quote(value) + " is not a whole decimal number";
}

// Writes a list as LINES..., not as how many it expects.
struct ListFormatter final : CLI::Formatter {
  std::string make_option_usage(const CLI::Option* option) const override {
    return option->get_name(true) + (option->get_expected_min() > 1 ? "..." : "");
  }
};

template <typename Value>
std::function<void(const Value&)> store(const std::shared_ptr<Json>& params, const std::string& name) {
  return [params, key = parameter_of(name)](const Value& value) { (*params)[key] = value; };
}

CLI::Option* add_text(CLI::App& app, const std::shared_ptr<Json>& params, const std::string& name,
                      const std::string& help) {
  return app.add_option_function<std::string>(name, store<std::string>(params, name), help)->check(check_utf8);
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

// Unlike text, a path may be any bytes.
Command& Command::path(const std::string& name, const std::string& help) {
  app_.add_option_function<std::string>(name, store<std::string>(params_, name), help)
      ->required(!name.starts_with('-'))
      ->type_name("PATH");
  return *this;
}

Command& Command::integer(const std::string& name, const std::string& help) {
  const auto keep = [set = store<std::int64_t>(params_, name)](const std::string& digits) { set(std::stoll(digits)); };
  app_.add_option_function<std::string>(name, keep, help)->check(check_decimal)->type_name("N");
  return *this;
}

Command& Command::texts(const std::string& name, const std::string& help) {
  // CLI11's own lists would split a word such as "[a,b]". It leaves words alone while it still expects more.
  constexpr int most_words = 1000;
  app_.formatter(std::make_shared<ListFormatter>());
  app_.add_option(
          name, [](const CLI::results_t& /*words*/) { return true; }, help)
      ->expected(most_words, CLI::detail::expected_max_vector_size)
      ->multi_option_policy(CLI::MultiOptionPolicy::TakeAll)
      ->option_text("...")
      ->required()
      ->check(check_utf8)
      ->each([params = params_, key = parameter_of(name)](const std::string& word) { (*params)[key].push_back(word); });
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

}  // namespace sterild::cli
