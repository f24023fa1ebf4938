#include "displays/hd44780/rom.hpp"

#include <array>
#include <span>
#include <string_view>

#include "displays/text/cell_font.hpp"

namespace sterild::hd44780 {
namespace {

// Characters at consecutive codes.
struct Run {
  std::uint8_t first_code;
  std::u32string_view characters;
};

constexpr auto a00 = std::to_array<Run>({
    {0x5C, U"¥"},
    {0x7B, U"{|}→←"},
    {0xA1, U"｡｢｣､･ｦｧｨｩｪｫｬｭｮｯｰｱｲｳｴｵｶｷｸｹｺｻｼｽｾｿﾀﾁﾂﾃﾄﾅﾆﾇﾈﾉﾊﾋﾌﾍﾎﾏﾐﾑﾒﾓﾔﾕﾖﾗﾘﾙﾚﾛﾜﾝﾞ"},
    {0xDF, U"°αäβεµσρ"},
    {0xDF, U"ﾟ"},
    {0xE4, U"μ"},  // the Greek letter, beside the micro sign above
    {0xE8, U"√"},
    {0xEC, U"¢"},
    {0xEE, U"ñö"},
    {0xF2, U"θ∞ΩüΣπ"},
    {0xFD, U"÷"},
    {0xFF, U"█"},
});

// The common Russian table. That the DEM 16217 CYR22 has this mask is inferred, so its other codes are left alone.
constexpr auto cyrillic = std::to_array<Run>({
    {'b', U"Ь"},
    {0xA0, U"БГЁЖЗИЙЛПУФЧШЪЫЭЮЯбвгёжзийклмнптчшъыьэюя"},
    {0xE0, U"ДЦЩдфцщ"},
});

std::span<const Run> runs_of(Rom rom) {
  if (rom == Rom::a00) return a00;
  return rom == Rom::cyrillic ? cyrillic : std::span<const Run>{};
}

bool in_every_rom(char32_t character) { return character >= U' ' && character <= U'z' && character != U'\\'; }

char32_t latin_twin(char32_t character) {
  constexpr std::u32string_view letters = U"АВЕКМНОРСТХаеорсухΑΒΕΖΗΙΚΜΝΟΡΤΥΧοІіЈјЅѕ\u00A0";
  constexpr std::u32string_view twins = U"ABEKMHOPCTXaeopcyxABEZHIKMNOPTYXoIiJjSs ";
  static_assert(letters.size() == twins.size());
  const auto index = letters.find(character);
  return index == std::u32string_view::npos ? character : twins[index];
}

}  // namespace

std::optional<std::uint8_t> rom_code(Rom rom, char32_t character) {
  if (const auto twin = latin_twin(character); in_every_rom(twin)) return static_cast<std::uint8_t>(twin);
  for (const auto& [first_code, characters] : runs_of(rom)) {
    const auto index = characters.find(character);
    if (index != std::u32string_view::npos) return static_cast<std::uint8_t>(first_code + index);
  }
  return std::nullopt;
}

char32_t rom_character(Rom rom, std::uint8_t code) {
  if (in_every_rom(code)) return code;
  for (const auto& [first_code, characters] : runs_of(rom)) {
    const auto index = static_cast<std::size_t>(code - first_code);
    if (index < characters.size()) return characters[index];
  }
  return text::unknown_character;
}

}  // namespace sterild::hd44780
