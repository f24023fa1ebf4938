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

std::string_view name_of(cycle::Reason reason) {
  switch (reason) {
    case cycle::Reason::door: return "door";
    case cycle::Reason::max_on: return "max_on";
    case cycle::Reason::records: return "records";
    case cycle::Reason::user: break;
  }
  return "user";
}

std::string_view name_of(settings::DoseSource source) {
  return source == settings::DoseSource::measured ? "measured" : "estimated";
}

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
    case Fault::stuck: return "relay_stuck";
    case Fault::dark: return "lamp_dark";
    case Fault::door: return "door_unreadable";
    case Fault::heartbeat: return "heartbeat_failed";
    case Fault::relay: break;
  }
  return "relay_failed";
}

std::string_view explain(Fault fault) {
  switch (fault) {
    case Fault::stuck:
      return "there is light in the chamber with the relay off, so it may be stuck; cut the lamp's power before "
             "opening the door";
    case Fault::dark: return "the lamp gave no light with the relay on; check the lamp, its ballast and the sensor";
    case Fault::door: return "the door switch could not be read; check its line and the GPIO chip";
    case Fault::heartbeat:
      return "the heartbeat line missed its beat, so its circuit may have cut the lamp; check the line and the "
             "machine's load";
    case Fault::relay: break;
  }
  return "a write to the relay line failed, so the lamp may be on; cut the lamp's power before opening the door";
}

}  // namespace sterild
