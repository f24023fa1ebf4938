#pragma once

#include "daemon/protocol/buttons.hpp"
#include "daemon/protocol/status.hpp"

// The parameters of `start`, `resume` and `press`, and the result of `reload`.
namespace sterild::protocol {

struct NoParameters {};

struct Resume {
  // The status's `epoch` when the request was made. A request that has been long on its way is then known to be stale.
  std::optional<std::int64_t> epoch;
};

struct Start {
  std::optional<std::string> program;
  std::optional<Duration> duration;
  std::optional<std::string> dose;  // with its unit, as in "40mJ/cm2"
  std::optional<std::string> label;
  std::optional<std::int64_t> follows;
  std::optional<std::string> scheduled_for;
  std::optional<std::int64_t> epoch;  // see Resume
  bool again = false;                 // the unfinished cycle
  bool trial = false;                 // of the timer, with no load
};

struct Press {
  Button button{};
  bool is_long = false;
};

struct Reloaded {
  bool applied = false;                    // if not, the settings will apply when the cycle under way ends
  std::vector<std::string> needs_restart;  // keys that have changed, and stay as they were
};

inline void fields(json::Fields& /*field*/, NoParameters& /*none*/) {}
void fields(json::Fields& field, Resume& resume);
void fields(json::Fields& field, Start& start);
void fields(json::Fields& field, Press& press);
void fields(json::Fields& field, Reloaded& reloaded);

}  // namespace sterild::protocol
