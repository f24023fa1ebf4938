#include "daemon/protocol/words.hpp"

#include <fmt/core.h>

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
    case cycle::Reason::schedule: return "schedule";
    case cycle::Reason::stall: return "stall";
    case cycle::Reason::user: break;
  }
  return "user";
}

std::string_view name_of(DoseSource source) { return source == DoseSource::measured ? "measured" : "estimated"; }

std::string_view name_of(Door door) {
  switch (door) {
    case Door::closed: return "closed";
    case Door::none: return "none";
    case Door::open: break;
  }
  return "open";
}

std::string_view name_of(cycle::Evidence evidence) { return evidence == cycle::Evidence::light ? "light" : "relay"; }

std::string_view name_of(Fault fault) { return cycle::kind_of(fault).code; }

std::string_view explain(Fault fault) { return cycle::kind_of(fault).explanation; }

std::string explain(const cycle::Overruns& overruns) {
  return fmt::format("the relay was on with the door open for up to {} ms",
                     std::chrono::ceil<std::chrono::milliseconds>(overruns.latest).count());
}

}  // namespace sterild
