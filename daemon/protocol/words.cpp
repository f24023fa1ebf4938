#include "daemon/protocol/words.hpp"

#include "daemon/values/quoting.hpp"
#include "daemon/values/word.hpp"

namespace sterild::cycle {

std::string_view name_of(Phase phase) {
  return nth_word(phase, {"idle", "starting", "running", "paused", "done", "fault"});
}
std::string_view name_of(Outcome outcome) {
  return nth_word(outcome, {"completed", "stopped", "expired", "interrupted", "fault"});
}
std::string_view name_of(Reason reason) {
  return nth_word(reason, {"user", "door", "max_on", "records", "schedule", "stall", "guard", "warning", "max_duration",
                           "detector"});
}
std::string_view name_of(Door door) { return nth_word(door, {"closed", "open", "none"}); }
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
