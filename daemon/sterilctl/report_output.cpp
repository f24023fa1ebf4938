#include "daemon/sterilctl/report_output.hpp"

#include <fmt/core.h>

#include "daemon/sterilctl/describe.hpp"
#include "daemon/sterilctl/failure.hpp"
#include "daemon/sterilctl/own_files.hpp"
#include "hal/files.hpp"

namespace sterild::cli {
namespace {

// What `report --json` prints: the page itself, or else the file that has it.
struct WrittenReport {
  std::optional<std::string> html;
  std::optional<std::string> file;
  void each_field(json::Fields& field) {
    field.if_set("html", html);
    field.if_set("file", file);
  }
};

}  // namespace

std::size_t choice_of(std::string_view option, const std::string& word,
                      const std::vector<std::string_view>& words) try {
  return index_of_word(word, words);
} catch (const std::invalid_argument& wrong) {
  throw Failure{Exit::usage, fmt::format("{}: {}", option, wrong.what())};
}

Command& ReportOutput::add_to(Command& command) {
  return command.text("--language", language, "Such as en or ru; the cabinet's if not given")
      .path("--output", file, "Standard output if not given");
}

void ReportOutput::write(const Session& session,
                         const std::function<std::string(std::optional<Language>)>& page_in) const {
  std::optional<Language> chosen;
  if (language) chosen = static_cast<Language>(choice_of("--language", *language, words_of<Language>()));
  const auto page = page_in(chosen);
  if (file.value_or("-") == "-") return session.print(WrittenReport{.html = page}, page);
  refuse_a_daemons_own_file(*file);
  hal::write_file(*file, page);
  session.print(WrittenReport{.file = file}, "wrote " + printable(file));
}

}  // namespace sterild::cli
