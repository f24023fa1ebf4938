#include "daemon/doctor/boot_effects.hpp"

#include <algorithm>
#include <charconv>

#include "daemon/values/quoting.hpp"

namespace sterild::doctor {
namespace {

using UseKind = BootEffects::Use::Kind;
using OverlayParameters = std::map<std::string, std::string>;

// The pins that overlays and switches take. A `*` ends a name that stands for all that begin so. Each item is a list
// of pins, or a parameter with its default pin. A chip select's parameter begins with `cs`.
constexpr auto known_claims = std::to_array<std::pair<std::string_view, std::string_view>>({
    {"i2c_arm", "2-3"},
    {"i2c_vc", "0-1"},
    {"i2s", "18-21"},
    {"spi", "9-11 cs0_pin=8 cs1_pin=7"},
    {"uart0", "14-15"},
    {"enable_uart", "14-15"},
    {"enable_jtag_gpio", "22-27"},
    {"spi0-0cs", "9-11"},
    {"spi0-1cs", "9-11 cs0_pin=8"},
    {"spi0-2cs", "9-11 cs0_pin=8 cs1_pin=7"},
    {"spi1-1cs", "19-21 cs0_pin=18"},
    {"spi1-2cs", "19-21 cs0_pin=18 cs1_pin=17"},
    {"spi1-3cs", "19-21 cs0_pin=18 cs1_pin=17 cs2_pin=16"},
    {"spi3-1cs", "1-3 cs0_pin=0"},
    {"spi3-2cs", "1-3 cs0_pin=0 cs1_pin=24"},
    {"spi4-1cs", "5-7 cs0_pin=4"},
    {"spi4-2cs", "5-7 cs0_pin=4 cs1_pin=25"},
    {"spi5-1cs", "13-15 cs0_pin=12"},
    {"spi5-2cs", "13-15 cs0_pin=12 cs1_pin=26"},
    {"spi6-1cs", "19-21 cs0_pin=18"},
    {"spi6-2cs", "19-21 cs0_pin=18 cs1_pin=27"},
    {"mcp3008", "7-11"},
    {"mcp3202", "7-11"},
    {"mcp342x", "2-3"},
    {"ads1015", "2-3"},
    {"ads1115", "2-3"},
    {"i2c-rtc", "2-3"},
    {"i2c-sensor", "2-3"},
    {"i2c-gpio", "i2c_gpio_sda=23 i2c_gpio_scl=24"},
    {"uart0-pi5", "14-15"},
    {"uart1-pi5", "0-1"},
    {"uart2-pi5", "4-5"},
    {"uart3-pi5", "8-9"},
    {"uart4-pi5", "12-13"},
    {"uart2", "0-1"},
    {"uart3", "4-5"},
    {"uart4", "8-9"},
    {"uart5", "12-13"},
    {"pwm", "pin=18"},
    {"pwm-2chan", "pin=18 pin2=19"},
    {"pwm-ir-tx", "gpio_pin=18"},
    {"gpio-ir*", "gpio_pin=18"},
    {"gpio-fan", "gpiopin=12"},
    {"gpio-key", "gpio=3"},
    {"gpio-poweroff", "gpiopin=26"},
    {"gpio-shutdown", "gpio_pin=3"},
    {"w1-gpio*", "gpiopin=4"},
    {"dht11", "gpiopin=4"},
    {"pps-gpio", "gpiopin=18"},
    {"hifiberry*", "18-21"},
    {"iqaudio*", "18-21"},
    {"googlevoicehat*", "16,18-21"},
    {"max98357a", "18-21 sdmode-pin=4"},
    {"i2s-dac", "18-21"},
    {"vga666", "2-21"},
    {"dpi18*", "0-21"},
    {"dpi24", "0-27"},
});

std::optional<unsigned> pin_number_in(std::string_view text) {
  const bool is_hex = text.starts_with("0x");
  unsigned number = 0;
  const auto [end, error] =
      std::from_chars(text.data() + (is_hex ? 2 : 0), text.data() + text.size(), number, is_hex ? 16 : 10);
  return error == std::errc{} && end == text.data() + text.size() ? std::optional{number} : std::nullopt;
}

// As in "3,5-7".
std::vector<Pin> pins_in(const std::string& list) {
  std::vector<Pin> pins;
  for (const auto& item : split_list(list)) {
    const auto ends = split_list(item, '-');
    const auto first = ends.empty() ? std::nullopt : pin_number_in(ends.front());
    const auto last = ends.empty() ? std::nullopt : pin_number_in(ends.back());
    for (auto pin = first.value_or(Pin::limit); last && pin <= *last && pin < Pin::limit; ++pin) pins.push_back({pin});
  }
  return pins;
}

// A parameter with no value is on.
OverlayParameters parameters_in(const std::string& list) {
  OverlayParameters parameters;
  for (const auto& item : split_list(list)) {
    const auto parts = split_list(item, '=');
    if (!parts.empty()) parameters[parts.front()] = parts.size() > 1 ? parts.back() : "on";
  }
  return parameters;
}

class BootReplay {
 public:
  void take(const ConfigTxt::Line& line) {
    const auto& name = line.name;
    const auto value = text::ascii_lower(line.value);
    if (name == "gpio") {
      take_gpio(line, value);
    } else if (name == "dtoverlay" || name == "device_tree_overlay") {
      const auto end = std::min(value.find_first_of(",:"), value.size());
      auto overlay = value.substr(0, end);
      overlays_.push_back({line, overlay, {}});
      if (!overlay.empty()) set(overlay, "on", line);
      take_parameters(line, value.substr(std::min(end + 1, value.size())));
    } else if (name.starts_with("dtparam") || name.starts_with("device_tree_param")) {
      take_parameters(line, value);
    } else if (name == "enable_uart" || name == "enable_jtag_gpio") {
      set(name, value, line);
    }
  }

  BootEffects finish() {
    for (const auto& overlay : overlays_) claim(overlay);
    for (const auto& [name, state] : effects_.switches) {
      if (state.first && std::ranges::count(overlays_, name, &Overlay::name) == 0) claim({state.second, name, {}});
    }
    return effects_;
  }

 private:
  struct Overlay {
    ConfigTxt::Line line;
    std::string name;
    OverlayParameters parameters;
  };
  struct PinSetting {
    bool is_output = false;
    Level level = Level::low;
  };

  // A line that may not apply can't switch anything off.
  void set(const std::string& name, const std::string& value, const ConfigTxt::Line& line) {
    const bool on = value != "off" && value != "0" && value != "false" && value != "no";
    const auto usual_name = name == "i2c" || name == "i2c1" ? "i2c_arm" : (name == "i2c0" ? "i2c_vc" : name);
    const auto [found, is_new] = effects_.switches.try_emplace(usual_name, on, line);
    if (line.is_certain || (on && !found->second.first)) found->second = {on, line};
    if (!line.is_certain && !on) found->second.second.is_certain = false;
  }

  // Parameters go to the overlay that was loaded last, and those that it lacks go to the base device tree.
  void take_parameters(const ConfigTxt::Line& line, const std::string& list) {
    if (overlays_.empty()) overlays_.push_back({line, "", {}});
    for (const auto& [name, value] : parameters_in(list)) {
      overlays_.back().parameters[name] = value;
      if (line.name.find("overlay") == std::string::npos) set(name, value, line);
      // Whatever the overlay, a parameter that gives a pin takes that pin.
      const bool names_a_pin = name.ends_with("pin") || name.ends_with("gpio") || name.starts_with("pins_");
      if (!names_a_pin || claims_of(overlays_.back().name).find(name + '=') != std::string_view::npos) continue;
      auto pins = name.starts_with("pins_") ? name.substr(5) : value;
      std::ranges::replace(pins, '_', ',');
      for (const auto pin : pins_in(pins)) effects_.uses.push_back({line, pin});
    }
  }

  // Later lines add to earlier ones, and each may have its effect before the next is read.
  void take_gpio(const ConfigTxt::Line& line, const std::string& value) {
    const auto split = std::min(value.find('='), value.size());
    const auto words = split_list(value.substr(std::min(split + 1, value.size())));
    const bool is_taken =
        std::ranges::any_of(words, [](const auto& word) { return word.size() == 2 && word.front() == 'a'; });
    for (const auto pin : pins_in(value.substr(0, split)))
      effects_.uses.push_back(is_taken ? BootEffects::Use{line, pin} : set_pin(line, pin, words));
  }

  BootEffects::Use set_pin(const ConfigTxt::Line& line, Pin pin, const std::vector<std::string>& words) {
    auto& setting = settings_[pin.number];
    std::optional<Level> pull;
    for (const auto& word : words) {
      if (word == "op" || word == "ip") setting.is_output = word == "op";
      if (word == "dh" || word == "dl") setting.level = high_if(word == "dh");
      if (word == "pu" || word == "pd") pull = high_if(word == "pu");
    }
    return {line, pin, setting.is_output ? UseKind::drives : UseKind::pulls, setting.is_output ? setting.level : pull};
  }

  static std::string_view claims_of(const std::string& name) {
    for (const auto& [pattern, claims] : known_claims) {
      if (pattern.ends_with('*') ? name.starts_with(pattern.substr(0, pattern.size() - 1)) : name == pattern)
        return claims;
    }
    return "";
  }

  // `parameter` is the one that gives the pin.
  static UseKind kind_of_use(const Overlay& overlay, const std::string& parameter, Pin pin) {
    if (overlay.name == "enable_uart" || overlay.name.starts_with("uart0")) return UseKind::gives_to_uart;
    const auto begins = [&](const char* start) { return overlay.name.starts_with(start); };
    if (overlay.name != "i2c-gpio" && std::ranges::any_of(std::array{"i2c", "spi", "mcp3", "ads1"}, begins))
      return UseKind::gives_to_bus;
    if (overlay.name != "pwm" && overlay.name != "pwm-2chan") return UseKind::takes;
    const auto function = overlay.parameters.find(parameter == "pin2" ? "func2" : "func");
    const auto number = function != overlay.parameters.end() ? pin_number_in(function->second) : 2;
    return number == pwm_function_of(pin) ? UseKind::gives_to_pwm : UseKind::takes;
  }

  void claim(const Overlay& overlay) {
    const bool has_flow_control = overlay.name.starts_with("uart") && overlay.parameters.contains("ctsrts");
    for (const auto& item : split_list(std::string{claims_of(overlay.name)}, ' ')) {
      const auto parts = split_list(item, '=');
      const auto given = overlay.parameters.find(parts.front());
      const auto idle = item.starts_with("cs") ? std::optional{Level::high} : std::nullopt;
      for (const auto pin : pins_in(given != overlay.parameters.end() ? given->second : parts.back())) {
        effects_.uses.push_back({overlay.line, pin, kind_of_use(overlay, parts.front(), pin), idle});
        if (has_flow_control)
          effects_.uses.push_back({overlay.line, {pin.number + 2}});  // CTS and RTS follow TX and RX
      }
    }
  }

  BootEffects effects_;
  std::vector<Overlay> overlays_;
  std::map<unsigned, PinSetting> settings_;
};

}  // namespace

bool BootEffects::is_surely_on(const std::string& name) const {
  return may_be_on(name) && switches.at(name).second.is_certain;
}

bool BootEffects::may_be_on(const std::string& name) const {
  return switches.contains(name) && switches.at(name).first;
}

BootEffects effects_of(const ConfigTxt& config) {
  BootReplay replay;
  for (const auto& line : config.lines) replay.take(line);
  return replay.finish();
}

}  // namespace sterild::doctor
