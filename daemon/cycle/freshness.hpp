#pragma once

#include <cstdint>
#include <optional>

namespace sterild::cycle {

// The cabinet as a request's sender knew it. Each counter that the sender knew must be unchanged for the request to be
// fresh. The cabinet's present counters are a Freshness too.
struct Freshness {
  // Goes up whenever the door or a guard moves, and after a stall in which one may have.
  std::optional<std::uint32_t> door_epoch;
  std::optional<std::uint32_t> notice;  // see State
  std::optional<std::int64_t> epoch;    // the status's, which is all that a client can know
  bool is_in_doubt = false;             // the request may be older than the counters say

  // A counter that `now` lacks is left for whoever keeps that one to judge.
  [[nodiscard]] bool holds(const Freshness& now) const;

  bool operator==(const Freshness&) const = default;
};

}  // namespace sterild::cycle
