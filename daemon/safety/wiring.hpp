#pragma once

#include <optional>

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
  OutputLine relay;
  std::optional<InputLine> door;
  std::optional<HeartbeatLine> heartbeat;
  std::optional<InputLine> sense;  // active when there is light

  bool operator==(const Wiring&) const = default;
};

}  // namespace sterild::safety
