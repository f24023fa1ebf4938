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
  void each_field(json::Fields& field) {
    field("state", state);
    field.if_set("lose_edge", lose_edge);
  }
};
struct Guard {
  std::string name;
  GuardMove state{};
  bool lose_edge = false;
  void each_field(json::Fields& field) {
    field("name", name);
    field("state", state);
    field.if_set("lose_edge", lose_edge);
  }
};
struct Wire {
  std::string key;
  WireCondition condition{};
  void each_field(json::Fields& field) {
    field("key", key);
    field("condition", condition);
  }
};
struct Glitch {
  std::optional<Duration> width;
  void each_field(json::Fields& field) { field.if_set("width", width); }
};
struct Press {
  Button button{};
  bool is_long = false;
  std::optional<Duration> hold;
  void each_field(json::Fields& field) {
    field("button", button);
    field.if_set("long", is_long);
    field.if_set("hold", hold);
  }
};
struct Touch {
  TouchButton button{};
  std::optional<Duration> hold;
  void each_field(json::Fields& field) {
    field("button", button);
    field.if_set("hold", hold);
  }
};
struct Tft {
  TftAction action{};
  std::optional<std::int64_t> percent;
  std::optional<std::int64_t> seed;
  void each_field(json::Fields& field) {
    field("action", action);
    field.if_set("percent", percent, 0, 100);
    field.if_set("seed", seed, 0, UINT32_MAX);
  }
};
struct Lamp {
  LampCondition condition{};
  std::optional<std::int64_t> output;  // in percent
  void each_field(json::Fields& field) {
    field("condition", condition);
    field.if_set("output", output, 0, 100);
  }
};
struct Sensor {
  SensorCondition condition{};
  std::optional<std::string> level;  // an irradiance, with its unit
  std::optional<Duration> duration;
  std::optional<std::string> name;      // without it, every sensor is meant
  std::optional<std::int64_t> percent;  // of the true light that it reads from now on
  void each_field(json::Fields& field) {
    field("condition", condition);
    field.if_set("level", level);
    field.if_set("duration", duration);
    field.if_set("name", name);
    field.if_set("percent", percent, 1, 1000);
  }
};
struct Place {
  std::string name;
  std::optional<std::int64_t> percent;  // of the light that it gets from now on
  void each_field(json::Fields& field) {
    field("name", name);
    field.if_set("percent", percent, 1, 1000);
  }
};
// What a reference meter at a place has read since the latest cycle was asked for.
struct Meter {
  std::int64_t percent = 0;
  Dose dose;
  Irradiance highest;
  void each_field(json::Fields& field) {
    field("percent", percent);
    field("dose_mj_cm2", dose);
    field("highest_irradiance_mw_cm2", highest);
  }
};
struct Sense {
  SenseCondition condition{};
  void each_field(json::Fields& field) { field("condition", condition); }
};
struct Display {
  std::string name;
  DisplayCondition condition{};
  void each_field(json::Fields& field) {
    field("name", name);
    field("condition", condition);
  }
};
struct Noise {
  std::optional<std::int64_t> seed;
  void each_field(json::Fields& field) { field.if_set("seed", seed, 0, UINT32_MAX); }
};
struct Breakage {
  Part part{};
  void each_field(json::Fields& field) { field("part", part); }
};

// What an output has done, as read off its pin.
struct Activity {
  std::string key;
  bool on = false;
  std::int64_t starts = 0;
  std::int64_t on_us = 0;
  void each_field(json::Fields& field) {
    field("on", on);
    field("starts", starts);
    field("on_us", on_us);
    field.added("key", key);
  }
};

// The breaches of a display's datasheet.
struct Violations {
  std::string display;
  std::int64_t count = 0;
  std::vector<std::string> first;
  void each_field(json::Fields& field) {
    field("name", display);
    field("violations", count);
    field("first_violations", first);
  }
};

struct Pins {
  Activity relay;
  std::optional<Activity> buzzer;
  std::vector<Violations> displays;
  std::vector<Activity> outputs;  // the relays after the first, and then the other outputs
  bool chamber_lit = false;
  void each_field(json::Fields& field) {
    field("relay", relay);
    field("buzzer", buzzer);
    field("displays", displays);
    field.added("outputs", outputs);
    field.added("chamber_lit", chamber_lit);
  }
};

}  // namespace sterild::protocol::sim
