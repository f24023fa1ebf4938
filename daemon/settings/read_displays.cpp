#include "daemon/settings/read_displays.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <array>

#include "daemon/settings/load.hpp"
#include "daemon/values/duration.hpp"
#include "daemon/values/quoting.hpp"

namespace sterild::settings {
namespace {

using Device = decltype(Display::device);

constexpr int most_slowdown = 50;
constexpr std::size_t most_displays = 24;

// One item of `displays`.
class Entry {
 public:
  Entry(const Field& field, PinLedger& pins, std::vector<DisplayPin>& used, std::string title, std::size_t index)
      : field_{field}, pins_{pins}, used_{used}, title_{std::move(title)}, index_{index} {}

  // `keys` are those that the model has beyond the ones that every LCD has.
  void allow_lcd_keys(Names keys) const {
    keys.insert(keys.end(), {"backlight", "slowdown"});
    allow_keys(std::move(keys));
  }

  void allow_keys(Names keys) const {
    keys.insert(keys.begin(), {"name", "model", "language"});
    static_cast<void>(field_.mapping(keys));
  }

  void reserve(const Field& field, const DisplayPin& use, const std::string& role) const {
    pins_.reserve(field, used_.emplace_back(use).pin, {role, Sharing::never, title_, index_});
  }

  Field operator[](std::string_view key) const { return field_[key]; }

  [[nodiscard]] Pin pin(const Field& field, std::string role, Sharing sharing) const {
    const auto pin = pins_.claim(field, {std::move(role), sharing, title_, index_}).value_or(Pin{});
    used_.push_back({field.path().substr(field_.path().size() + 1), pin});
    return pin;
  }

  [[nodiscard]] Pin rs() const { return pin(field_["rs"], "RS line", Sharing::bus); }
  [[nodiscard]] Pin enable() const { return pin(field_["e"], "enable line", Sharing::select); }

  [[nodiscard]] std::vector<Pin> data(bool may_be_four) const {
    const std::string_view remedy =
        may_be_four ? "list the pins of DB4 to DB7, or of DB0 to DB7" : "list the pins of DB0 to DB7";
    const auto list = field_["data"].required(remedy);
    std::vector<Pin> result;
    for (const auto& item : list.items()) result.push_back(pin(item, "data line", Sharing::bus));
    const bool counted = !result.empty() || list.is_empty();
    if (counted && result.size() != 8 && !(may_be_four && result.size() == 4)) {
      list.error(fmt::format("has {} pins; {}", result.size(), remedy));
    }
    return result;
  }

  [[nodiscard]] std::optional<Pin> reset() const {
    return field_["reset"] ? std::optional{pin(field_["reset"], "reset line", Sharing::reset)} : std::nullopt;
  }

  [[nodiscard]] Presentation presentation() const {
    return {field_["rotate"].choice({"0", "180"}) == 1U, field_["invert"].boolean().value_or(false)};
  }

  [[nodiscard]] int slowdown() const { return field_["slowdown"].integer(1, most_slowdown).value_or(1); }

  [[nodiscard]] std::optional<OutputLine> backlight() const {
    const auto light = field_["backlight"].mapping({"pin", "active"});
    if (!light) return std::nullopt;
    const auto active = light["active"].level().value_or(Level::high);
    const auto sharing = active == Level::high ? Sharing::backlight_high : Sharing::backlight_low;
    return OutputLine{pin(light["pin"], "backlight line", sharing), active};
  }

 private:
  const Field& field_;
  PinLedger& pins_;
  std::vector<DisplayPin>& used_;
  std::string title_;
  std::size_t index_;
};

hd44780::Config read_hd44780_lines(const Entry& entry, hd44780::Rom rom) {
  return {.rs = entry.rs(), .e = entry.enable(), .data = entry.data(true), .rom = rom, .slowdown = entry.slowdown()};
}

template <hd44780::Rom rom>
Device read_16x2(const Entry& entry) {
  entry.allow_lcd_keys({"rs", "e", "data"});
  return displays::Lcd{read_hd44780_lines(entry, rom), entry.backlight()};
}

Device read_hd44780(const Entry& entry) {
  entry.allow_lcd_keys({"rs", "e", "data", "columns", "rows", "rom"});
  auto config = read_hd44780_lines(
      entry, entry["rom"].choice<hd44780::Rom>({"a00", "cyrillic", "ascii"}).value_or(hd44780::Rom::a00));
  config.cells.height = entry["rows"].choice({"2", "4"}) == 1U ? 4 : 2;
  config.cells.width = entry["columns"].integer(config.cells.height == 4 ? 16 : 8, 20).value_or(16);
  return displays::Lcd{config, entry.backlight()};
}

template <Level cs1_for_left>
Device read_ks0108(const Entry& entry) {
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

nt7534::Drive read_drive(const Entry& entry) {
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
Device read_nt7534(const Entry& entry) {
  entry.allow_lcd_keys({"rs", "clk", "sid", "cs", "reset", "contrast", "regulator", "bias", "column_offset",
                        "start_line", "reverse_segments", "reverse_commons", "rotate", "invert"});
  return displays::Lcd{nt7534::Config{
                           .rs = entry.rs(),
                           .clk = entry.pin(entry["clk"], "clock line", Sharing::bus),
                           .sid = entry.pin(entry["sid"], "serial data line", Sharing::bus),
                           .cs = entry.pin(entry["cs"], "select line", Sharing::select),
                           .reset = entry.reset(),
                           .geometry = {entry["column_offset"].integer(0, 4).value_or(column_offset),
                                        entry["start_line"].integer(0, 63).value_or(start_line),
                                        entry["reverse_segments"].boolean().value_or(false),
                                        entry["reverse_commons"].boolean().value_or(true)},
                           .drive = read_drive(entry),
                           .slowdown = entry.slowdown(),
                       },
                       entry.backlight()};
}

TouchLayout read_layout_file(const Field& field) {
  const auto name = field.text();
  auto loaded = load_touch_layout(name ? std::optional{field.beside_this_file(*name)} : std::nullopt);
  for (const auto& error : loaded.errors) field.error(error);
  return std::move(loaded.layout);
}

Device read_fsd043(const Entry& entry) {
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
  Device (*read)(const Entry&);
};

constexpr auto known_models = std::to_array<KnownModel>({
    {"adm1602k", read_16x2<hd44780::Rom::a00>},
    {"dem16217-cyr22", read_16x2<hd44780::Rom::cyrillic>},
    {"hd44780", read_hd44780},
    {"gdm12864h", read_ks0108<Level::low>},
    {"ks0108", read_ks0108<Level::high>},
    {"tg12864r", read_nt7534<1, 32>},
    {"nt7534", read_nt7534<0, 0>},
    {"fsd043", read_fsd043},
});

const KnownModel* read_model(const Field& field) {
  Names names;
  for (const auto& model : known_models) names.push_back(model.name);
  const auto index = field.required(fmt::format("choose from: {}", fmt::join(names, ", "))).choice(names);
  return index ? &known_models[*index] : nullptr;
}

}  // namespace

std::optional<Language> read_language(const Field& field) { return field.choice<Language>({"en", "id", "ru"}); }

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
      const Entry entry{item, pins, used, name ? text::quote(*name) : item.path(), names.size()};
      result.push_back({names.back(), std::string{model->name}, own_language.value_or(language), model->read(entry),
                        entry.presentation(), used});
    }
  }
  return result;
}

}  // namespace sterild::settings
