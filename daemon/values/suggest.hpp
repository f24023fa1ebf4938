#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace sterild {

// The way out of a wrong name: `did you mean "x"?` if one of `known` is close to it, or else the list of them.
[[nodiscard]] std::string suggest(std::string_view wrong, const std::vector<std::string_view>& known);

}  // namespace sterild
