#pragma once

#include "daemon/values/json_fields.hpp"

// What to tell a person now. The daemon decides it once, and every display, page and terminal only draws it.
namespace sterild::protocol {

enum class Tone : std::uint8_t { ready, waiting, uv, paused, done, unfinished, fault };

constexpr std::string_view name_of(Tone tone) {
  return nth_word(tone, {"ready", "waiting", "uv", "paused", "done", "unfinished", "fault"});
}

// docs/socket.md lists the codes of the headlines and the advice. Each language has a phrase for each.
struct Glance {
  Word<Tone> tone;
  std::string headline;
  std::optional<std::string> advice;
  std::optional<std::string> afterwards;  // the headline that UV NOT YET OFF stands in for, if that is any news
  std::optional<std::int64_t> clock_s;
  std::optional<double> progress;  // 1 only for a completed cycle
  void each_field(json::Fields& field) {
    field("tone", tone);
    field("headline", headline);
    field("advice", advice);
    field("afterwards", afterwards);
    field("clock_s", clock_s);
    field("progress", progress);
  }
};

// A cycle's time in whole seconds, rounded so that it never flatters the cycle: only one that is complete has been
// given all that was set, and no cycle has been given more than it had.
struct Tally {
  Tally(Duration exposed, Duration whole, bool is_complete)
      : given{std::chrono::floor<std::chrono::seconds>(is_complete ? whole : std::min(exposed, whole - 1ms))},
        set{is_complete ? given : std::chrono::ceil<std::chrono::seconds>(whole)} {}

  std::chrono::seconds given;
  std::chrono::seconds set;
};

}  // namespace sterild::protocol
