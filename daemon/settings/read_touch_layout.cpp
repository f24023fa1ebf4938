#include <fmt/core.h>

#include <map>

#include "daemon/settings/readers.hpp"
#include "daemon/values/quoting.hpp"

namespace sterild::settings {
namespace {

using lt7688::StoredItem;

struct RoleRules {
  TouchRole role;
  std::string_view key;
  Names commands;
  Names states;
};

const Names picture_commands{"80h", "8ah", "82h"};
const Names text_commands{"c0h", "c1h", "c2h", "c3h", "d0h", "d1h", "d2h", "d3h"};
const Names tones{"calm", "done", "uv", "unfinished", "fault"};
const Names button_states{"disabled", "enabled"};

const std::vector<RoleRules> field_rules{
    {TouchRole::background, "background", picture_commands, {}},
    {TouchRole::banner, "banner", picture_commands, tones},
    {TouchRole::heading, "heading", text_commands, tones},
    {TouchRole::lamp, "lamp", picture_commands, {"off", "on"}},
    {TouchRole::door, "door", picture_commands, {"closed", "open", "none"}},
    {TouchRole::clock, "clock", text_commands, {}},
    {TouchRole::minutes, "minutes", {"90h", "91h"}, {}},
    {TouchRole::seconds, "seconds", {"90h", "91h"}, {}},
    {TouchRole::progress, "progress", {"b0h"}, {}},
    {TouchRole::detail, "detail", text_commands, {}},
    {TouchRole::advice, "advice", text_commands, {}},
};
const std::vector<RoleRules> button_rules{
    {TouchRole::face, "face", picture_commands, button_states},
    {TouchRole::label, "label", text_commands, button_states},
    {TouchRole::area, "area", {"a2h", "a0h"}, {}},
};

// The firmware's tables have room for this many.
int highest_item(std::uint8_t command) {
  if (command == 0x90 || command == 0x91) return 9;
  if (command == 0xB0) return 7;
  return command >= 0xC0 ? 29 : 99;
}

std::optional<Colour> read_colour(const Field& field) {
  const auto value = field.text();
  if (!value) return std::nullopt;
  if (value->size() == 7 && value->front() == '#' &&
      value->find_first_not_of("0123456789abcdefABCDEF", 1) == std::string::npos) {
    return Colour::of(static_cast<std::uint32_t>(std::stoul(value->substr(1), nullptr, 16)));
  }
  field.error(fmt::format("{} is not a colour; write it like \"#1A2B3C\", in quotes", text::quote(*value)));
  return std::nullopt;
}

std::optional<text::Box> read_box(const Field& field) {
  constexpr std::string_view remedy = "write [x, y, width, height], within 800x480";
  std::vector<int> numbers;
  for (const auto& item : field.required(remedy).items())
    numbers.push_back(item.integer(0, lt7688::screen_size.width).value_or(1));
  if (numbers.size() == 4) {
    const text::Box box{{numbers[0], numbers[1]}, {numbers[2], numbers[3]}};
    if (box.size.area() > 0 && text::Box{{0, 0}, lt7688::screen_size}.covers(box)) return box;
  }
  if (!numbers.empty() || field.is_empty()) field.error(fmt::format("is not a box on the screen; {}", remedy));
  return std::nullopt;
}

class LayoutReader {
 public:
  void read(const Field& parent, const RoleRules& rules, TouchButton button = {}) {
    if (!parent[rules.key]) return;
    const auto field = parent[rules.key].mapping();
    auto& items = layout_.emplace_back(TouchField{rules.role, button}).items;
    const auto usual = read_shared_part(field, rules);
    const auto shared_item = field["item"];
    for (const auto state : rules.states.empty() ? Names{""} : rules.states) {
      const auto own = (state.empty() ? field.peek(state) : field[state]).mapping();
      auto& item = items.emplace_back(usual);
      item.state = own["item"] ? state : "";
      item.colour = read_colour(own["colour"]).value_or(item.colour);
      item.background = read_colour(own["background"]).value_or(item.background);
      item.number = number(own["item"] ? own["item"] : shared_item, item);
    }
  }

  [[nodiscard]] TouchLayout layout() const { return layout_; }

 private:
  static StoredItem read_shared_part(const Field& field, const RoleRules& rules) {
    StoredItem item;
    item.field = field.path().substr(field.path().find('.') + 1);
    const auto command = field["command"].required(suggest("", rules.commands)).choice(rules.commands);
    item.command = lt7688::find_command(rules.commands[command.value_or(0)])->code;
    item.colour = read_colour(field["colour"]).value_or(Colour::of(0xFFFFFF));
    item.background = read_colour(field["background"]).value_or(Colour{});
    item.font = field["font"].one_of({32, 24}, 32);
    item.scale = field["scale"].integer(1, 4, 1);

    const auto box = read_box(field["box"]);
    item.box = box.value_or(text::Box{});
    const int least_columns = rules.role == TouchRole::clock ? 8 : 4;
    if (box && rules.commands == text_commands &&
        (item.columns() < least_columns || box->size.height < item.font * item.scale)) {
      field["box"].error(
          fmt::format("has no room for {} characters of this font and scale; make it larger", least_columns));
    }
    return item;
  }

  std::uint8_t number(const Field& field, const StoredItem& item) {
    const auto [known, unread] = numbers_.emplace(field.path(), 0);
    const auto number =
        unread
            ? field.required("give the item's number, here or under each state").integer(0, highest_item(item.command))
            : std::nullopt;
    if (!number) return known->second;

    known->second = static_cast<std::uint8_t>(*number);
    const auto name = lt7688::item_name(lt7688::Op{item.command}, known->second);
    if (const auto [user, is_new] = users_.emplace(name, field.path()); !is_new) {
      field.error(fmt::format("{} is already {}; choose another number", name, user->second));
    }
    return known->second;
  }

  TouchLayout layout_;
  std::map<std::string, std::uint8_t> numbers_;  // by path, since states may share an item
  std::map<std::string, std::string> users_;
};

}  // namespace

TouchLayout read_touch_layout(const Field& document) {
  const auto root = document.mapping();
  static_cast<void>(root["version"].required("begin the file with `version: 1`").integer(1, 1));

  LayoutReader reader;
  const auto fields = root["fields"].required("add at least `background` and `heading`").mapping();
  fields["background"].require("it is what clears the screen");
  fields["heading"].require("it is what warns of UV and of faults");
  for (const auto& rules : field_rules) reader.read(fields, rules);

  const auto buttons = root["buttons"].mapping();
  for (std::size_t index = 0; index < touch_button_names.size(); ++index) {
    const auto button = buttons[touch_button_names[index]].mapping();
    button["area"].require("it is what feels the touch");
    for (const auto& rules : button_rules) reader.read(button, rules, static_cast<TouchButton>(index));
  }
  return reader.layout();
}

}  // namespace sterild::settings
