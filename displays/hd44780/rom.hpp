#pragma once

#include <cstdint>
#include <optional>

#include "displays/hd44780/config.hpp"

namespace sterild::hd44780 {

// The code at which this ROM has the character, or a letter of another alphabet that looks the same.
[[nodiscard]] std::optional<std::uint8_t> rom_code(Rom rom, char32_t character);

[[nodiscard]] char32_t rom_character(Rom rom, std::uint8_t code);

}  // namespace sterild::hd44780
