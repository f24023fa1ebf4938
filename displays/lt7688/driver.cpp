#include "displays/lt7688/driver.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <tuple>
#include <utility>

namespace sterild::lt7688 {
namespace {

constexpr std::size_t reply_size = 10;

// A module that is switched off ignores every other command, so this one is also used to call a silent module.
const Command switch_on{Op::power, 1};

std::optional<Command> undoing(const Command& command) {
  if (command.op == Op::arm_area) return Command{Op::disarm_area, command.item};
  if (command.op == Op::arm_button) return Command{Op::disarm_button, command.item};
  return std::nullopt;
}

// A full-screen picture also disarms every touch area.
bool spoils(const Layer& below, const Layer& above) {
  return below.box.size == screen_size || below.box.overlaps(above.box);
}

}  // namespace

void Driver::show(const std::vector<Layer>& scene, Instant now) {
  const bool first = slots_.empty();
  slots_.resize(scene.size());
  for (std::size_t slot = 0; slot < scene.size(); ++slot) {
    const bool changed = std::exchange(slots_[slot].layer, scene[slot]).command != scene[slot].command;
    if (first || changed) mark_stale(slot, now);
  }
}

void Driver::mark_stale(std::size_t slot, Instant now) {
  slots_[slot].stale_since = std::min(slots_[slot].stale_since, now);
}

void Driver::reconnect(Instant now) {
  parser_ = {};
  start_over(Condition::connecting, now);
}

void Driver::start_over(Condition why, Instant now) {
  trouble_ = why;
  awake_ = false;
  outstanding_.reset();
  disarmed_.reset();
  silences_ = refusals_ = 0;
  ping_at_ = why == Condition::silent ? now + ping_period : now;
  for (std::size_t slot = 0; slot < slots_.size(); ++slot) {
    slots_[slot].refused.reset();
    slots_[slot].answered = false;
    mark_stale(slot, now);
  }
}

std::vector<Touch> Driver::receive(std::string_view bytes, Instant now) {
  std::vector<Touch> touches;
  for (const auto& event : parser_.feed(bytes)) {
    if (const auto* touch = std::get_if<Touch>(&event)) {
      touches.push_back(*touch);
    } else if (std::holds_alternative<PoweredOn>(event)) {
      if (awake_ || trouble_ != Condition::restarted) ++restarts_;  // a module may announce one restart twice
      start_over(Condition::restarted, now);
    } else if (const auto verdict = outstanding_ ? verdict_on(outstanding_->command, event) : std::nullopt) {
      conclude(verdict, now);
      // Long enough for a doubled reply to arrive while nothing is outstanding.
      quiet_at_ =
          now + std::max(timing_.gap, timing_.to_send(reply_size + 2)) + (verdict == Code::busy ? timing_.timeout : 0s);
    }
  }
  return touches;
}

// Nullopt is no answer.
void Driver::conclude(std::optional<Code> verdict, Instant now) {
  const auto exchange = *std::exchange(outstanding_, std::nullopt);
  silences_ = verdict ? 0 : silences_ + 1;
  if (silences_ == attempts) return start_over(Condition::silent, now);
  const auto after_silence = exchange.slot ? now + ping_period : next_beat(now, ping_period);
  ping_at_ = verdict ? after_silence : now;
  if (verdict && !std::exchange(awake_, true)) refresh_at_ = now + timing_.refresh;
  if (!verdict) disarmed_.reset();
  if (!exchange.slot) return;

  refusals_ = verdict == Code::done ? 0 : refusals_ + (verdict ? 1 : 0);
  if (verdict != Code::done && refusals_ < attempts) return mark_stale(*exchange.slot, now);
  refusals_ = 0;
  slots_[*exchange.slot].refused = verdict == Code::done ? std::nullopt : verdict;
  slots_[*exchange.slot].answered = true;
  // On a slow link, a countdown may keep the module from ever being wholly in step.
  if (std::ranges::all_of(slots_, &Slot::answered)) trouble_ = Condition::working;
}

// Picks the layer to send: an urgent one, or else the one that has waited longest. A layer that lies under that one
// goes first.
std::optional<std::size_t> Driver::most_pressing() const {
  const auto rank = [](const Slot& slot) {
    return std::tuple{slot.stale_since == never, !slot.layer.urgent, slot.stale_since};
  };
  const auto first = std::ranges::min_element(slots_, {}, rank);
  if (first == slots_.end() || first->stale_since == never) return std::nullopt;

  auto chosen = static_cast<std::size_t>(first - slots_.begin());
  for (auto below = chosen; below-- > 0;) {
    if (slots_[below].stale_since != never && spoils(slots_[below].layer, slots_[chosen].layer)) chosen = below;
  }
  return chosen;
}

Driver::Exchange Driver::next_exchange(Instant now) {
  if (!awake_) return {switch_on};
  const auto slot = disarmed_ ? disarmed_ : most_pressing();
  if (!slot) return {{Op::ping}};

  // The module has room for only ten touch areas, so an area that may be armed already is removed first.
  const auto& layer = slots_[*slot].layer;
  const auto undo = undoing(layer.command);
  if (undo && !std::exchange(disarmed_, slot)) return {*undo};
  disarmed_.reset();

  slots_[*slot].stale_since = never;
  for (auto above = *slot + 1; above < slots_.size(); ++above) {
    if (spoils(layer, slots_[above].layer)) mark_stale(above, now);
  }
  return {layer.command, slot};
}

std::optional<Bytes> Driver::poll(Instant now) {
  if (outstanding_ && now >= next_poll()) conclude(std::nullopt, now);

  // The periodic refresh mends a restart whose announcement was lost. The background is spared, since redrawing it
  // would blink.
  if (now >= refresh_at_) {
    refresh_at_ = now + timing_.refresh;
    for (std::size_t slot = 0; slot < slots_.size(); ++slot) {
      if (slots_[slot].layer.box.size != screen_size || slots_[slot].refused) mark_stale(slot, now);
    }
  }

  if (outstanding_ || now < next_poll()) return std::nullopt;
  outstanding_ = next_exchange(now);
  auto frame = encode(outstanding_->command);
  outstanding_->sent_at = now;
  outstanding_->patience = timing_.to_send(frame.size() + reply_size) + timing_.timeout;
  return frame;
}

Instant Driver::next_poll() const {
  if (outstanding_) return outstanding_->sent_at + outstanding_->patience;
  return awake_ && most_pressing() ? quiet_at_ : std::max(quiet_at_, ping_at_);
}

bool Driver::in_step() const { return awake_ && !most_pressing() && !(outstanding_ && outstanding_->slot); }

Driver::Condition Driver::condition() const {
  const auto lacks = [](const Slot& slot) {
    return slot.refused == Code::unknown_or_blank || slot.refused == Code::no_such_item;
  };
  if (!slots_.empty() && lacks(slots_.front())) return Condition::blank;
  return refusal().empty() ? trouble_ : Condition::refusing;
}

std::string Driver::refusal() const {
  const auto slot = std::ranges::find_if(slots_, [](const Slot& each) { return each.refused.has_value(); });
  if (slot == slots_.end()) return "";
  return fmt::format("{}: {}", item_name(slot->layer.command.op, slot->layer.command.item), explain(*slot->refused));
}

}  // namespace sterild::lt7688
