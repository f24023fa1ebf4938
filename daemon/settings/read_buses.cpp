#include <algorithm>
#include <charconv>

#include "daemon/settings/readers.hpp"
#include "daemon/values/quoting.hpp"

namespace sterild::settings {
namespace {

// An address that the chip can't have would send a display's bytes to some other part.
struct AddressRule {
  std::string_view usual;
  bool (*is_possible)(unsigned address);
  std::string_view possible;
  std::string_view help;
};

constexpr AddressRule expander_addresses{
    "0x27", [](unsigned address) { return address / 8 == 0x20 / 8 || address / 8 == 0x38 / 8; },
    "0x20 to 0x27, or 0x38 to 0x3f", "0x20 to 0x27, or 0x38 to 0x3f. `i2cdetect -y 1` shows it."};
constexpr AddressRule oled_addresses{"0x3c", [](unsigned address) { return address == 0x3C || address == 0x3D; },
                                     "0x3c or 0x3d", "0x3c or 0x3d. A module that is marked 0x78 or 0x7a means those."};

unsigned number_or_0(std::string_view digits, int base) {
  unsigned number = 0;
  const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), number, base);
  return error == std::errc{} && end == digits.data() + digits.size() ? number : 0;
}

// `i2cdetect` prints an address without its 0x, and a module's silk screen may have it doubled.
std::uint8_t read_address(const Field& field, const AddressRule& rule) {
  const auto text = field.text(std::string{rule.usual});
  const bool has_prefix = text::ascii_lower(text).starts_with("0x");
  const auto as_hex = number_or_0(std::string_view{text}.substr(has_prefix ? 2 : 0), 16);
  const auto address = has_prefix ? as_hex : number_or_0(text, 10);
  field.comes_to(fmt::format("0x{:02x}", address));
  if (rule.is_possible(address) && !has_prefix && rule.is_possible(as_hex))
    field.warn(fmt::format("{0} is read as a decimal number, which is 0x{1:02x}; if `i2cdetect` shows {0}, write 0x{0}",
                           address, address));
  if (rule.is_possible(address)) return static_cast<std::uint8_t>(address);
  const auto meant = rule.is_possible(as_hex) ? as_hex : as_hex / 2;
  field.error(fmt::format("{} is not an address that this chip can have; write {}", text::quote(text),
                          rule.is_possible(meant) ? fmt::format("it as 0x{:02x}", meant) : std::string{rule.possible}));
  return 0;
}

// The further buses' pins depend on their overlays.
hal::I2cAddress read_i2c(const DisplayEntry& entry, const Field& field, const AddressRule& rule) {
  const auto keys = field.mapping();
  const hal::I2cAddress address{
      static_cast<unsigned>(
          keys.key("bus", "The N of `/dev/i2c-N`. Bus 1 reserves GPIO2 and 3, and bus 0 reserves GPIO0 and 1.")
              .integer(0, 255, 1)),
      read_address(keys.key("address", rule.help), rule)};
  if (address.bus <= 1)
    entry.reserve_bus(entry[keys ? "i2c" : "model"], {{"sda", Pin{2 * address.bus}}, {"scl", Pin{2 * address.bus + 1}}},
                      "I2C line");
  return address;
}

hd44780::Config backpack_with(unsigned rs, unsigned rw, unsigned e, unsigned first_data, OutputLine backlight) {
  return {.rs = {rs},
          .e = {e},
          .data = {{first_data}, {first_data + 1}, {first_data + 2}, {first_data + 3}},
          .backpack = hd44780::Backpack{.rw = Pin{rw}, .backlight = backlight}};
}

hd44780::Config read_own_backpack(const Field& field) {
  const auto keys = field.mapping();
  Levels::Mask used = 0;
  const auto bit = [&](const Field& place, bool is_required = true) {
    const auto number = (is_required ? place.required("give the expander's bit, 0 to 7") : place).integer(0, 7);
    const Pin pin{static_cast<unsigned>(number.value_or(0))};
    if (number && (std::exchange(used, used | Levels::mask(pin)) & Levels::mask(pin)) != 0)
      place.error(fmt::format("bit {} is already in use; give each line its own", pin.number));
    return pin;
  };
  hd44780::Config config{.rs = bit(keys.key("rs", "The expander's bit for RS.")),
                         .e = bit(keys.key("e", "Its bit for E."))};
  const auto list = keys.key("data", "Its bits for DB4 to DB7.").required("list the expander's bits for DB4 to DB7");
  for (const auto& item : list.items()) config.data.push_back(bit(item));
  if (config.data.size() != 4 && (!config.data.empty() || list.is_empty()))
    list.error(fmt::format("has {} bits; list those for DB4 to DB7", config.data.size()));
  const auto rw = bit(keys.key("rw", "Its bit for R/W. Leave it out if R/W is grounded."), false);
  config.backpack = {
      .rw = keys["rw"] ? std::optional{rw} : std::nullopt,
      .backlight = {bit(keys.key("backlight", "Its bit for the backlight.")),
                    keys.key("backlight_active", "The level that switches the backlight on.").level(Level::high)}};
  return config;
}

// Returns its bus and its chip select.
std::optional<std::pair<unsigned, unsigned>> spi_numbers_of(std::string_view device) {
  constexpr std::string_view prefix = "/dev/spidev";
  const auto dot = device.find('.');
  const auto is_number = [](std::string_view digits) { return digits == std::to_string(number_or_0(digits, 10)); };
  if (!device.starts_with(prefix) || dot == std::string_view::npos) return std::nullopt;
  const auto bus = device.substr(prefix.size(), dot - prefix.size());
  const auto select = device.substr(dot + 1);
  if (!is_number(bus) || !is_number(select)) return std::nullopt;
  return std::pair{number_or_0(bus, 10), number_or_0(select, 10)};
}

}  // namespace

hd44780::Config read_backpack(const DisplayEntry& entry) {
  const std::array known{backpack_with(0, 1, 2, 4, {{3}, Level::high}), backpack_with(0, 1, 2, 4, {{3}, Level::low}),
                         backpack_with(6, 5, 4, 0, {{7}, Level::low})};
  const auto map = entry.key("backpack", "The [board](wiring.md#i2c), or a mapping with the keys below.");
  auto config = map.is_mapping() ? read_own_backpack(map) : known.at(map.choice({"pcf8574", "lcm1602", "mjkdz"}, 0U));
  config.backpack->address =
      read_i2c(entry, entry.key("i2c", "For a module behind a PCF8574 backpack.").chooses_form(), expander_addresses);
  config.backpack->is_lit = entry.key("backlight", "Whether the backlight is on.").boolean(true);
  return config;
}

hal::I2cAddress read_oled_address(const DisplayEntry& entry) { return read_i2c(entry, entry["i2c"], oled_addresses); }

// The second bus's overlays take every chip select up to the one that is wanted.
hal::SpiPort read_spi(const DisplayEntry& entry) {
  const auto field = entry
                         .key("spi",
                              "A device such as `/dev/spidev0.0`. `spidev0` reserves GPIO7 to 11. `spidev1.N` reserves "
                              "GPIO19 to 21, and as many of the chip selects GPIO18, 17 and 16 as N needs.")
                         .chooses_form();
  const auto device = field.text();
  hal::SpiPort port{device.value_or("")};
  const auto khz = entry.key("spi_khz", "The clock. Lower it for long wires.");
  port.hertz = static_cast<std::uint32_t>(khz.integer(100, 8000, static_cast<int>(port.hertz / 1000))) * 1000;
  const auto numbers = spi_numbers_of(port.device);
  if (device && !numbers) field.error(text::quote(*device) + " is not an SPI device; write it like /dev/spidev0.0");
  if (!numbers || numbers->first > 1) return port;
  std::vector<DisplayPin> pins{{"sclk", {11}}, {"mosi", {10}}, {"miso", {9}}, {"ce0", {8}}, {"ce1", {7}}};
  if (numbers->first == 1) {
    pins = {{"sclk", {21}}, {"mosi", {20}}, {"miso", {19}}, {"ce0", {18}}, {"ce1", {17}}, {"ce2", {16}}};
    pins.resize(4 + std::min(numbers->second, 2U));
  }
  entry.reserve_bus(field, pins, "SPI line");
  return port;
}

void refuse_shared_address(const Field& item, const std::vector<Display>& displays) {
  const auto place_of = [](const Display& display) {
    const auto endpoint = display.lcd() != nullptr ? endpoint_of(*display.lcd()) : std::nullopt;
    return endpoint ? to_string(*endpoint) : "";
  };
  const auto place = place_of(displays.back());
  const auto first = std::ranges::find(displays, place, place_of);
  if (place.empty() || place.starts_with("0x00") || &*first == &displays.back()) return;
  item[item.peek("spi") ? "spi" : (item.peek("i2c") ? "i2c" : "model")].error(
      fmt::format("{} is already at {}; give each display its own {}", text::quote(first->name), place,
                  item.peek("spi") ? "chip select" : "address, by the module's jumpers and here"));
}

}  // namespace sterild::settings
