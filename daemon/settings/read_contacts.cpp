#include <fmt/core.h>

#include <algorithm>

#include "daemon/settings/lines.hpp"
#include "daemon/settings/readers.hpp"
#include "daemon/values/quoting.hpp"

namespace sterild::settings {
namespace {

using cycle::Contact;

// Reads a contact that must be safe for the lamp to be on. `safe_key` names the level at which it is.
InputLine read_interlock(const Field& contact, std::string_view safe_key, std::string role, PinLedger& pins) {
  const bool is_door = safe_key == "closed";
  const std::string_view safe_state = is_door ? "a closed door" : "a safe guard";
  const auto safe =
      contact.key(safe_key, is_door ? "The level while the door is closed." : "The level while it is safe.")
          .required(fmt::format("write the level that {} gives, low or high", safe_state))
          .level();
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
  InputLine line{pins.claim(contact.key("pin", "The pin that it is wired to."), {std::move(role)}).value_or(Pin{}),
                 active.value_or(Level::low)};
  line.pull = contact.key("pull", "The Pi's own resistor on that pin.", "opposite to its level")
                  .choice({"none", "up", "down"}, pull_away_from(line.active));
  if (const auto hazard = fixed_pull_hazard(line.pin, line.active); hazard && pins.is_likely_pi())
    contact["pin"].warn(*hazard);
  return line;
}

void read_door(const Field& field, PinLedger& pins, Settings& settings) {
  constexpr std::string_view remedy = "write `door: {pin: 4, closed: low}`, or `door: none` if there is no door switch";
  if (field.required(remedy) && !field.is_mapping()) {
    const bool is_none = field.is_scalar() && text::ascii_lower(field.text().value_or("")) == "none";
    return is_none ? static_cast<void>(field.choice({"none"})) : field.error(fmt::format("is not a door; {}", remedy));
  }
  const auto door = field.mapping();
  auto& rules = settings.rules;
  settings.wiring.contacts[Contact::door] = read_interlock(door, "closed", "door switch's line", pins);
  rules.on_close =
      door.key("on_close", "`resume` goes on with a cycle that the door paused, once it has been closed for a second.")
          .choice({"wait", "resume"}, rules.on_close);
  rules.contacts.open_between_cycles =
      door.key("open_between_cycles",
               "Whether the door must have been [seen open](interlocks.md#the-door) since the lamp was last on.")
          .boolean(false);

  if (const auto second = door.key("second", "A second switch on the same door.")) {
    settings.wiring.contacts[Contact::second_channel] =
        read_interlock(second.mapping(), "closed", "second door switch's line", pins);
    auto& within = rules.contacts.longest_disagreement;
    within = second.key("within", "How long the two switches may disagree.").duration(20ms, 1min, within);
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
    const auto guard = entry.mapping();
    settings.guards.push_back(name);
    settings.wiring.contacts[contact] = read_interlock(guard, "safe", "line of the guard " + text::quote(name), pins);
    auto& rules = settings.rules;
    const bool latches = guard.key("trip", "`pause` pauses the cycle, and `fault` ends it and latches a fault.")
                             .choice({"pause", "fault"}, false);
    rules.contacts.latching.set(contact, latches);
    rules.contacts.clear_for[contact] =
        guard.key("clear_for", "How long it must have been safe. It must leave time to resume within `lamp.max_pause`.")
            .duration(0s, 1h, 0s);
    if (!latches && rules.contacts.clear_for[contact] + rules.warning >= rules.max_pause) {
      guard["clear_for"].error(
          "is so long that every pause would expire before it could be resumed; shorten it or any lamp.warning, or "
          "raise lamp.max_pause");
    }
  }
}

Buttons read_buttons(const Field& field, PinLedger& pins) {
  Buttons result;
  const auto buttons = field.unless_empty().mapping();
  const auto read_button = [&](std::string_view key) -> std::optional<InputLine> {
    const auto button = buttons.key(key, "One of the two [buttons](usage.md#buttons).");
    if (!button) return std::nullopt;
    return read_contact(button, button.mapping().key("pressed", "The level while it is down.").level(Level::low),
                        fmt::format("{} button's line", key), pins);
  };
  result.start = read_button("start");
  result.program = read_button("program");
  result.debounce = buttons.key("debounce", "How long a contact must be still.").duration(5ms, 200ms, result.debounce);
  result.long_press = buttons.key("long_press", "How long a long press takes.").duration(500ms, 10s, result.long_press);
  return result;
}

}  // namespace sterild::settings
