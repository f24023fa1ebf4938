#include "daemon/protocol/words.hpp"

#include "daemon/values/quoting.hpp"
#include "daemon/values/word.hpp"

namespace sterild::cycle {

std::string_view name_of(Phase phase) {
  switch (phase) {
    case Phase::idle: return "idle";
    case Phase::starting: return "starting";
    case Phase::running: return "running";
    case Phase::paused: return "paused";
    case Phase::done: return "done";
    case Phase::fault: return "fault";
  }
  return "";
}

std::string_view name_of(Outcome outcome) {
  switch (outcome) {
    case Outcome::completed: return "completed";
    case Outcome::stopped: return "stopped";
    case Outcome::expired: return "expired";
    case Outcome::interrupted: return "interrupted";
    case Outcome::fault: return "fault";
  }
  return "";
}

std::string_view name_of(Reason reason) {
  switch (reason) {
    case Reason::user: return "user";
    case Reason::door: return "door";
    case Reason::max_on: return "max_on";
    case Reason::records: return "records";
    case Reason::schedule: return "schedule";
    case Reason::stall: return "stall";
    case Reason::guard: return "guard";
    case Reason::warning: return "warning";
    case Reason::max_duration: return "max_duration";
    case Reason::detector: return "detector";
  }
  return "";
}

std::string_view name_of(Door door) {
  switch (door) {
    case Door::closed: return "closed";
    case Door::open: return "open";
    case Door::none: return "none";
  }
  return "";
}

std::string_view name_of(Evidence evidence) { return nth_word(evidence, {"relay", "light"}); }

std::string_view name_of(StrayLight light) { return nth_word(light, {"none", "seen", "seen_by_sensor_alone"}); }

std::string_view name_of(RemoteStart start) { return nth_word(start, {"never", "armed", "always"}); }

std::string_view name_of(Fault fault) {
  return static_cast<std::size_t>(fault) < fault_table.size() ? kind_of(fault).code : "";
}

std::string because_of(std::string_view reason, const std::optional<std::string>& guard) {
  if (reason == name_of(Reason::warning)) return " because the warning could not be given";
  if (reason == name_of(Reason::max_duration)) return " at the program's max_duration";
  if (reason == name_of(Reason::detector)) return " because the light detector did not follow the lamp";
  const bool is_named = reason == name_of(Reason::guard) && guard;
  return " by the " + text::escaped(reason) + (is_named ? " " + text::quote(*guard) : "");
}

}  // namespace sterild::cycle

namespace sterild {

std::string_view name_of(DoseSource source) { return nth_word(source, {"measured", "estimated"}); }

}  // namespace sterild
