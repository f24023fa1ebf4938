#include "daemon/dose/ledger.hpp"

#include <algorithm>

#include "daemon/values/duration.hpp"

namespace sterild::dose {

Moment Moment::now_on(const hal::Clock& clock) {
  return {std::chrono::floor<std::chrono::seconds>(clock.wall()), clock.is_synchronised(), clock.boot_id(),
          std::chrono::floor<protocol::Milliseconds>(clock.now().time_since_epoch())};
}

Moment Moment::earlier_by(Duration time) const {
  const auto whole = std::chrono::floor<std::chrono::seconds>(std::max<Duration>(time, 0s));
  return {wall - whole, is_synchronised, boot, since_boot - whole};
}

// Within one boot the steady clock knows. The wall clock may only add to that, unless a time server has since set it.
std::optional<Duration> Moment::age_at(const Moment& now) const {
  const Duration by_wall = now.wall - wall;
  if (!boot.empty() && boot == now.boot && since_boot <= now.since_boot)
    return std::max<Duration>(now.since_boot - since_boot, is_synchronised == now.is_synchronised ? by_wall : 0s);
  return is_synchronised && now.is_synchronised && by_wall >= 0s ? std::optional{by_wall} : std::nullopt;
}

void Moment::each_field(json::Fields& field) {
  field("at", wall);
  field("clock_synchronised", is_synchronised);
  field("boot", boot);
  field("since_boot_ms", since_boot);
}

void Refutation::each_field(json::Fields& field) {
  field("cycle", cycle);
  field("ratio", ratio);
}

void Ledger::add(Refutation other) {
  const auto own = refutation.value_or(other);
  refutation = {std::max(own.cycle, other.cycle), std::min(own.ratio, other.ratio)};
}

void Ledger::take(const protocol::Commissioning& newer, const Moment& at) {
  *this = {.commissioning = newer,
           .commissioned_at = at,
           .checked_at = at,
           .last_good_cycle = std::ranges::max(newer.places, {}, &protocol::PlaceReading::cycle).cycle,
           .refutation = refutation};
}

void Ledger::take(const protocol::DoseCheck& check, const Moment& at) {
  last_check = check;
  if (!check.passed) add({check.reading.cycle, check.reading.ratio});
  if (!check.passed && !failed_check) failed_check = check;
  if (!check.passed || failed_check || check.reading.cycle <= last_good_cycle) return;
  checked_at = at;
  last_good_cycle = check.reading.cycle;
}

Ledger Ledger::beside(const Ledger& copy) const {
  auto ledger = *this;
  if (!copy.commissioning) {
    ledger.is_lost = is_lost || (copy.is_lost && !commissioning);
  } else if (!commissioning || commissioning->id < copy.commissioning->id) {
    // Of two that could be restored, the one that gives the longer cycles is kept.
    const auto yield = [](const protocol::Commissioning& each) { return each.factor * each.share; };
    if (!commissioning || yield(*copy.commissioning) < yield(*commissioning)) ledger = copy;
    ledger.is_lost = true;
  } else if (commissioning->id == copy.commissioning->id && !failed_check) {
    ledger.failed_check = copy.failed_check;
  }
  for (const auto& known : {refutation, copy.refutation}) {
    if (known) ledger.add(*known);
  }
  return ledger;
}

void Ledger::each_field(json::Fields& field) {
  field("commissioning", commissioning);
  field("lost", is_lost);
  field("commissioned", commissioned_at);
  field("checked", checked_at);
  field("last_good_cycle", last_good_cycle);
  field("last_check", last_check);
  field("failed_check", failed_check);
  field.if_set("refutation", refutation);
  // Earlier releases kept only the failed check.
  if (field.is_reading() && failed_check && !refutation)
    add({failed_check->reading.cycle, failed_check->reading.ratio});
  const auto is_sound = [](const protocol::Commissioning& each) {
    return each.factor > 0 && each.share > 0 && each.share <= 1 && !each.places.empty() && each.valid_for > 0ms &&
           each.valid_for <= longest_duration;
  };
  if (commissioning && !is_sound(*commissioning)) throw std::invalid_argument{"its commissioning is impossible"};
}

}  // namespace sterild::dose
