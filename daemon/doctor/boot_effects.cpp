#include "daemon/doctor/boot_effects.hpp"

#include <algorithm>

#include "daemon/doctor/overlays.hpp"
#include "daemon/values/quoting.hpp"

namespace sterild::doctor {
namespace {

using UseKind = PinUse::Kind;

// The header's own buses, which config.txt switches on without an overlay.
struct HeaderBus {
  std::string_view name;
  const char* pins;
  UseKind kind;
};
constexpr auto header_buses = std::to_array<HeaderBus>({
    {"i2c_arm", "2-3", UseKind::gives_to_bus},
    {"i2c_vc", "0-1", UseKind::gives_to_bus},
    {"spi", "7-11", UseKind::gives_to_bus},
    {"i2s", "18-21", UseKind::takes},
    {"uart0", "14-15", UseKind::gives_to_uart},
    {"enable_uart", "14-15", UseKind::gives_to_uart},
    {"enable_jtag_gpio", "22-27", UseKind::takes},
});

// As in "3,5-7".
std::vector<Pin> pins_in(const std::string& list) {
  std::vector<Pin> pins;
  for (const auto& item : split_list(list)) {
    const auto ends = split_list(item, '-');
    const auto first = ends.empty() ? std::nullopt : number_in(ends.front());
    const auto last = ends.empty() ? std::nullopt : number_in(ends.back());
    for (auto pin = first.value_or(Pin::limit); last && pin <= *last && pin < Pin::limit; ++pin)
      pins.push_back({static_cast<unsigned>(pin)});
  }
  return pins;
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
      const std::string overlay{text::trimmed(value.substr(0, end))};
      if (line.is_certain) first_open_ = overlays_.size();
      overlays_.push_back({line, overlay, {}});
      if (!overlay.empty()) set(overlay, "on", line);
      take_parameters(line, value.substr(std::min(end + 1, value.size())), true);
    } else if (name.starts_with("dtparam") || name.starts_with("device_tree_param")) {
      take_parameters(line, value, false);
    } else if (name == "enable_uart" || name == "enable_jtag_gpio") {
      set(name, value, line);
    }
  }

  BootEffects finish(const Overlays& files) {
    for (const auto& [line, name, parameters] : overlays_) {
      if (!name.empty()) add(line, files.pins_of(name, parameters));
    }
    for (const auto& [name, last] : board_parameters_) {
      if (std::ranges::count(header_buses, name, &HeaderBus::name) == 0)
        add(last.second, files.pins_of({name, last.first}));
    }
    for (const auto& [name, pins, kind] : header_buses) {
      const std::string key{name};
      if (!effects_.may_be_on(key) || std::ranges::count(overlays_, key, &Overlay::name) > 0) continue;
      // SPI's two chip selects rest high.
      for (const auto pin : pins_in(pins))
        effects_.uses.push_back(
            {{pin, kind, pin == Pin{7} || pin == Pin{8} ? std::optional{Level::high} : std::nullopt},
             effects_.switches.at(key).second});
    }
    return effects_;
  }

 private:
  struct Overlay {
    ConfigTxt::Line line;
    std::string name;
    std::vector<Overlays::Parameter> parameters;
  };
  struct PinSetting {
    bool is_output = false;
    Level level = Level::low;
  };

  static std::string usual_name(const std::string& name) {
    if (name == "i2c0") return "i2c_vc";
    return name == "i2c" || name == "i2c1" ? "i2c_arm" : name;
  }

  void add(const ConfigTxt::Line& line, const TreePins& found) {
    for (const auto& use : found.uses) effects_.uses.push_back({use, line});
    if (found.doubt) effects_.doubts.push_back({line, *found.doubt});
  }

  // A line that may not apply can't switch anything off.
  void set(const std::string& name, const std::string& value, const ConfigTxt::Line& line) {
    const bool on = means_on(value);
    const auto [found, is_new] = effects_.switches.try_emplace(usual_name(name), on, line);
    if (line.is_certain || (on && !found->second.first)) found->second = {on, line};
    if (!line.is_certain && !on) found->second.second.is_certain = false;
  }

  // Parameters go to the overlay that was loaded last, and those that it lacks go to the board's own tree. One with no
  // value is on.
  void take_parameters(const ConfigTxt::Line& line, const std::string& list, bool is_own) {
    for (const auto& item : split_list(list)) {
      const auto parts = split_list(item, '=');
      if (parts.empty()) continue;
      const auto value = parts.size() > 1 ? parts.back() : "on";
      const Overlays::Parameter parameter{parts.front(), value, is_own};
      if (is_own) {
        overlays_.back().parameters.push_back(parameter);
        continue;
      }
      give_to_open_overlays(line, parameter);
      set(parameter.name, value, line);
      if (line.is_certain) board_parameters_.erase(usual_name(parameter.name));
      board_parameters_.emplace(usual_name(parameter.name), std::pair{value, line});
    }
  }

  // If the line may not apply, each overlay is tried both with the parameter and without it.
  void give_to_open_overlays(const ConfigTxt::Line& line, const Overlays::Parameter& parameter) {
    constexpr std::size_t most_ways = 64;
    const auto end = overlays_.size();
    if (!line.is_certain && end - first_open_ > most_ways)
      return effects_.doubts.push_back({line, "too many filters can't be judged"});
    for (auto place = first_open_; place < end; ++place) {
      if (!line.is_certain) overlays_.push_back(overlays_[place]);
      overlays_[place].parameters.push_back(parameter);
    }
  }

  // Later lines add to earlier ones, and each may have its effect before the next is read.
  void take_gpio(const ConfigTxt::Line& line, const std::string& value) {
    const auto split = std::min(value.find('='), value.size());
    const auto words = split_list(value.substr(std::min(split + 1, value.size())));
    const auto pins = split_list(value.substr(0, split));
    const auto is_pins = [](const std::string& item) {
      return item.find_first_not_of("0123456789-") == std::string::npos;
    };
    if (words.empty() || !std::ranges::all_of(pins, is_pins) ||
        !std::ranges::all_of(words, [](const auto& word) { return word.size() == 2; }))
      effects_.doubts.push_back({line, "it is not written like gpio=17,22-24=op,dl"});
    const bool is_taken =
        std::ranges::any_of(words, [](const auto& word) { return word.size() == 2 && word.front() == 'a'; });
    for (const auto pin : pins_in(value.substr(0, split)))
      effects_.uses.push_back(is_taken ? BootEffects::Use{{pin}, line} : set_pin(line, pin, words));
  }

  BootEffects::Use set_pin(const ConfigTxt::Line& line, Pin pin, const std::vector<std::string>& words) {
    auto& setting = settings_[pin.number];
    std::optional<Level> pull;
    for (const auto& word : words) {
      if (word == "op" || word == "ip") setting.is_output = word == "op";
      if (word == "dh" || word == "dl") setting.level = high_if(word == "dh");
      if (word == "pu" || word == "pd") pull = high_if(word == "pu");
    }
    return {setting.is_output ? PinUse{pin, UseKind::drives, setting.level} : PinUse{pin, UseKind::pulls, pull, true},
            line};
  }

  BootEffects effects_;
  std::vector<Overlay> overlays_;
  std::multimap<std::string, std::pair<std::string, ConfigTxt::Line>>
      board_parameters_;  // the values that each may have
  std::map<unsigned, PinSetting> settings_;
  std::size_t first_open_ = 0;  // the overlays from here on may each be the last that was loaded
};

}  // namespace

bool BootEffects::is_surely_on(const std::string& name) const {
  return may_be_on(name) && switches.at(name).second.is_certain;
}

bool BootEffects::may_be_on(const std::string& name) const {
  return switches.contains(name) && switches.at(name).first;
}

BootEffects effects_of(const Machine& machine, const ConfigTxt& config) {
  BootReplay replay;
  for (const auto& line : config.lines) replay.take(line);
  return replay.finish({machine, config});
}

}  // namespace sterild::doctor
