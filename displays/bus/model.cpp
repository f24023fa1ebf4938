#include "displays/bus/model.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <utility>

namespace sterild::displays {

void Model::observe(const mock::LineEvent& event) noexcept {
  const std::scoped_lock lock{mutex_};
  take(event);
}

void Model::receive(const mock::Message& message) noexcept {
  const std::scoped_lock lock{mutex_};
  decode_message(message);
}

void Model::power_on(Instant at) {
  const std::scoped_lock lock{mutex_};
  powered_at_ = std::min(powered_at_, at);
}

void Model::take(const mock::LineEvent& event) {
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

void Model::check_strobe(Pin e, std::span<const Pin> address, std::span<const Pin> data, const StrobeTimes& least) {
  const auto now = event_.at;
  const auto changes = [&](Pin pin) { return event_.changes(pin); };
  const bool address_changes = std::ranges::any_of(address, changes);
  if (event_.raises(e)) {
    require(steady_for(address), least.address_setup, "address set-up");
    require(now - strobe_fell_at_, least.low, "E low");
    require(now - std::exchange(strobe_rose_at_, now), least.cycle, "E cycle");
  } else if (event_.lowers(e)) {
    require(now - strobe_rose_at_, least.high, "E high");
    require(steady_for(data), least.data_setup, "data set-up");
    strobe_fell_at_ = now;
  } else if (event_.levels.is_high(e) && address_changes) {
    violate("the address changed while E was high");
  }
  if (address_changes || std::ranges::any_of(data, changes)) require(now - strobe_fell_at_, least.hold, "hold");
}

void Model::spoil(std::span<std::uint8_t> memory, unsigned odds, Random& random) {
  for (auto& byte : memory) {
    if (one_in(odds, random)) byte = static_cast<std::uint8_t>(random());
  }
}

void Model::require(Duration actual, Duration least, std::string_view what) {
  if (actual < least) violate(fmt::format("{}: {} ns, needs {} ns", what, actual.count(), least.count()));
}

}  // namespace sterild::displays
