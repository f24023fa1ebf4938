#include "daemon/settings/read_contacts.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "daemon/settings/lines.hpp"
#include "daemon/values/quoting.hpp"

namespace sterild::settings {
namespace {

using cycle::Contact;

// Reads a contact that must be safe for the lamp to be on. `safe_key` names the level at which it is.
InputLine read_interlock(const Field& contact, std::string_view safe_key, std::string role, PinLedger& pins) {
  const bool is_door = safe_key == "closed";
  const std::string_view safe_state = is_door ? "a closed door" : "a safe guard";
  const auto safe =
      contact[safe_key].required(fmt::format("write the level that {} gives, low or high", safe_state)).level();
  const auto line = read_contact(contact, safe, std::move(role), pins);
  if (safe && line.pull == pull_away_from(!*safe)) {
    contact["pull"].warn(fmt::format("makes a broken wire read as {}; wire the switch so that it conducts when {}",
                                     safe_state, is_door ? "the door is closed" : "it is safe"));
  }
  return line;
}

}  // namespace

// Unless told otherwise, the pull holds an open contact or a broken wire at the inactive level.
InputLine read_contact(const Field& contact, std::optional<Level> active, std::string role, PinLedger& pins) {
  InputLine line{pins.claim(contact["pin"], {std::move(role)}).value_or(Pin{}), active.value_or(Level::low)};
  line.pull = contact["pull"].choice<Pull>({"none", "up", "down"}).value_or(pull_away_from(line.active));
  if (const auto hazard = fixed_pull_hazard(line.pin, line.active); hazard && pins.is_likely_pi())
    contact["pin"].warn(*hazard);
  return line;
}

void read_door(const Field& field, PinLedger& pins, Settings& settings) {
  constexpr std::string_view remedy = "write `door: {pin: 4, closed: low}`, or `door: none` if there is no door switch";
  if (field.required(remedy) && !field.is_mapping()) {
    if (!field.is_scalar() || text::ascii_lower(field.text().value_or("")) != "none")
      field.error(fmt::format("is not a door; {}", remedy));
    return;
  }
  const auto door = field.mapping({"pin", "closed", "pull", "on_close", "second", "open_between_cycles"});
  auto& rules = settings.rules;
  settings.wiring.contacts[Contact::door] = read_interlock(door, "closed", "door switch's line", pins);
  rules.on_close = door["on_close"].choice<cycle::OnClose>({"wait", "resume"}).value_or(rules.on_close);
  rules.contacts.open_between_cycles = door["open_between_cycles"].boolean().value_or(false);

  if (const auto second = door["second"].mapping({"pin", "closed", "pull", "within"})) {
    settings.wiring.contacts[Contact::second_channel] =
        read_interlock(second, "closed", "second door switch's line", pins);
    auto& within = rules.contacts.longest_disagreement;
    within = second["within"].duration(20ms, 1min).value_or(within);
  }
}

void read_guards(const Field& field, PinLedger& pins, Settings& settings) {
  for (const auto& [name, entry] : field.entries()) {
    if (settings.guards.size() == cycle::most_guards) {
      return entry.error(fmt::format("is one too many; a cabinet may have {} guards, so wire some switches in series",
                                     cycle::most_guards));
    }
    if (!entry.check_name(name)) continue;
    if (std::ranges::any_of(settings.guards, [&mine = name](const auto& other) { return text::same(other, mine); }))
      entry.error("has the same letters as another guard's name; rename one of them");

    const auto contact = cycle::guard_at(settings.guards.size());
    const auto guard = entry.mapping({"pin", "safe", "pull", "trip", "clear_for"});
    settings.guards.push_back(name);
    settings.wiring.contacts[contact] = read_interlock(guard, "safe", "line of the guard " + text::quote(name), pins);
    auto& rules = settings.rules;
    const bool latches = guard["trip"].choice({"pause", "fault"}) == 1U;
    rules.contacts.latching.set(contact, latches);
    rules.contacts.clear_for[contact] = guard["clear_for"].duration(0s, 1h).value_or(0s);
    if (!latches && rules.contacts.clear_for[contact] + rules.warning >= rules.max_pause) {
      guard["clear_for"].error(
          "is so long that every pause would expire before it could be resumed; shorten it or any lamp.warning, or "
          "raise lamp.max_pause");
    }
  }
}

Buttons read_buttons(const Field& field, PinLedger& pins) {
  Buttons result;
  if (field.is_empty()) return result;
  const auto buttons = field.mapping({"start", "program", "debounce", "long_press"});
  const auto read_button = [&](std::string_view key) -> std::optional<InputLine> {
    const auto button = buttons[key].mapping({"pin", "pressed", "pull"});
    if (!button) return std::nullopt;
    return read_contact(button, button["pressed"].level(), fmt::format("{} button's line", key), pins);
  };
  result.start = read_button("start");
  result.program = read_button("program");
  result.debounce = buttons["debounce"].duration(5ms, 200ms).value_or(result.debounce);
  result.long_press = buttons["long_press"].duration(500ms, 10s).value_or(result.long_press);
  return result;
}

}  // namespace sterild::settings
