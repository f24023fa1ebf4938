#pragma once

#include <array>
#include <cstdint>

#include "displays/text/bitmap.hpp"

// The memory of a 128x64 display: eight pages, each a row of bytes whose bit 0 is the top dot.
namespace sterild::displays {

constexpr Size graphic_size{128, 64};

using Page = std::array<std::uint8_t, graphic_size.width>;
using Pages = std::array<Page, graphic_size.height / 8>;

[[nodiscard]] Pages to_pages(const Bitmap& picture);
[[nodiscard]] Bitmap from_pages(const Pages& pages);

}  // namespace sterild::displays
