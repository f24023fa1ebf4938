#pragma once

#include <functional>

#include "daemon/sterilctl/session.hpp"
#include "daemon/values/command_line.hpp"

namespace sterild::cli {

// The options that every report has.
struct ReportOutput {
  std::optional<std::string> language;
  std::optional<std::string> file;

  Command& add_to(Command& command);
  // `page_in` makes the report in a language, or with none in the cabinet's.
  void write(const Session& session, const std::function<std::string(std::optional<Language>)>& page_in) const;
};

// The word's place among `words`. Throws Failure, which names the option.
[[nodiscard]] std::size_t choice_of(std::string_view option, const std::string& word,
                                    const std::vector<std::string_view>& words);

}  // namespace sterild::cli
