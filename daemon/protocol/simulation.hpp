#pragma once

#include "daemon/protocol/commands.hpp"

// What the `sim.*` methods are given, and what `sim.show` answers.
namespace sterild::protocol::sim {

// `closed` is the status's word, and does the same as `close`.
enum class DoorMove : std::uint8_t { open, close, closed };
constexpr std::string_view name_of(DoorMove move) { return nth_word(move, {"open", "close", "closed"}); }

enum class LampCondition : std::uint8_t { ok, dead, stuck };
constexpr std::string_view name_of(LampCondition condition) { return nth_word(condition, {"ok", "dead", "stuck"}); }

// From `frozen` on, the sensor gives readings that look good and are false.
enum class SensorCondition : std::uint8_t {
  ok,
  hung,
  saturated,
  vanished,
  frozen,
  stuck,
  blind,
  offset,
  drifting,
  bursting
};
constexpr std::string_view name_of(SensorCondition condition) {
  return nth_word(
      condition, {"ok", "hung", "saturated", "vanished", "frozen", "stuck", "blind", "offset", "drifting", "bursting"});
}

enum class SenseCondition : std::uint8_t { ok, frozen, stuck, blind };
constexpr std::string_view name_of(SenseCondition condition) {
  return nth_word(condition, {"ok", "frozen", "stuck", "blind"});
}

enum class DisplayCondition : std::uint8_t { ok, unplugged, hung };
constexpr std::string_view name_of(DisplayCondition condition) {
  return nth_word(condition, {"ok", "unplugged", "hung"});
}

enum class TftAction : std::uint8_t { restart, unplug, plug, erase, load, lossy, babble };
constexpr std::string_view name_of(TftAction action) {
  return nth_word(action, {"restart", "unplug", "plug", "erase", "load", "lossy", "babble"});
}

enum class Part : std::uint8_t { relay, door, heartbeat, sense, buzzer, start, program, displays };
constexpr std::string_view name_of(Part part) {
  return nth_word(part, {"relay", "door", "heartbeat", "sense", "buzzer", "start", "program", "displays"});
}

enum class GuardMove : std::uint8_t { safe, unsafe };
constexpr std::string_view name_of(GuardMove move) { return nth_word(move, {"safe", "unsafe"}); }

enum class WireCondition : std::uint8_t { ok, failing, cut, stuck, inverted };
constexpr std::string_view name_of(WireCondition condition) {
  return nth_word(condition, {"ok", "failing", "cut", "stuck", "inverted"});
}

struct Door {
  DoorMove state{};
  bool lose_edge = false;
};
struct Guard {
  std::string name;
  GuardMove state{};
  bool lose_edge = false;
};
struct Wire {
  std::string key;
  WireCondition condition{};
};
struct Glitch {
  std::optional<Duration> width;
};
struct Press {
  Button button{};
  bool is_long = false;
  std::optional<Duration> hold;
};
struct Touch {
  TouchButton button{};
  std::optional<Duration> hold;
};
struct Tft {
  TftAction action{};
  std::optional<std::int64_t> percent;
  std::optional<std::int64_t> seed;
};
struct Lamp {
  LampCondition condition{};
  std::optional<std::int64_t> output;  // in percent
};
struct Sensor {
  SensorCondition condition{};
  std::optional<std::string> level;  // an irradiance, with its unit
  std::optional<Duration> duration;
};
struct Sense {
  SenseCondition condition{};
};
struct Display {
  std::string name;
  DisplayCondition condition{};
};
struct Noise {
  std::optional<std::int64_t> seed;
};
struct Breakage {
  Part part{};
};

// What an output has done, as read off its pin.
struct Activity {
  std::string key;
  bool on = false;
  std::int64_t starts = 0;
  std::int64_t on_us = 0;
};

// The breaches of a display's datasheet.
struct Violations {
  std::string display;
  std::int64_t count = 0;
  std::vector<std::string> first;
};

struct Pins {
  Activity relay;
  std::optional<Activity> buzzer;
  std::vector<Violations> displays;
  std::vector<Activity> outputs;  // the relays after the first, and then the other outputs
  bool chamber_lit = false;
};

void fields(json::Fields& field, Door& door);
void fields(json::Fields& field, Guard& guard);
void fields(json::Fields& field, Wire& wire);
void fields(json::Fields& field, Glitch& glitch);
void fields(json::Fields& field, Press& press);
void fields(json::Fields& field, Touch& touch);
void fields(json::Fields& field, Tft& tft);
void fields(json::Fields& field, Lamp& lamp);
void fields(json::Fields& field, Sensor& sensor);
void fields(json::Fields& field, Sense& sense);
void fields(json::Fields& field, Display& display);
void fields(json::Fields& field, Noise& noise);
void fields(json::Fields& field, Breakage& breakage);
void fields(json::Fields& field, Pins& pins);

}  // namespace sterild::protocol::sim
