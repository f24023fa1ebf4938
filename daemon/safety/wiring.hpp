#pragma once

#include <optional>
#include <vector>

#include "daemon/cycle/contacts.hpp"
#include "hal/pins.hpp"
#include "hal/time.hpp"

namespace sterild::safety {

struct HeartbeatLine {
  Pin pin;
  // How long the external circuit keeps the lamp powered after a toggle.
  Duration hold = 500ms;

  bool operator==(const HeartbeatLine&) const = default;
};

struct Wiring {
  std::vector<OutputLine> relays;                        // switched together
  cycle::PerContact<std::optional<InputLine>> contacts;  // active when safe
  std::optional<HeartbeatLine> heartbeat;
  std::optional<InputLine> sense;  // active when there is light

  [[nodiscard]] const std::optional<InputLine>& door() const { return contacts[cycle::Contact::door]; }
  [[nodiscard]] cycle::Contacts fitted() const {
    cycle::Contacts fitted;
    for (std::size_t index = 0; index < cycle::most_contacts; ++index)
      fitted.set(static_cast<cycle::Contact>(index), contacts.all[index].has_value());
    return fitted;
  }

  bool operator==(const Wiring&) const = default;
};

}  // namespace sterild::safety
