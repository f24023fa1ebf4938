#pragma once

#include <algorithm>
#include <cstddef>
#include <initializer_list>
#include <string>
#include <string_view>
#include <vector>

// Enumerations as words. Each has a function name_of() in its own namespace, which gives "" past the last value.
namespace sterild {

// The word at the value's place in the list. Most name_of() functions are written with this.
template <typename Enum>
constexpr std::string_view nth_word(Enum value, std::initializer_list<std::string_view> words) {
  const auto index = static_cast<std::size_t>(value);
  return index < words.size() ? words.begin()[index] : "";
}

// All the enumeration's words, in the order of its values.
template <typename Enum>
[[nodiscard]] std::vector<std::string_view> words_of() {
  std::vector<std::string_view> words;
  while (!name_of(static_cast<Enum>(words.size())).empty()) words.push_back(name_of(static_cast<Enum>(words.size())));
  return words;
}

// The place of `word` among `words`. Throws std::invalid_argument, which suggests one of them.
[[nodiscard]] std::size_t index_of_word(std::string_view word, const std::vector<std::string_view>& words);

// A value of an enumeration as another release wrote it. A word that this release does not know is kept, and equals no
// value.
template <typename Enum>
class Word {
 public:
  Word() = default;
  Word(Enum value) : text_{name_of(value)} {}
  explicit Word(std::string text) : text_{std::move(text)} {}

  [[nodiscard]] const std::string& text() const { return text_; }
  [[nodiscard]] bool is_known() const { return std::ranges::count(words_of<Enum>(), text_) > 0; }

  bool operator==(Enum value) const { return text_ == name_of(value); }

 private:
  std::string text_;
};

}  // namespace sterild
