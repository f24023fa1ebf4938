#include "daemon/language/phrases.hpp"

#include <algorithm>

namespace sterild {
namespace {

struct Translation {
  const char* language;
  std::array<const char*, phrase_codes.size()> phrases;
};

constexpr auto translations = std::to_array<Translation>({
#include <translations.inc>
});

}  // namespace

std::string_view name_of(Language language) {
  const auto index = static_cast<std::size_t>(language);
  return index < translations.size() ? translations[index].language : "";
}

std::string_view Phrases::at(std::size_t row) const {
  return translations[static_cast<std::size_t>(language_)].phrases[row];
}

std::optional<std::string> Phrases::find(std::string_view group, std::string_view word) const {
  const auto code = fmt::format("{}.{}", group, word);
  const auto* const found = std::ranges::find(phrase_codes, code);
  if (found == phrase_codes.end()) return std::nullopt;
  return std::string{at(static_cast<std::size_t>(found - phrase_codes.begin()))};
}

}  // namespace sterild
