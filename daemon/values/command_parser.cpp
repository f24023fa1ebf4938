#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "daemon/values/command_line.hpp"
#include "daemon/values/quoting.hpp"
#include "daemon/values/suggest.hpp"

namespace sterild {
namespace {

// Writes a list as LINES..., not as the number of words that CLI11 has been told to expect.
struct ListFormatter final : CLI::Formatter {
  std::string make_option_usage(const CLI::Option* option) const override {
    return option->get_name(true) + (option->get_expected_min() > 1 ? "..." : "");
  }
};

// The arguments as CLI11 must be given them, so that an option whose value is empty or missing, as from an unset shell
// variable, takes no other word in its place. `--label=` is an empty label, and `--label --wait` is an error.
std::vector<std::string> guarded_words(const std::vector<std::string>& given, std::map<std::string, bool> takes_value) {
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

// Hands a program's commands to CLI11.
class Parser {
 public:
  // Declaring every command takes a third of a short program's time, so those that no word names can be left out.
  enum class Commands : std::uint8_t { named, all };

  Parser(const Command& program, std::string_view footer, const std::vector<std::string>& words, Commands commands)
      : app{program.help_, program.name_}, words_{words}, commands_{commands} {
    app.fallthrough();  // so that a program's own options may also follow a command
    app.set_version_flag("--version", program.name_ + " " STERILD_VERSION);
    app.footer(std::string{footer});
    declare(app, program);
    list_options(program);
  }

  void parse() {
    auto words = guarded_words(words_, takes_value_);
    app.parse(words);
  }

  CLI::App app;

 private:
  using Form = Command::Form;

  void list_options(const Command& command) {
    for (const auto& argument : command.arguments_) {
      if (argument.name.starts_with("--")) takes_value_[argument.name] |= argument.form != Form::flag;
    }
    for (const auto& subcommand : command.subcommands_) list_options(subcommand);
  }

  void declare(CLI::App& parser, const Command& command) {
    for (const auto& argument : command.arguments_) {
      auto* option = declare(parser, argument);
      for (const auto& other : argument.needs) option->needs(parser.get_option(other));
      for (const auto& other : argument.excludes) option->excludes(parser.get_option(other));
    }
    for (const auto& subcommand : command.subcommands_) {
      if (commands_ == Commands::all || std::ranges::count(words_, subcommand.name_) > 0)
        declare(*parser.add_subcommand(subcommand.name_, subcommand.help_), subcommand);
    }
    if (!command.action_) {
      parser.require_subcommand(1);
      return;
    }
    parser.final_callback([&parser, &command] {
      if (parser.get_subcommands().empty()) command.action_();
    });
  }

  static CLI::Option* declare(CLI::App& parser, const Command::Argument& argument) {
    if (argument.form == Form::flag)
      return parser.add_flag_callback(
          argument.name, [&argument] { argument.store(""); }, argument.help);

    const CLI::callback_t store_each = [&argument](const CLI::results_t& words) {
      try {
        for (const auto& word : words) argument.store(word);
        return true;
      } catch (const std::invalid_argument& wrong) {
        throw CLI::ValidationError{argument.name, wrong.what()};
      }
    };
    auto* option = parser.add_option(argument.name, store_each, argument.help)->type_name(argument.kind);
    if (argument.form == Form::list) {
      // CLI11's own lists would split a word such as "[a,b]". It leaves words alone while it still expects more.
      constexpr int most_words = 1000;
      parser.formatter(std::make_shared<ListFormatter>());
      option->expected(most_words, CLI::detail::expected_max_vector_size)
          ->multi_option_policy(CLI::MultiOptionPolicy::TakeAll)
          ->option_text("...");
    }
    if (argument.form == Form::repeated) return option->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
    return option->required(argument.form != Form::optional);
  }

  const std::vector<std::string>& words_;
  Commands commands_;
  std::map<std::string, bool> takes_value_{{"-h", false}, {"--help", false}, {"--version", false}};
};

void Command::run_as_program(int argc, const char* const* argv, std::string_view footer) const {
  const std::vector<std::string> words{argv + std::min(argc, 1), argv + argc};
  try {
    Parser{*this, footer, words, Parser::Commands::named}.parse();
  } catch (const CLI::ParseError&) {
    // No action has run. The help, and the explanation of a mistake, need to know every command.
    Parser whole{*this, footer, words, Parser::Commands::all};
    try {
      whole.parse();
    } catch (const CLI::Success& help_or_version) {
      whole.app.exit(help_or_version);
    } catch (const CLI::ParseError& error) {
      throw UsageError{explain(whole.app, error)};
    }
  }
}

}  // namespace sterild
