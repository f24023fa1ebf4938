#include "daemon/settings/read_displays.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <array>

#include "displays/text/unicode.hpp"

namespace sterild::settings {
namespace {

constexpr int most_slowdown = 50;

// One item of `displays`.
class Entry {
 public:
  Entry(const Field& field, PinLedger& pins, std::string title, std::size_t index)
      : field_{field}, pins_{pins}, title_{std::move(title)}, index_{index} {}

  // `keys` are those that the model has beyond the ones that every LCD has.
  void allow(Names keys) const {
    keys.insert(keys.begin(), {"name", "model", "language"});
    keys.insert(keys.end(), {"backlight", "slowdown"});
    static_cast<void>(field_.mapping(keys));
  }

  Field operator[](std::string_view key) const { return field_[key]; }

  [[nodiscard]] Pin pin(const Field& field, std::string role, Sharing sharing) const {
    return pins_.claim(field, {std::move(role), sharing, title_, index_}).value_or(Pin{});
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
  std::string title_;
  std::size_t index_;
};

hd44780::Config read_hd44780_lines(const Entry& entry, hd44780::Rom rom) {
  return {.rs = entry.rs(), .e = entry.enable(), .data = entry.data(true), .rom = rom, .slowdown = entry.slowdown()};
}

template <hd44780::Rom rom>
displays::Lcd read_16x2(const Entry& entry) {
  entry.allow({"rs", "e", "data"});
  return {read_hd44780_lines(entry, rom), entry.backlight()};
}

struct KnownModel {
  std::string_view name;
  displays::Lcd (*read)(const Entry&);
};

constexpr auto known_models = std::to_array<KnownModel>({
    {"adm1602k", read_16x2<hd44780::Rom::a00>},
});

const KnownModel* read_model(const Field& field) {
  Names names;
  for (const auto& model : known_models) names.push_back(model.name);
  const auto index = field.required(fmt::format("choose from: {}", fmt::join(names, ", "))).choice(names);
  return index ? &known_models[*index] : nullptr;
}

}  // namespace

std::optional<Language> read_language(const Field& field) { return field.choice<Language>({"en", "id", "ru"}); }

std::vector<Display> read_displays(const Field& list, Language language, PinLedger& pins) {
  std::vector<Display> result;
  std::vector<std::string> names;
  for (const auto& item : list.items()) {
    if (!item.is_mapping()) {
      item.error("must be a mapping, as in {name: front, model: adm1602k, ...}");
      continue;
    }
    const auto name = item["name"].required("give the display a name, such as front").name();
    if (name && std::ranges::count(names, *name) > 0) {
      item["name"].error(fmt::format("another display is called {}; give each its own name", text::quote(*name)));
    }
    names.push_back(name.value_or(""));

    const auto own_language = read_language(item["language"]);
    if (const auto* model = read_model(item["model"])) {
      const Entry entry{item, pins, name ? text::quote(*name) : item.path(), names.size()};
      result.push_back({names.back(), std::string{model->name}, own_language.value_or(language), model->read(entry)});
    }
  }
  return result;
}

}  // namespace sterild::settings
