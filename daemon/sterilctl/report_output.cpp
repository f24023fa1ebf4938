#include "daemon/sterilctl/report_output.hpp"

#include <fmt/core.h>

#include <fstream>
#include <iostream>
#include <utility>

#include "daemon/sterilctl/describe.hpp"
#include "daemon/sterilctl/failure.hpp"
#include "daemon/sterilctl/own_files.hpp"
#include "hal/error.hpp"

namespace sterild::cli {
namespace {

struct WrittenReport {
  std::string file;
  void each_field(json::Fields& field) { field("file", file); }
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

std::optional<Language> language_named(const std::optional<std::string>& word) {
  return word ? std::optional{static_cast<Language>(choice_of("--language", *word, words_of<Language>()))}
              : std::nullopt;
}

// Nothing is printed or opened before the first piece, so that a refusal leaves no trace.
void ReportOutput::write(const Session& session,
                         const std::function<void(std::optional<Language>, const Sink&)>& page_in) const {
  if (file.value_or("-") == "-") {
    std::string opening = session.json ? R"({"html":")" : "";
    page_in(language_named(language), [&](const std::string& piece) {
      const auto quoted = session.json ? json::Value{piece}.line() : "";
      std::cout << std::exchange(opening, "") << (session.json ? quoted.substr(1, quoted.size() - 2) : piece);
    });
    return void(std::cout << (session.json ? "\"}\n" : ""));
  }
  refuse_a_daemons_own_file(*file);
  std::ofstream stream;
  page_in(language_named(language), [&](const std::string& piece) {
    if (!stream.is_open()) stream.open(*file, std::ios::binary);
    if (!(stream << piece << std::flush)) throw hal::failure(errno, "write " + *file);
  });
  session.print(WrittenReport{*file}, "wrote " + printable(file));
}

}  // namespace sterild::cli
