#pragma once

#include "daemon/protocol/status.hpp"
#include "hal/pins.hpp"

namespace sterild {

constexpr std::string_view name_of(Level level) { return nth_word(level, {"low", "high"}); }

}  // namespace sterild

// The cabinet's wiring, and the self-test that proves it.
namespace sterild::protocol {

// The switched outputs come first, up to `output`.
enum class LineKind : std::uint8_t { relay, heartbeat, buzzer, output, door, guard, sense, button, display, uart, bus };
constexpr std::string_view name_of(LineKind kind) {
  return nth_word(
      kind, {"relay", "heartbeat", "buzzer", "output", "door", "guard", "sense", "button", "display", "uart", "bus"});
}

struct Line {
  std::string key;
  Word<LineKind> kind;
  std::int64_t gpio = 0;
  std::optional<std::int64_t> header;  // its place on a Raspberry Pi's header
  std::optional<Word<Level>> active;
  std::optional<Word<Level>> level;  // as the daemon last read or wrote it
  std::int64_t changes = 0;

  [[nodiscard]] bool is_active() const { return level && active && level->text() == active->text(); }
  void each_field(json::Fields& field) {
    field("key", key);
    field("kind", kind);
    field("gpio", gpio);
    field("header", header);
    field("active", active);
    field("level", level);
    field("changes", changes);
  }
};

struct Wiring {
  std::vector<Line> lines;
  bool is_pi_header = true;  // false if the settings name the GPIO chip
  bool live = false;         // whether a daemon has given the levels
  void each_field(json::Fields& field) {
    field("lines", lines);
    field("pi_header", is_pi_header);
    field("live", live);
  }
};

struct OutputTest {
  std::string key;
  void each_field(json::Fields& field) { field("key", key); }
};

enum class TestVerdict : std::uint8_t { passed, incomplete, failed };
constexpr std::string_view name_of(TestVerdict verdict) {
  return nth_word(verdict, {"passed", "incomplete", "failed"});
}

struct SelfTestResult {
  static constexpr std::size_t longest_summary = 4000;  // in characters

  TestVerdict verdict{};
  std::string summary;
  void each_field(json::Fields& field) {
    field("verdict", verdict);
    field("summary", summary);
  }
};

}  // namespace sterild::protocol
