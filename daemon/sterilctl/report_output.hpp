#pragma once

#include <functional>

#include "daemon/sterilctl/session.hpp"
#include "daemon/values/command_line.hpp"

namespace sterild::cli {

constexpr std::string_view date_help = "A day such as 2030-01-31, itself included, or a UTC time";

// The options that every report has.
struct ReportOutput {
  std::optional<std::string> language;
  std::optional<std::string> file;

  Command& add_to(Command& command);
  // `page_in` makes the report in a language, or with none in the cabinet's.
  using Sink = std::function<void(const std::string& piece)>;
  void write(const Session& session, const std::function<void(std::optional<Language>, const Sink&)>& page_in) const;
};

// Throws Failure for a word that is no language.
[[nodiscard]] std::optional<Language> language_named(const std::optional<std::string>& word);

// The word's place among `words`. Throws Failure, which names the option.
[[nodiscard]] std::size_t choice_of(std::string_view option, const std::string& word,
                                    const std::vector<std::string_view>& words);

}  // namespace sterild::cli
