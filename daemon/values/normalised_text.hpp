#pragma once

#include <optional>
#include <string>

namespace sterild {

// A text file, however an editor or a spreadsheet saved it: UTF-16 becomes UTF-8, lines end in \n, byte-order marks go,
// and no-break spaces are spaces. Other bytes of a legacy code page stay as they are, since which it is can't be known.
// Nullopt if it is not text.
[[nodiscard]] std::optional<std::string> normalised_text(std::string bytes);

}  // namespace sterild
