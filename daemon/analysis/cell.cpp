#include "daemon/analysis/cell.hpp"

#include <algorithm>
#include <charconv>

#include "displays/text/unicode.hpp"

namespace sterild::analysis {
namespace {

constexpr std::u32string_view raised_signs = U"⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺";
constexpr std::u32string_view raised_as_typed = U"0123456789-+";
constexpr std::u32string_view other_signs = U"₀₁₂×·⋅−–‑µμ′’‘´″”“≥≤\u2009\t\n_";
constexpr std::u32string_view others_as_typed = U"012***---uu''''\"\"\"><    ";
static_assert(other_signs.size() == others_as_typed.size());

char32_t as_typed(char32_t letter) {
  if ((letter >= U'A' && letter <= U'Z') || (letter >= U'А' && letter <= U'Я')) return letter + 0x20;
  const auto index = other_signs.find(letter);
  return index == std::u32string_view::npos ? letter : others_as_typed[index];
}

}  // namespace

std::string plain(std::string_view cell) {
  std::u32string letters;
  for (bool was_raised = false; !cell.empty();) {
    const auto [code, length] = text::first_of(cell);
    cell.remove_prefix(length);
    const auto raised = raised_signs.find(code.value_or(U'?'));
    const bool is_raised = raised != std::u32string_view::npos;
    if (is_raised && !was_raised) letters += U'^';
    was_raised = is_raised;
    letters += is_raised ? raised_as_typed[raised] : as_typed(code.value_or(U'?'));
  }
  return text::encode(letters);
}

std::vector<std::string_view> words_in(std::string_view plain_text) {
  std::vector<std::string_view> words;
  for (const auto* at = plain_text.begin(); at != plain_text.end();) {
    const auto* first = std::find_if(at, plain_text.end(), is_letter);
    at = std::find_if_not(first, plain_text.end(), is_letter);
    if (first != at) words.emplace_back(first, at);
  }
  return words;
}

std::optional<double> number_in(std::string_view text) {
  std::string cell{text};
  std::ranges::replace(cell, ',', '.');
  double value = 0;
  const auto [end, error] = std::from_chars(cell.data(), cell.data() + cell.size(), value);
  const bool is_whole = error == std::errc{} && end == cell.data() + cell.size();
  return is_whole && value >= 0 && value < 1e18 ? std::optional{value} : std::nullopt;
}

Vocabulary::Vocabulary(std::string_view words) {
  for (Scanner scanner{words}; !scanner.is_at_end();) {
    const auto word = scanner.take_word();
    scanner.take("*") ? stems_.push_back(word) : void(whole_.insert(word));
  }
}

bool Vocabulary::has(std::string_view word) const {
  return whole_.contains(word) || std::ranges::any_of(stems_, [&](auto stem) { return word.starts_with(stem); });
}

bool Vocabulary::is_mentioned_in(std::string_view plain_text) const {
  return std::ranges::any_of(words_in(plain_text), [this](auto word) { return has(word); });
}

bool Vocabulary::covers(std::string_view plain_text) const {
  const auto words = words_in(plain_text);
  return !words.empty() && std::ranges::all_of(words, [this](auto word) { return has(word); });
}

bool Scanner::take(std::string_view expected) {
  skip_spaces();
  return rest_.starts_with(expected) && !take_bytes(expected.size()).empty();
}

std::string_view Scanner::take_run(std::string_view characters) {
  skip_spaces();
  return take_bytes(rest_.find_first_not_of(characters));
}

std::string_view Scanner::take_word() {
  skip_spaces();
  return take_bytes(static_cast<std::size_t>(std::ranges::find_if_not(rest_, is_letter) - rest_.begin()));
}

std::string_view Scanner::take_bytes(std::size_t count) {
  const auto taken = rest_.substr(0, count);
  rest_.remove_prefix(taken.size());
  return taken;
}

}  // namespace sterild::analysis
