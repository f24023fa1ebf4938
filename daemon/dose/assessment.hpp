#pragma once

#include "daemon/dose/fading.hpp"
#include "daemon/dose/ledger.hpp"

namespace sterild::dose {

// What the commissioning, the checks and the lamp mean for the next cycle.
struct Assessment {
  protocol::Standing standing = protocol::Standing::none;
  cycle::DoseScale scale;
  std::optional<std::int64_t> commissioning;  // whose scale that is
  std::vector<protocol::CheckDate> checks;
  std::vector<protocol::Warning> warnings;
  std::optional<std::string> bars_doses;  // why no cycle may go by a dose
  std::optional<std::string> bars_loads;  // why only trials and self-tests may run

  [[nodiscard]] std::vector<protocol::Check> due() const;
};

[[nodiscard]] Assessment assess(const Ledger& ledger, const std::optional<Moment>& tested_at, const Lamp& lamp,
                                const Moment& now);

}  // namespace sterild::dose
