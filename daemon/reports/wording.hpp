#pragma once

#include <string>

#include "daemon/protocol/status.hpp"

// The words that reports share with the terminal.
namespace sterild::reports {

// In English, a record's code is given as the socket has it. Another language has its phrase in that group.
[[nodiscard]] std::string word_of(const Phrases& say, std::string_view group, const std::string& code);
[[nodiscard]] std::string tally_words(const protocol::Tally& tally, const Phrases& say = Phrases{});

// These give an empty string for a cycle that has nothing of the kind.
[[nodiscard]] std::string dose_words(const protocol::Dosage& dose, const Phrases& say = Phrases{});
[[nodiscard]] std::string evidence_words(const std::optional<Word<cycle::Evidence>>& evidence,
                                         const Phrases& say = Phrases{});

// The daemon's own message is in English, and has the figures. Another language has its phrase for the code.
[[nodiscard]] std::string warning_words(const protocol::Warning& warning, const Phrases& say);

// A local time, with a question mark if its clock is known not to have been synchronised.
[[nodiscard]] std::string time_words(WallTime time, std::optional<bool> clock_synchronised);

// Each is a name and its value.
using Facts = std::vector<std::pair<std::string, std::string>>;

// Text from the daemon, made safe for a terminal. What is absent is empty.
[[nodiscard]] std::string printable(std::string_view text);
template <typename Enum>
[[nodiscard]] std::string printable(const Word<Enum>& word) {
  return printable(word.text());
}
template <typename Text>
[[nodiscard]] std::string printable(const std::optional<Text>& text) {
  return text ? printable(*text) : "";
}

// Joins the lines, with a newline between each two.
[[nodiscard]] std::string joined_lines(const std::vector<std::string>& lines);

}  // namespace sterild::reports
