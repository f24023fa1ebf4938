#pragma once

#include <string>

#include "daemon/protocol/simulation.hpp"
#include "daemon/protocol/status.hpp"

// The daemon's results in words, with no final newline. A word that only a newer daemon knows is shown as it came.
namespace sterild::cli {

[[nodiscard]] std::string status_line(const protocol::Status& status);
[[nodiscard]] std::string status_table(const protocol::Status& status);

[[nodiscard]] std::string guard_words(const protocol::Guard& guard);

// One line of at most `columns`, with a progress bar.
[[nodiscard]] std::string progress_line(const protocol::Status& status, int columns);

[[nodiscard]] std::string info_table(const protocol::Info& info);
[[nodiscard]] std::string programs_table(const protocol::Programs& list);
[[nodiscard]] std::string pins_table(const protocol::sim::Pins& pins);

// These give an empty string for a cycle that has nothing of the kind.
[[nodiscard]] std::string dose_words(const protocol::Dosage& dose);
[[nodiscard]] std::string evidence_words(const std::optional<Word<cycle::Evidence>>& evidence);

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

}  // namespace sterild::cli
