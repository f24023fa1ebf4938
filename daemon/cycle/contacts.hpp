#pragma once

#include <array>
#include <cstddef>

#include "daemon/cycle/set.hpp"
#include "hal/time.hpp"

namespace sterild::cycle {

// A switch that must be safe for the lamp to be on. The door's two channels come first, and then the guards.
enum class Contact : std::uint8_t { door, second_channel, first_guard };

constexpr std::size_t most_guards = 8;
constexpr std::size_t index_of(Contact contact) { return static_cast<std::size_t>(contact); }
constexpr std::size_t most_contacts = index_of(Contact::first_guard) + most_guards;

// From a guard's place in the settings to its contact, and back.
constexpr Contact guard_at(std::size_t place) { return static_cast<Contact>(index_of(Contact::first_guard) + place); }
constexpr std::size_t place_of(Contact guard) { return index_of(guard) - index_of(Contact::first_guard); }

using Contacts = Set<Contact>;
constexpr Contacts door_channels{Contact::door, Contact::second_channel};

template <typename T>
struct PerContact {
  std::array<T, most_contacts> all{};

  constexpr T& operator[](Contact contact) { return all[index_of(contact)]; }
  constexpr const T& operator[](Contact contact) const { return all[index_of(contact)]; }
  bool operator==(const PerContact&) const = default;
};

struct ContactRules {
  Contacts latching;                   // these raise a fault, where the others pause the cycle
  PerContact<Duration> clear_for;      // how long each must have been safe
  Duration longest_disagreement = 1s;  // of the door's two channels
  bool open_between_cycles = false;

  bool operator==(const ContactRules&) const = default;
};

// When a contact was unsafe, since the previous look. Where no edge gives a time, the worst possible time is assumed.
struct Opening {
  Instant from;
  Instant until;
};

// One reading of every contact.
struct ContactReadings {
  Contacts unsafe;       // even those that are safe again since the last look, and those that can't be read
  Contacts read_unsafe;  // those whose level is unsafe now
  Contacts unreadable;
  std::optional<Opening> opening;  // from the first contact's becoming unsafe until the last one's being safe again
};

// `none` is a cabinet that has no door switch.
enum class Door : std::uint8_t { closed, open, none };

// What the readings add up to.
struct ContactState {
  Contacts fitted;
  Contacts unsafe;
  Contacts clearing;  // safe, but not yet for their `clear_for`
  PerContact<Instant> safe_since;
  Instant disagreeing_since = never;  // the door's two channels
  bool door_must_open = false;        // before another cycle may start

  // Returns the contacts that have become unsafe.
  Contacts take(const ContactRules& rules, const ContactReadings& readings, Instant now);
  // The contacts may have moved unseen, so each wait for one to have been safe begins again.
  void distrust(Instant now) { safe_since.all.fill(now); }

  [[nodiscard]] constexpr Door door() const {
    if (!fitted.has(Contact::door)) return Door::none;
    return (unsafe & door_channels).any() ? Door::open : Door::closed;
  }
  [[nodiscard]] constexpr Contacts barring_light() const { return unsafe | clearing; }
  // Whether the readings show every channel of the door open at once. Noise, and a line that fails, show no such thing.
  [[nodiscard]] bool is_seen_open(const ContactReadings& readings) const;

  bool operator==(const ContactState&) const = default;
};

}  // namespace sterild::cycle
