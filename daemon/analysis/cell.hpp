#pragma once

#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

// Tools for reading what is in one cell of a table.
namespace sterild::analysis {

// The cell in lower case, with each typographic sign as it would be typed: "2×10⁻³ µL" gives "2*10^-3 ul".
[[nodiscard]] std::string plain(std::string_view cell);

// The runs of letters in a plain text. They point into it.
[[nodiscard]] std::vector<std::string_view> words_in(std::string_view plain_text);

[[nodiscard]] constexpr bool is_digit(char byte) { return byte >= '0' && byte <= '9'; }
[[nodiscard]] constexpr bool is_letter(char byte) {
  return (byte >= 'a' && byte <= 'z') || static_cast<unsigned char>(byte) >= 0x80;
}
[[nodiscard]] constexpr bool contains(std::string_view text, std::string_view part) {
  return text.find(part) != std::string_view::npos;
}

// A whole cell that is a number from 0 up, with a decimal point or comma.
[[nodiscard]] std::optional<double> number_in(std::string_view text);

class Vocabulary {
 public:
  // The words are in a literal, with spaces between them. One that ends in `*` stands for all that begin so.
  explicit Vocabulary(std::string_view words);

  [[nodiscard]] bool has(std::string_view word) const;
  [[nodiscard]] bool is_mentioned_in(std::string_view plain_text) const;
  // Whether the text has words, and all of them are in the vocabulary.
  [[nodiscard]] bool covers(std::string_view plain_text) const;

 private:
  std::set<std::string_view> whole_;
  std::vector<std::string_view> stems_;
};

// Reads a plain text from left to right, and skips the spaces before each thing that it takes.
class Scanner {
 public:
  explicit Scanner(std::string_view plain_text) : rest_{plain_text} {}

  bool take(std::string_view expected);
  // These give an empty text if nothing of the kind comes next.
  std::string_view take_run(std::string_view characters);
  std::string_view take_word();

  [[nodiscard]] std::string_view rest() const { return rest_; }
  [[nodiscard]] bool is_at_end() const { return rest_.find_first_not_of(' ') == std::string_view::npos; }

 private:
  std::string_view take_bytes(std::size_t count);
  void skip_spaces() { take_bytes(rest_.find_first_not_of(' ')); }

  std::string_view rest_;
};

constexpr std::string_view decimal_digits = "0123456789";

[[nodiscard]] constexpr bool has_a_digit(std::string_view text) {
  return text.find_first_of(decimal_digits) != std::string_view::npos;
}

}  // namespace sterild::analysis
