#pragma once

#include <optional>

#include "hal/pins.hpp"
#include "hal/time.hpp"

namespace sterild::safety {

struct HeartbeatLine {
  Pin pin;
  // How long the external circuit keeps the lamp powered after a toggle.
  Duration hold = 500ms;
};

struct Wiring {
  OutputLine relay;
  std::optional<InputLine> door;
  std::optional<HeartbeatLine> heartbeat;
};

}  // namespace sterild::safety
