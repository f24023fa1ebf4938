#pragma once

#include "daemon/protocol/buttons.hpp"
#include "daemon/protocol/status.hpp"

// The parameters of `start`, `next`, `resume` and `press`, and the result of `reload`.
namespace sterild::protocol {

struct NoParameters {
  void each_field(json::Fields& /*field*/) {}
};

struct Resume {
  // The status's `epoch` when the request was made. A request that has been long on its way is then known to be stale.
  std::optional<std::int64_t> epoch;
  void each_field(json::Fields& field) { field.if_set("epoch", epoch); }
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
  bool trial = false;                 // of the timer or the dose, with no load
  std::optional<std::string> operator_name;
  void each_field(json::Fields& field) {
    field.if_set("program", program);
    field.if_set("duration", duration);
    field.if_set("dose", dose);
    field.if_set("label", label);
    field.if_set("follows", follows, 1, UINT32_MAX);
    field.if_set("scheduled_for", scheduled_for);
    field.if_set("epoch", epoch);
    field.if_set("again", again);
    field.if_set("trial", trial);
    field.if_set("operator", operator_name);
  }
};

struct LoadNames {
  std::optional<std::string> label;
  std::optional<std::string> operator_name;
  void each_field(json::Fields& field) {
    field.if_set("label", label);
    field.if_set("operator", operator_name);
  }
};

struct Press {
  Button button{};
  bool is_long = false;
  void each_field(json::Fields& field) {
    field("button", button);
    field.if_set("long", is_long);
  }
};

struct Reloaded {
  bool applied = false;                    // if not, the settings will apply when the cycle under way ends
  std::vector<std::string> needs_restart;  // keys that have changed, and stay as they were
  void each_field(json::Fields& field) {
    field("applied", applied);
    field("needs_restart", needs_restart);
  }
};

}  // namespace sterild::protocol
