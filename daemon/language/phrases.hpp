#pragma once

#include <fmt/core.h>

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

// What people are told, in each language. The build makes the included lists from the PO files in this folder.
namespace sterild {

enum class Language : std::uint8_t {
#include <languages.inc>
};

[[nodiscard]] std::string_view name_of(Language language);

// The msgctxt of each phrase.
inline constexpr auto phrase_codes = std::to_array<const char*>({
#include <phrase_codes.inc>
});

class Phrases {
 public:
  // A code that en.po lacks does not compile.
  struct Code {
    consteval Code(const char* code) {
      while (phrase_codes.at(row) != std::string_view{code}) ++row;
    }
    std::size_t row = 0;
  };

  explicit Phrases(Language language = Language::en) : language_{language} {}

  [[nodiscard]] Language language() const { return language_; }

  // The values take the place of {0} and {1}.
  template <typename... Values>
  [[nodiscard]] std::string operator()(Code code, const Values&... values) const {
    return fmt::format(fmt::runtime(at(code.row)), values...);
  }

  // The phrase for a word of a group, such as "reasons" and "door". A later release may have words that have none.
  [[nodiscard]] std::optional<std::string> find(std::string_view group, std::string_view word) const;

  // By its place among `phrase_codes`.
  [[nodiscard]] std::string_view at(std::size_t row) const;

 private:
  Language language_;
};

}  // namespace sterild
