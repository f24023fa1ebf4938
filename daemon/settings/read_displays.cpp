#include "daemon/settings/read_displays.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <array>

#include "daemon/settings/load.hpp"
#include "daemon/settings/read_buses.hpp"
#include "daemon/values/duration.hpp"
#include "daemon/values/quoting.hpp"

namespace sterild::settings {
namespace {

using Device = decltype(Display::device);

constexpr std::size_t most_displays = 24;

// `keys` are those that the model has, however it is wired.
displays::Lcd read_hd44780_wiring(const DisplayEntry& entry, Names keys, hd44780::Rom rom) {
  if (entry["i2c"]) {
    keys.insert(keys.end(), {"i2c", "backpack", "backlight"});
    entry.refuse_keys({"rs", "e", "data"}, "can't go with `i2c`; remove one, or put a backpack's bits under `backpack`",
                      keys);
    entry.allow_keys(std::move(keys));
    auto config = read_backpack(entry);
    config.rom = rom;
    return {config};
  }
  keys.insert(keys.begin(), {"rs", "e", "data"});
  entry.refuse_keys({"backpack"}, "needs `i2c`, as in `i2c: {address: 0x27}`", keys);
  entry.allow_lcd_keys(std::move(keys));
  return {
      hd44780::Config{
          .rs = entry.rs(), .e = entry.enable(), .data = entry.data(true), .rom = rom, .slowdown = entry.slowdown()},
      entry.backlight()};
}

template <hd44780::Rom rom>
Device read_16x2(const DisplayEntry& entry) {
  return read_hd44780_wiring(entry, {}, rom);
}

Device read_hd44780(const DisplayEntry& entry) {
  auto lcd =
      read_hd44780_wiring(entry, {"columns", "rows", "addressing", "rom"},
                          entry["rom"].choice<hd44780::Rom>({"a00", "cyrillic", "ascii"}).value_or(hd44780::Rom::a00));
  auto& config = std::get<hd44780::Config>(lcd.controller);
  const int rows = std::array{1, 2, 4}[entry["rows"].choice({"1", "2", "4"}).value_or(1)];
  config.cells = {entry["columns"].integer(rows == 2 ? 8 : 16, rows == 2 ? 40 : 20).value_or(16), rows};
  config.addressing = entry["addressing"].choice<hd44780::Addressing>({"split", "linear"}).value_or(config.addressing);
  if (rows != 1 && config.addressing == hd44780::Addressing::linear)
    entry["addressing"].error("is only for a module with one row; add `rows: 1`, or leave it out");
  return lcd;
}

template <oled::Chip chip>
Device read_oled(const DisplayEntry& entry) {
  Names keys{"i2c", "brightness", "dim_brightness", "dim_after", "rotate", "invert"};
  if (chip == oled::Chip::ssd1306) keys.emplace_back("height");
  entry.allow_keys(keys);
  oled::Config config{chip, read_oled_address(entry)};
  if (entry["height"].choice({"64", "32"}) == 1U) config.height = 32;
  // At 0, some modules go wholly dark.
  for (const auto& [key, level] :
       {std::pair{"brightness", &config.brightness}, {"dim_brightness", &config.dim_brightness}})
    *level = static_cast<std::uint8_t>(entry[key].integer(1, UINT8_MAX).value_or(*level));
  if (entry["dim_brightness"] && config.dim_brightness > config.brightness)
    entry["dim_brightness"].error(fmt::format("is brighter than `brightness`; give {} at most", config.brightness));
  config.dim_brightness = std::min(config.dim_brightness, config.brightness);
  return displays::Lcd{config};
}

template <Level cs1_for_left>
Device read_ks0108(const DisplayEntry& entry) {
  entry.allow_lcd_keys({"rs", "e", "cs1", "cs2", "reset", "data", "swap_halves", "rotate", "invert"});
  return displays::Lcd{
      ks0108::Config{
          .rs = entry.rs(),
          .e = entry.enable(),
          .cs1 = entry.pin(entry["cs1"], "CS1 line", Sharing::select),
          .cs2 = entry.pin(entry["cs2"], "CS2 line", Sharing::select),
          .reset = entry.reset(),
          .data = entry.data(false),
          .cs1_for_left = entry["swap_halves"].boolean().value_or(false) ? !cs1_for_left : cs1_for_left,
          .slowdown = entry.slowdown(),
      },
      entry.backlight()};
}

nt7534::Drive read_drive(const DisplayEntry& entry) {
  nt7534::Drive drive;
  drive.bias = entry["bias"].choice({"1/9", "1/7"}) == 1U ? 7 : 9;
  drive.regulator = entry["regulator"].integer(0, 7).value_or(drive.regulator);
  drive.contrast = entry["contrast"].integer(0, 63).value_or(drive.contrast);

  auto capped = drive;
  while (capped.volts() > nt7534::most_volts) --capped.contrast;
  if (capped.contrast != drive.contrast) {
    entry["contrast"].error(fmt::format("would put {:.1f} V on the glass, and the limit is {} V; give {} at most",
                                        drive.volts(), nt7534::most_volts, capped.contrast));
  }
  return drive;
}

template <int column_offset, int start_line>
Device read_nt7534(const DisplayEntry& entry) {
  const bool is_spi{entry["spi"]};
  auto keys = is_spi ? Names{"rs", "spi", "spi_khz"} : Names{"rs", "clk", "sid", "cs"};
  keys.insert(keys.end(), {"reset", "contrast", "regulator", "bias", "column_offset", "start_line", "reverse_segments",
                           "reverse_commons", "rotate", "invert"});
  is_spi
      ? entry.refuse_keys({"clk", "sid", "cs"}, "can't go with `spi`, whose bus has pins of its own; remove one", keys)
      : entry.refuse_keys({"spi_khz"}, "needs `spi`, as in `spi: /dev/spidev0.0`", keys);
  entry.allow_lcd_keys(keys);
  nt7534::Config config{.rs = entry.rs()};
  if (is_spi) {
    config.spi = read_spi(entry);
  } else {
    config.clk = entry.pin(entry["clk"], "clock line", Sharing::bus);
    config.sid = entry.pin(entry["sid"], "serial data line", Sharing::bus);
    config.cs = entry.pin(entry["cs"], "select line", Sharing::select);
  }
  config.reset = entry.reset();
  config.geometry = {entry["column_offset"].integer(0, 4).value_or(column_offset),
                     entry["start_line"].integer(0, 63).value_or(start_line),
                     entry["reverse_segments"].boolean().value_or(false),
                     entry["reverse_commons"].boolean().value_or(true)};
  config.drive = read_drive(entry);
  config.slowdown = entry.slowdown();
  return displays::Lcd{config, entry.backlight()};
}

TouchLayout read_layout_file(const Field& field) {
  const auto name = field.text();
  auto loaded = load_touch_layout(name ? std::optional{field.beside_this_file(*name)} : std::nullopt);
  for (const auto& error : loaded.errors) field.error(error);
  return std::move(loaded.layout);
}

Device read_fsd043(const DisplayEntry& entry) {
  entry.allow_keys({"port", "baud", "layout", "brightness", "dim_brightness", "dim_after", "gap", "timeout"});
  TouchScreen screen{entry["port"].required("give the serial port, such as /dev/serial0").text().value_or("")};
  if (screen.is_on_the_header()) {
    entry.reserve(entry["port"], {"txd", Pin{14}}, "UART line");
    entry.reserve(entry["port"], {"rxd", Pin{15}}, "UART line");
  }

  auto& timing = screen.timing;
  const Names rates{"2400", "4800", "9600", "19200", "38400", "57600", "115200"};
  if (const auto rate = entry["baud"].choice(rates))
    timing.baud = static_cast<unsigned>(std::stoul(std::string{rates[*rate]}));
  timing.gap = entry["gap"].duration(0s, 200ms).value_or(timing.gap);
  timing.timeout = entry["timeout"].duration(50ms, 5s).value_or(timing.timeout);
  screen.brightness = entry["brightness"].integer(1, 15).value_or(screen.brightness);
  screen.dim_brightness = entry["dim_brightness"].integer(0, 15).value_or(screen.dim_brightness);
  screen.dim_after = entry["dim_after"].duration(1s, longest_duration).value_or(screen.dim_after);
  screen.layout = read_layout_file(entry["layout"]);
  return screen;
}

struct KnownModel {
  std::string_view name;
  Device (*read)(const DisplayEntry&);
};

constexpr auto known_models = std::to_array<KnownModel>({
    {"adm1602k", read_16x2<hd44780::Rom::a00>},
    {"dem16217-cyr22", read_16x2<hd44780::Rom::cyrillic>},
    {"hd44780", read_hd44780},
    {"gdm12864h", read_ks0108<Level::low>},
    {"ks0108", read_ks0108<Level::high>},
    {"tg12864r", read_nt7534<1, 32>},
    {"nt7534", read_nt7534<0, 0>},
    {"ssd1306", read_oled<oled::Chip::ssd1306>},
    {"sh1106", read_oled<oled::Chip::sh1106>},
    {"fsd043", read_fsd043},
});

const KnownModel* read_model(const Field& field) {
  Names names;
  for (const auto& model : known_models) names.push_back(model.name);
  const auto index = field.required(fmt::format("choose from: {}", fmt::join(names, ", "))).choice(names);
  return index ? &known_models[*index] : nullptr;
}

}  // namespace

std::optional<Language> read_language(const Field& field) { return field.choice<Language>(words_of<Language>()); }

DisplayRepair read_display_repair(const Field& field) {
  const auto repair = field.mapping({"every", "after_strike"});
  const DisplayRepair usual;
  return {repair["every"].duration(1s, 24h).value_or(usual.every),
          repair["after_strike"].duration(500ms, 10min).value_or(usual.after_strike)};
}

std::vector<Display> read_displays(const Field& list, Language language, PinLedger& pins) {
  std::vector<Display> result;
  std::vector<std::string> names;
  for (const auto& item : list.items()) {
    if (names.size() == most_displays) {
      item.error(fmt::format("is one too many; a cabinet may have {} displays", most_displays));
      break;
    }
    if (!item.is_mapping()) {
      item.error("must be a mapping, as in {name: front, model: adm1602k, ...}");
      continue;
    }
    const auto name = item["name"].required("give the display a name, such as front").name();
    if (name && std::ranges::any_of(names, [&](const auto& other) { return text::same(other, *name); })) {
      item["name"].error(fmt::format("another display is called {}; give each its own name", text::quote(*name)));
    }
    names.push_back(name.value_or(""));

    const auto own_language = read_language(item["language"]);
    if (const auto* model = read_model(item["model"])) {
      std::vector<DisplayPin> used;
      const DisplayEntry entry{item, pins, used, name ? text::quote(*name) : item.path(), names.size()};
      result.push_back({names.back(), std::string{model->name}, own_language.value_or(language), model->read(entry),
                        entry.presentation(), used});
      const auto* lcd = result.back().lcd();
      if (lcd != nullptr && std::holds_alternative<oled::Config>(lcd->controller))
        result.back().presentation.dim_after = item["dim_after"].duration(1s, longest_duration).value_or(5min);
      refuse_shared_address(item, result);
    }
  }
  return result;
}

}  // namespace sterild::settings
