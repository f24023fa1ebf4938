#include "daemon/cycle/freshness.hpp"

namespace sterild::cycle {

bool Freshness::holds(const Freshness& now) const {
  using Counter = std::optional<std::int64_t>;
  const auto agree = [](Counter then, Counter present) { return !then || !present || then == present; };
  return !is_in_doubt && agree(door_epoch, now.door_epoch) && agree(notice, now.notice) && agree(epoch, now.epoch);
}

}  // namespace sterild::cycle
