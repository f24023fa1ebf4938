#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "daemon/settings/load.hpp"
#include "daemon/settings/readers.hpp"
#include "daemon/values/quoting.hpp"

namespace sterild::settings {
namespace {

using Device = decltype(Display::device);

constexpr std::size_t most_displays = 24;

displays::Lcd read_hd44780_wiring(const DisplayEntry& entry, hd44780::Rom rom) {
  if (entry.peek("i2c")) {
    entry.refuse_keys({"rs", "e", "data"},
                      "can't go with `i2c`; remove one, or put a backpack's bits under `backpack`");
    auto config = read_backpack(entry);
    config.rom = rom;
    return {config};
  }
  entry.refuse_keys({"backpack"}, "needs `i2c`, as in `i2c: {address: 0x27}`");
  return {
      hd44780::Config{
          .rs = entry.rs(), .e = entry.enable(), .data = entry.data(true), .rom = rom, .slowdown = entry.slowdown()},
      entry.backlight()};
}

template <hd44780::Rom rom>
Device read_16x2(const DisplayEntry& entry) {
  return read_hd44780_wiring(entry, rom);
}

Device read_hd44780(const DisplayEntry& entry) {
  const auto rom = entry.key("rom", "The character set; `ascii` is for a ROM that is neither of the others.");
  auto lcd = read_hd44780_wiring(entry, rom.choice({"a00", "cyrillic", "ascii"}, hd44780::Rom::a00));
  auto& config = std::get<hd44780::Config>(lcd.controller);
  const int rows = entry.key("rows", "The rows of characters.").one_of({1, 2, 4}, 2);
  const auto columns = entry.key("columns", "With one row or four, 16 to 20.");
  config.cells = {columns.integer(rows == 2 ? 8 : 16, rows == 2 ? 40 : 20, 16), rows};
  const auto addressing = entry.key("addressing", "For one row. If half or all of it stays blank, try `linear`.");
  config.addressing = addressing.choice({"split", "linear"}, config.addressing);
  if (rows != 1 && config.addressing == hd44780::Addressing::linear)
    addressing.error("is only for a module with one row; add `rows: 1`, or leave it out");
  return lcd;
}

template <oled::Chip chip>
Device read_oled(const DisplayEntry& entry) {
  oled::Config config{chip, read_oled_address(entry)};
  if (chip == oled::Chip::ssd1306) config.height = entry.key("height", "The rows of dots.").one_of({64, 32}, 64);
  // At 0, some modules go wholly dark.
  const auto read = [](const Field& field, std::uint8_t& level) {
    level = static_cast<std::uint8_t>(field.integer(1, UINT8_MAX, level));
  };
  const auto dim = entry.key("dim_brightness", "The brightness [when idle](displays.md#oleds), at most the usual one.");
  read(entry.key("brightness", "The usual brightness."), config.brightness);
  read(dim, config.dim_brightness);
  if (dim && config.dim_brightness > config.brightness)
    dim.error(fmt::format("is brighter than `brightness`; give {} at most", config.brightness));
  config.dim_brightness = std::min(config.dim_brightness, config.brightness);
  entry.dim_when_idle();
  entry.read_presentation();
  return displays::Lcd{config};
}

template <Level cs1_for_left>
Device read_ks0108(const DisplayEntry& entry) {
  const auto swap = entry.key("swap_halves", "CS1 low selects a `gdm12864h`'s left half, and CS1 high a `ks0108`'s.");
  const ks0108::Config config{
      .rs = entry.rs(),
      .e = entry.enable(),
      .cs1 = entry.line(entry.key("cs1", "The first chip select."), "CS1 line", Sharing::select),
      .cs2 = entry.line(entry.key("cs2", "The second chip select."), "CS2 line", Sharing::select),
      .reset = entry.reset(),
      .data = entry.data(false),
      .cs1_for_left = swap.boolean(false) ? !cs1_for_left : cs1_for_left,
      .slowdown = entry.slowdown(),
  };
  entry.read_presentation();
  return displays::Lcd{config, entry.backlight()};
}

nt7534::Drive read_drive(const DisplayEntry& entry) {
  nt7534::Drive drive;
  drive.bias = entry.key("bias", "The glass's bias ratio.").choice({"1/9", "1/7"}, false) ? 7 : 9;
  drive.regulator = entry.key("regulator", "The ratio of the voltage regulator.").integer(0, 7, drive.regulator);
  drive.contrast = entry.key("contrast", "The defaults should give 10 V on the glass; more than 12 V is refused.")
                       .integer(0, 63, drive.contrast);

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
  nt7534::Config config{.rs = entry.rs()};
  if (entry.peek("spi")) {
    entry.refuse_keys({"clk", "sid", "cs"}, "can't go with `spi`, whose bus has pins of its own; remove one");
    config.spi = read_spi(entry);
  } else {
    entry.refuse_keys({"spi_khz"}, "needs `spi`, as in `spi: /dev/spidev0.0`");
    config.clk = entry.line(entry.key("clk", "The clock line."), "clock line", Sharing::bus);
    config.sid = entry.line(entry.key("sid", "The data line."), "serial data line", Sharing::bus);
    config.cs = entry.line(entry.key("cs", "The chip select."), "select line", Sharing::select);
  }
  config.reset = entry.reset();
  config.geometry = {
      entry.key("column_offset", "The first column of RAM on the glass. It stays the same with `rotate`.")
          .integer(0, 4, column_offset),
      entry.key("start_line", "The first row of RAM on the glass.").integer(0, 63, start_line),
      entry.key("reverse_segments", "Change it if the picture is mirrored left to right.").boolean(false),
      entry.key("reverse_commons", "Change it if the picture is mirrored top to bottom.").boolean(true)};
  config.drive = read_drive(entry);
  config.slowdown = entry.slowdown();
  entry.read_presentation();
  return displays::Lcd{config, entry.backlight()};
}

TouchLayout read_layout_file(const Field& field) {
  const auto name = field.text();
  auto loaded = load_touch_layout(name ? std::optional{field.beside_this_file(*name)} : std::nullopt);
  for (const auto& error : loaded.errors) field.error(error);
  field.comes_to(std::move(loaded.values));
  return std::move(loaded.layout);
}

Device read_fsd043(const DisplayEntry& entry) {
  const auto port = entry.key("port", "The serial port. `/dev/serial0` and `/dev/ttyAMA0` reserve GPIO14 and 15.");
  TouchScreen screen{port.required("give the serial port, such as /dev/serial0").text().value_or("")};
  if (screen.is_on_the_header()) {
    entry.reserve(port, {"txd", Pin{14}}, "UART line");
    entry.reserve(port, {"rxd", Pin{15}}, "UART line");
  }

  auto& timing = screen.timing;
  timing.baud = static_cast<unsigned>(
      entry.key("baud", "The rate that the module is set to.")
          .one_of({2400, 4800, 9600, 19200, 38400, 57600, 115200}, static_cast<int>(timing.baud)));
  timing.gap = entry.key("gap", "The silence between a reply and the next command.").duration(0s, 200ms, timing.gap);
  timing.timeout =
      entry.key("timeout", "How long the module may take over a command.").duration(50ms, 5s, timing.timeout);
  screen.brightness = entry.key("brightness", "The usual brightness.").reloads().integer(1, 15, screen.brightness);
  screen.dim_brightness =
      entry.key("dim_brightness", "The brightness when idle.").reloads().integer(0, 15, screen.dim_brightness);
  screen.dim_after = entry.dim_after();
  screen.layout = read_layout_file(entry.key(
      "layout", "A [layout file](touch-screen.md); a relative path starts from this file's directory.", "built in"));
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

}  // namespace

DisplayRepair read_display_repair(const Field& field) {
  const auto repair = field.mapping();
  const DisplayRepair usual;
  return {repair.key("every", "How often the LCDs are [repaired](displays.md#self-repair) regardless.")
              .duration(1s, 24h, usual.every),
          repair.key("after_strike", "How long after switching on the lamp has surely ignited.")
              .duration(500ms, 10min, usual.after_strike)};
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
    const auto name = item.key("name", "What commands and the status call this display.")
                          .required("give the display a name, such as front")
                          .name();
    if (name && std::ranges::any_of(names, [&](const auto& other) { return text::same(other, *name); })) {
      item["name"].error(fmt::format("another display is called {}; give each its own name", text::quote(*name)));
    }
    names.push_back(name.value_or(""));

    const auto& model = item.key("model", "The module, or its controller.").row_of(known_models);
    const auto own_language = item.key("language", "This display's own language.", "the cabinet's")
                                  .reloads()
                                  .choice(words_of<Language>(), language);
    if (item["model"].is_wrong()) continue;
    auto& display = result.emplace_back(Display{names.back(), std::string{model.name}, own_language});
    display.device = model.read({item, pins, display, name ? text::quote(*name) : item.path(), names.size()});
    refuse_shared_address(item, result);
  }
  return result;
}

}  // namespace sterild::settings
