#include "daemon/values/command_line.hpp"

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <utility>

#include "daemon/values/duration.hpp"
#include "daemon/values/quoting.hpp"
#include "daemon/values/suggest.hpp"
#include "displays/text/unicode.hpp"

namespace sterild {
namespace {

// JSON can't carry other bytes, and replacing them would change what was asked for.
const std::string& checked_utf8(const std::string& word) {
  if (text::decode(word)) return word;
  throw std::invalid_argument{text::quote(word) + " is not valid UTF-8; check the terminal's encoding"};
}

std::int64_t parse_decimal(const std::string& word) {
  if (word.empty() || word.size() > 18 || word.find_first_not_of("0123456789") != std::string::npos)
    throw std::invalid_argument{text::quote(word) + " is not a whole decimal number"};
  return std::stoll(word);
}

// Writes a list as LINES..., not as the number of words that CLI11 has been told to expect.
struct ListFormatter final : CLI::Formatter {
  std::string make_option_usage(const CLI::Option* option) const override {
    return option->get_name(true) + (option->get_expected_min() > 1 ? "..." : "");
  }
};

// The long options of a program and all its commands, and whether each takes a value.
void list_options(const CLI::App& app, std::map<std::string, bool>& takes_value) {
  for (const auto* option : app.get_options()) {
    for (const auto& name : option->get_lnames()) takes_value["--" + name] |= option->get_items_expected_max() > 0;
  }
  for (const auto* command : app.get_subcommands({})) list_options(*command, takes_value);
}

// The arguments as CLI11 must be given them, so that an option whose value is empty or missing, as from an unset shell
// variable, takes no other word in its place. `--label=` is an empty label, and `--label --wait` is an error.
std::vector<std::string> guarded_words(const CLI::App& app, const std::vector<std::string>& given) {
  std::map<std::string, bool> takes_value;
  list_options(app, takes_value);
  const auto wants_value = [&](const std::string& name) { return takes_value.contains(name) && takes_value[name]; };

  std::vector<std::string> words;
  auto word = given.begin();
  for (; word != given.end() && *word != "--"; ++word) {
    if (const auto name = word->substr(0, word->size() - 1); word->ends_with('=') && wants_value(name)) {
      words.insert(words.end(), {name, ""});
      continue;
    }
    words.push_back(*word);
    if (!wants_value(*word) || word + 1 == given.end()) continue;
    words.push_back(*++word);
    if (takes_value.contains(word->substr(0, word->find('='))))
      throw CLI::ArgumentMismatch{word[-1] + " needs a value, and is followed by the option " + *word};
  }
  words.insert(words.end(), word, given.end());
  std::ranges::reverse(words);  // CLI11 takes them from the back
  return words;
}

// CLI11 says only that a subcommand is required, even when one was given and misspelt.
std::string explain(const CLI::App& root, const CLI::ParseError& error) {
  const auto* app = &root;
  auto path = root.get_name();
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

}  // namespace

Command Command::subcommand(std::string_view name, std::string_view help) const {
  return Command{*app_.add_subcommand(std::string{name}, std::string{help})};
}

Command Command::group(std::string_view name, std::string_view help) const {
  auto command = subcommand(name, help);
  command.app_.require_subcommand(1);
  return command;
}

// `store` may refuse a word by throwing std::invalid_argument.
Command& Command::add(std::string_view name, std::string_view help, std::string_view kind, Store store) {
  const auto store_each = [option = std::string{name}, keep = std::move(store)](const CLI::results_t& words) {
    try {
      for (const auto& word : words) keep(word);
      return true;
    } catch (const std::invalid_argument& wrong) {
      throw CLI::ValidationError{option, wrong.what()};
    }
  };
  last_option_ = app_.add_option(std::string{name}, CLI::callback_t{store_each}, std::string{help});
  last_option_->type_name(std::string{kind});
  return *this;
}

Command& Command::flag(std::string_view name, bool& given, std::string_view help) {
  last_option_ = app_.add_flag_callback(
      std::string{name}, [&given] { given = true; }, std::string{help});
  return *this;
}

Command& Command::text(std::string_view name, std::string& value, std::string_view help) {
  add(name, help, "TEXT", [&value](const std::string& word) { value = checked_utf8(word); }).last_option_->required();
  return *this;
}

Command& Command::text(std::string_view name, std::optional<std::string>& value, std::string_view help) {
  return add(name, help, "TEXT", [&value](const std::string& word) { value = checked_utf8(word); });
}

Command& Command::texts(std::string_view name, std::vector<std::string>& values, std::string_view help) {
  // CLI11's own lists would split a word such as "[a,b]". It leaves words alone while it still expects more.
  constexpr int most_words = 1000;
  app_.formatter(std::make_shared<ListFormatter>());
  add(name, help, "", [&values](const std::string& word) { values.push_back(checked_utf8(word)); });
  last_option_->expected(most_words, CLI::detail::expected_max_vector_size)
      ->multi_option_policy(CLI::MultiOptionPolicy::TakeAll)
      ->option_text("...")
      ->required();
  return *this;
}

Command& Command::path(std::string_view name, std::string& value, std::string_view help) {
  add(name, help, "PATH", [&value](const std::string& word) { value = word; }).last_option_->required();
  return *this;
}

Command& Command::path(std::string_view name, std::optional<std::string>& value, std::string_view help,
                       std::string_view kind) {
  return add(name, help, kind, [&value](const std::string& word) { value = word; });
}

Command& Command::duration(std::string_view name, std::optional<Duration>& value, std::string_view help) {
  return add(name, help, "TIME", [&value](const std::string& word) { value = parse_duration(word); });
}

Command& Command::integer(std::string_view name, std::optional<std::int64_t>& value, std::string_view help) {
  return add(name, help, "N", [&value](const std::string& word) { value = parse_decimal(word); });
}

// The help lists the words between braces, which is where the shell's completion finds them.
Command& Command::choose(std::string_view name, const std::vector<std::string_view>& words,
                         std::function<void(std::size_t)> store) {
  std::string kind = "TEXT:";
  for (const auto word : words) kind.append(word == words.front() ? "{" : ",").append(word);
  add(name, "", kind + "}", [words, keep = std::move(store)](const std::string& word) {
    keep(index_of_word(word, words));
  }).last_option_->required();
  return *this;
}

Command& Command::needs(std::string_view other) {
  last_option_->needs(app_.get_option(std::string{other}));
  return *this;
}

Command& Command::excludes(std::string_view other) {
  last_option_->excludes(app_.get_option(std::string{other}));
  return *this;
}

void Command::runs(std::function<void()> action) {
  app_.final_callback([&app = app_, run = std::move(action)] {
    if (app.get_subcommands().empty()) run();
  });
}

CommandLine::CommandLine(std::string_view program, std::string_view description, std::string_view footer)
    : app_{std::make_unique<CLI::App>(std::string{description}, std::string{program})} {
  app_->fallthrough();  // so that a program's own options may also follow a command
  app_->set_version_flag("--version", fmt::format("{} " STERILD_VERSION, program));
  app_->footer(std::string{footer});
}

CommandLine::~CommandLine() = default;

void CommandLine::run(int argc, const char* const* argv) try {
  if (!std::as_const(*app_).get_subcommands({}).empty()) app_->require_subcommand(1);
  auto words = guarded_words(*app_, {argv + std::min(argc, 1), argv + argc});
  app_->parse(words);
} catch (const CLI::Success& help_or_version) {
  app_->exit(help_or_version);
} catch (const CLI::ParseError& error) {
  throw UsageError{explain(*app_, error)};
}

}  // namespace sterild
