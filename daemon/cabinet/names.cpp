#include "daemon/cabinet/names.hpp"

namespace sterild {

using cycle::Door;
using cycle::Fault;
using cycle::Outcome;
using cycle::Phase;

std::string_view name_of(Phase phase) {
  switch (phase) {
    case Phase::idle: return "idle";
    case Phase::starting: return "starting";
    case Phase::running: return "running";
    case Phase::paused: return "paused";
    case Phase::done: return "done";
    case Phase::fault: break;
  }
  return "fault";
}

std::string_view name_of(Outcome outcome) {
  switch (outcome) {
    case Outcome::completed: return "completed";
    case Outcome::stopped: return "stopped";
    case Outcome::expired: return "expired";
    case Outcome::interrupted: return "interrupted";
    case Outcome::fault: break;
  }
  return "fault";
}

std::string_view name_of(cycle::Reason reason) { return reason == cycle::Reason::door ? "door" : "user"; }

std::string_view name_of(Door door) {
  switch (door) {
    case Door::closed: return "closed";
    case Door::none: return "none";
    case Door::open: break;
  }
  return "open";
}

std::string_view name_of(Fault fault) {
  switch (fault) {
    case Fault::door: return "door_unreadable";
    case Fault::heartbeat: return "heartbeat_failed";
    case Fault::relay: break;
  }
  return "relay_failed";
}

std::string_view explain(Fault fault) {
  switch (fault) {
    case Fault::door: return "the door switch could not be read; check its line and the GPIO chip";
    case Fault::heartbeat:
      return "the heartbeat line missed its beat, so its circuit may have cut the lamp; check the line and the "
             "machine's load";
    case Fault::relay: break;
  }
  return "a write to the relay line failed, so the lamp may be on; cut the lamp's power before opening the door";
}

}  // namespace sterild
