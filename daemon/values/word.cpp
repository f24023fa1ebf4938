#include "daemon/values/word.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <stdexcept>

#include "daemon/values/quoting.hpp"
#include "daemon/values/suggest.hpp"

namespace sterild {

std::size_t index_of_word(std::string_view word, const std::vector<std::string_view>& words) {
  const auto found = std::ranges::find(words, word);
  if (found == words.end())
    throw std::invalid_argument{fmt::format("{} is not known; {}", text::quote(word), suggest(word, words))};
  return static_cast<std::size_t>(found - words.begin());
}

}  // namespace sterild
