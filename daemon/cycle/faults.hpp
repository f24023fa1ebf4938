#pragma once

#include <array>
#include <cstdint>
#include <string_view>

#include "daemon/cycle/set.hpp"

namespace sterild::cycle {

// In the order of `fault_table`.
enum class Fault : std::uint8_t { stuck, relay, door, channels, guard, heartbeat, state_lost, dark };

// What must happen before `ack` is accepted.
enum class Clearing : std::uint8_t {
  ack_alone,    // the fault is about something that is over
  line_works,   // the line that failed has been read or written again
  guards_safe,  // every guard can be read, and those that latch are safe
  both_open,    // both of the door's channels have been seen open; a restart does not end this cause
  seen_dark,    // the chamber has been seen dark; a restart does not end this cause
};

// An alarm repeats, and the displays say UV MAY BE ON, for as long as the cause remains.
enum class Sound : std::uint8_t { once, alarm };

struct FaultKind {
  Fault fault;
  std::string_view code;  // on the socket and in stored files, so it never changes
  Clearing clearing;
  Sound sound;
  std::string_view suspect;      // the part that the displays name, and advise checking
  std::string_view explanation;  // the cause and the way out
};

// The gravest first.
inline constexpr auto fault_table = std::to_array<FaultKind>({
    {Fault::stuck, "relay_stuck", Clearing::seen_dark, Sound::alarm, "relay",
     "there is light in the chamber with the relay off, so it may be stuck; cut the lamp's power before opening the "
     "door"},
    {Fault::relay, "relay_failed", Clearing::line_works, Sound::alarm, "relay",
     "a write to the relay line failed, so the lamp may be on; cut the lamp's power before opening the door"},
    {Fault::door, "door_unreadable", Clearing::line_works, Sound::once, "door",
     "the door switch could not be read; check its line and the GPIO chip"},
    {Fault::channels, "door_channels_disagree", Clearing::both_open, Sound::once, "door",
     "the door's two switches disagreed for too long, so one may be stuck or cut off; check both, and open the door "
     "fully"},
    {Fault::guard, "guard_tripped", Clearing::guards_safe, Sound::once, "guard",
     "a guard has tripped, or its line can't be read; find out why, and make it safe"},
    {Fault::heartbeat, "heartbeat_failed", Clearing::line_works, Sound::once, "heartbeat",
     "the heartbeat line missed its beat, so its circuit may have cut the lamp; check the line and the machine's load"},
    {Fault::state_lost, "state_unreadable", Clearing::ack_alone, Sound::once, "storage",
     "the saved safety state could not be read, so a fault or an unfinished cycle may have been forgotten; check the "
     "cabinet and its SD card, treat the load as NOT FINISHED, and run `sterilctl ack`"},
    {Fault::dark, "lamp_dark", Clearing::ack_alone, Sound::once, "lamp",
     "the lamp gave no light with the relay on; check the lamp, its ballast and the sensor"},
});

constexpr const FaultKind& kind_of(Fault fault) { return fault_table[static_cast<std::size_t>(fault)]; }

static_assert(
    [] {
      std::size_t row = 0;
      while (row < fault_table.size() && fault_table[row].fault == static_cast<Fault>(row)) ++row;
      return row == fault_table.size();
    }(),
    "the table's rows are in the order of the enumeration");

// The gravest is first().
using Faults = Set<Fault>;

}  // namespace sterild::cycle
