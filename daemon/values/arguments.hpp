#pragma once

#include <CLI/CLI.hpp>

#include <algorithm>
#include <map>
#include <string>
#include <vector>

// Only for the two files that define a program's main(), since CLI11 is slow to compile.
namespace sterild {

// The long options of a program and all its commands, and whether each takes a value.
inline void list_options(const CLI::App& app, std::map<std::string, bool>& takes_value) {
  for (const auto* option : app.get_options()) {
    for (const auto& name : option->get_lnames()) takes_value["--" + name] |= option->get_items_expected_max() > 0;
  }
  for (const auto* command : app.get_subcommands({})) list_options(*command, takes_value);
}

// As app.parse(), except that an option whose value is empty or missing, as from an unset shell variable, takes no
// other word in its place. `--label=` is an empty label, and `--label --wait` is an error.
inline void parse_arguments(CLI::App& app, int argc, const char* const* argv) {
  std::map<std::string, bool> takes_value;
  list_options(app, takes_value);
  const auto wants_value = [&](const std::string& name) { return takes_value.contains(name) && takes_value[name]; };

  const std::vector<std::string> given(argv + std::min(argc, 1), argv + argc);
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
  std::ranges::reverse(words);  // as CLI11 wants them
  app.parse(words);
}

}  // namespace sterild
