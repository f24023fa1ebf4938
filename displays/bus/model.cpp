#include "displays/bus/model.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>

namespace sterild::displays {

void Model::observe(const mock::LineEvent& event) noexcept {
  const std::scoped_lock lock{mutex_};
  event_ = event;
  for (auto rest = event.changed; rest != 0; rest &= rest - 1) {
    auto& pin = history_[static_cast<std::size_t>(std::countr_zero(rest))];
    pin = {event.at, pin.changed_at};
  }
  if (powered_at_ == never) {
    powered_at_ = event.at;
    event_.changed = 0;  // the levels that the chip wakes up to are not edges
  }
  decode(event_);
}

Glass Model::glass() const {
  const std::scoped_lock lock{mutex_};
  return render();
}

Violations Model::violations() const {
  const std::scoped_lock lock{mutex_};
  return violations_;
}

void Model::corrupt(std::uint32_t seed) {
  const std::scoped_lock lock{mutex_};
  Random random{seed};
  scramble(random);
}

Duration Model::steady_for(std::span<const Pin> pins) const {
  auto steady = Duration::max();
  for (const auto pin : pins) steady = std::min<Duration>(steady, event_.at - history_[pin.number].changed_at);
  return steady;
}

Duration Model::previous_level_lasted(Pin pin) const { return event_.at - history_[pin.number].changed_before; }

unsigned Model::sample(std::span<const Pin> pins) const {
  unsigned value = 0;
  for (std::size_t bit = 0; bit < pins.size(); ++bit) value |= (event_.levels.is_high(pins[bit]) ? 1U : 0U) << bit;
  return value;
}

void Model::violate(std::string_view rule) {
  if (++violations_.count <= Violations::most_kept) violations_.first.emplace_back(rule);
}

void Model::require(Duration actual, Duration least, std::string_view what) {
  if (actual < least) violate(fmt::format("{}: {} ns, needs {} ns", what, actual.count(), least.count()));
}

}  // namespace sterild::displays
