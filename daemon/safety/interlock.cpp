#include "daemon/safety/interlock.hpp"

#include <algorithm>

namespace sterild::safety {

using cycle::Door;
using cycle::Fault;

Interlock::Interlock(hal::Chip& chip, const hal::Clock& clock, const Wiring& wiring, const cycle::Rules& rules,
                     Link& link)
    : relay_{chip, wiring.relay, "relay"},
      clock_{clock},
      rules_{rules},
      link_{link},
      state_{cycle::initial_state(wiring.door ? Door::open : Door::none, clock.now())} {
  if (wiring.heartbeat) heartbeat_.emplace(chip, *wiring.heartbeat);
  if (wiring.door) door_.emplace(chip, clock, *wiring.door);
  if (const auto& sense = wiring.sense) {
    sense_ = chip.request_input(sense->pin, sense->pull, "light sense");
    lit_ = sense->active;
  }
  service();  // so that the first report is there before anyone can ask
}

Instant Interlock::service() noexcept {
  if (state_.causes.has(Fault::relay)) write_relay(false);

  while (const auto command = link_.take_command()) {
    // If the door has been open since the command was sent, the command meets an open door.
    if (door_read_open_at_ <= command->sent_at) watch_door();
    publish(false);
    publish(true, apply(command->event));
  }

  watch_door();
  watch_light();
  apply(cycle::Tick{});
  drive_heartbeat();
  publish(false);

  const auto next = std::min(cycle::effects(rules_, state_).tick_at, clock_.now() + poll_period());
  link_.promise_to_run_by(next);
  return next;
}

Duration Interlock::poll_period() const noexcept {
  if (door_is_stormy_) return storm_poll;
  return state_.lamp || state_.phase == cycle::Phase::starting ? lit_poll : dark_poll;
}

void Interlock::shut_down() noexcept {
  watch_door();
  apply(cycle::Shutdown{});
  drive_heartbeat();
}

// A broken descriptor is always ready, and waiting on it would spin a real-time thread.
int Interlock::door_fd() const noexcept {
  return door_ && !state_.causes.has(Fault::door) && !door_is_stormy_ ? door_->fd() : hal::no_fd;
}

std::optional<cycle::Refusal> Interlock::apply(const cycle::Event& event, Instant as_of) noexcept {
  const bool was_wanted = lamp_wanted();
  const auto refusal = step(event, as_of);
  if (lamp_wanted() != was_wanted) write_relay(!was_wanted);
  return refusal;
}

std::optional<cycle::Refusal> Interlock::step(const cycle::Event& event, Instant as_of) noexcept {
  const auto now = stepped_at_ = std::max(stepped_at_, std::min(as_of, clock_.now()));
  // The circuit may have cut the lamp while this thread was stalled, so that time must not complete a cycle.
  if (heartbeat_ && lamp_wanted() && heartbeat_->lapsed(now)) {
    state_ = cycle::step(rules_, state_, cycle::CauseSeen{Fault::heartbeat}, now).state;
  }
  const auto result = cycle::step(rules_, state_, event, now);
  state_ = result.state;
  return result.refusal;
}

void Interlock::write_relay(bool on) noexcept {
  step(cycle::RelayWritten{on, !relay_.set(on)});
  if (on && !lamp_wanted()) step(cycle::RelayWritten{false, !relay_.set(false)});
}

void Interlock::watch_door() noexcept {
  if (!door_) return;
  const auto reading = door_->read();
  const bool closed = reading == DoorWatch::Reading::closed;
  if (!closed) door_read_open_at_ = clock_.now();
  door_is_stormy_ = door_->is_stormy();
  // A switch in series may have cut the lamp as the door opened, long ago if this thread was stalled.
  const auto as_of = !closed && lamp_wanted() ? door_->closed_until() : never;
  apply(cycle::CauseSeen{Fault::door, reading == DoorWatch::Reading::unreadable}, as_of);
  apply(cycle::DoorSeen{closed ? Door::closed : Door::open}, as_of);
}

// By level only. A line that can't be read has seen no light.
void Interlock::watch_light() noexcept {
  if (!sense_) return;
  const auto level = sense_->read();
  sense_unreadable_ = !level;
  apply(cycle::LightSeen{level == lit_ ? cycle::Light::lit : cycle::Light::dark});
}

void Interlock::drive_heartbeat() noexcept {
  if (!heartbeat_) return;
  const auto now = clock_.now();
  const bool healthy = lamp_wanted() ? !heartbeat_->lapsed(now) && heartbeat_->beat(now) : heartbeat_->rest();
  apply(cycle::CauseSeen{Fault::heartbeat, !healthy});
}

void Interlock::publish(bool answers_command, std::optional<cycle::Refusal> refusal) noexcept {
  const auto current = snapshot();
  if (!answers_command && current == published_) return;
  const bool ends_cycle = published_ && published_->state.under_way() && !state_.under_way();
  if (link_.publish({current, answers_command, refusal}, ends_cycle)) published_ = current;
}

Snapshot Interlock::snapshot() const noexcept { return {state_, door_ ? door_->noise_pulses() : 0, sense_unreadable_}; }

}  // namespace sterild::safety
