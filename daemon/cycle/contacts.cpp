#include "daemon/cycle/contacts.hpp"

#include <algorithm>
#include <utility>

namespace sterild::cycle {

Contacts ContactState::take(const ContactRules& rules, const ContactReadings& readings, Instant now) {
  const auto were_unsafe = std::exchange(unsafe, readings.unsafe);
  (were_unsafe - unsafe).for_each([&](Contact contact) { safe_since[contact] = now; });
  clearing = {};
  (fitted - unsafe).for_each([&](Contact contact) {
    clearing.set(contact, now < safe_since[contact] + rules.clear_for[contact]);
  });

  if (is_seen_open(readings)) door_must_open = false;
  const bool one_is_open = (readings.read_unsafe & door_channels).any() && !is_seen_open(readings);
  const bool disagree = one_is_open && !(readings.unreadable & door_channels).any();
  disagreeing_since = disagree ? std::min(disagreeing_since, now) : never;
  return unsafe - were_unsafe;
}

bool ContactState::is_seen_open(const ContactReadings& readings) const {
  return !(fitted & door_channels).has_any_beyond(readings.read_unsafe);
}

}  // namespace sterild::cycle
