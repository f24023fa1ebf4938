#include "daemon/cycle/state.hpp"

#include <algorithm>
#include <bit>

namespace sterild::cycle {

std::optional<Fault> Faults::gravest() const {
  return any() ? std::optional{static_cast<Fault>(std::countr_zero(bits_))} : std::nullopt;
}

Duration Run::exposed(Instant now) const {
  return lit_since ? banked + std::max<Duration>(std::min(now, dark_since.value_or(never)) - *lit_since, 0s) : banked;
}

}  // namespace sterild::cycle
