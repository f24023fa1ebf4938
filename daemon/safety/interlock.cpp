#include "daemon/safety/interlock.hpp"

#include <algorithm>

namespace sterild::safety {

using cycle::Door;
using cycle::Fault;
using cycle::Light;
using cycle::wants_relay_on;

Interlock::Interlock(hal::Chip& chip, const hal::Clock& clock, const Wiring& wiring, const cycle::Rules& rules,
                     Link& link)
    : relay_{chip, wiring.relay, "relay"},
      clock_{clock},
      rules_{rules},
      link_{link},
      memory_{{cycle::initial_state(wiring.door ? Door::open : Door::none, clock.now())}} {
  if (const auto& heartbeat = wiring.heartbeat) {
    heartbeat_line_.emplace(chip, OutputLine{heartbeat->pin, Level::high}, "heartbeat");
    memory_.heartbeat.emplace(heartbeat->hold);
  }
  if (const auto& door = wiring.door) {
    door_line_ = chip.request_input(door->pin, door->pull, "door");
    memory_.door.emplace(door->active, state().now);
  }
  if (const auto& sense = wiring.sense) {
    sense_line_ = chip.request_input(sense->pin, sense->pull, "light sense");
    lit_ = sense->active;
  }
  look(Occasion::command);
  publish();  // so that the first report is there before anyone can ask
}

void Interlock::restore(const cycle::Restore& left_behind) noexcept {
  step(left_behind);
  publish();
}

Instant Interlock::service() noexcept {
  const auto woke_at = clock_.now();
  if (state().causes.has(Fault::relay)) write_relay(false, woke_at);

  while (auto command = link_.take_command()) {
    look(Occasion::command);
    publish();
    if (command->door_epoch != memory_.current.door_epoch) cycle::mark_stale(command->event);
    publish(true, apply(command->event));
  }

  look();
  if (cycle::lights_at(rules_, state()) <= state().now) light_unless_stalled(woke_at);
  publish();

  const auto next = std::min(cycle::next_deadline(rules_, state()), state().now + poll_period());
  link_.promise_to_run_by(next);
  return next;
}

Duration Interlock::poll_period() const noexcept {
  if (memory_.door && memory_.door->is_stormy(state().now)) return storm_poll;
  // A dark sample may be the gap between two pulses, so the sense line is watched closely until that is ruled out.
  const auto& sense = state().sense;
  const bool in_doubt = sense.dark_for < (state().has_stray_light() ? cycle::dark_proof_time : cycle::flicker_time) ||
                        state().now - memory_.sense_stirred_at < cycle::flicker_time;
  if (sense.sample == Light::dark && in_doubt) return cycle::sense_line.period;
  const bool about_to_light = state().phase == cycle::Phase::starting || cycle::resumes_at(rules_, state()) != never;
  return state().uv_may_be_on() || about_to_light ? lit_poll : dark_poll;
}

void Interlock::shut_down() noexcept {
  look();
  apply(cycle::Shutdown{});
}

// A broken descriptor is always ready, and waiting on it would spin a real-time thread.
int Interlock::door_fd() const noexcept {
  const bool usable = door_line_ && !state().causes.has(Fault::door) && !memory_.door->is_stormy(state().now);
  return usable ? door_line_->fd() : hal::no_fd;
}

std::optional<cycle::Refusal> Interlock::step(const cycle::Event& event) noexcept {
  return cycle::step(rules_, memory_.current.state, event);
}

std::optional<cycle::Refusal> Interlock::apply(const cycle::Event& event) noexcept {
  const bool was_wanted = wants_relay_on(state());
  const auto refusal = step(event);
  if (cut_if_unwanted(was_wanted)) look();
  return refusal;
}

// Every write to the relay is followed by another look, which sees what a stall just before the write has hidden.
void Interlock::look(Occasion occasion) noexcept {
  for (bool again = true; again;) {
    const bool was_wanted = wants_relay_on(state());
    read_inputs(occasion);
    if (wants_relay_on(state()) == was_wanted) drive_heartbeat();
    again = cut_if_unwanted(was_wanted);
  }
}

void Interlock::read_inputs(Occasion occasion) noexcept {
  const auto overdue_at = state().now + poll_period() + cycle::longest_cut_time;
  cycle::Look look{.at = clock_.now()};
  DoorWatch::Reading door;
  if (memory_.door) {
    door = memory_.door->read(*door_line_, clock_, look.at, overdue_at);
    look.door = door.verdict == DoorWatch::Verdict::closed ? Door::closed : Door::open;
    look.opening = door.opening;
    memory_.current.door_noise = memory_.door->noise_pulses();
  }
  if (sense_line_) look.sense = read_sense(look.at);
  look.read_by = clock_.now();

  // A closing with no edge, which only a command's own look has found, is taken to have come before that command.
  const bool closed_for_command = look.door == Door::closed && occasion == Occasion::command;
  const bool door_moved = (door.opening && door.had_edges) || (look.door != state().door && !closed_for_command);
  look.follows_stall = look.read_by - state().now > stall_time;
  if (door_moved || look.follows_stall) ++memory_.current.door_epoch;

  // Faults come first, so that the look credits no time that they put in doubt.
  step(cycle::CauseSeen{Fault::door, door.verdict == DoorWatch::Verdict::unreadable});
  if (memory_.heartbeat && wants_relay_on(state()) && memory_.heartbeat->lapsed(look.read_by))
    step(cycle::CauseSeen{Fault::heartbeat});
  step(look);
}

// Only the level shows light. Edges may be a ballast's noise, and are no more than a reason to look closely.
Light Interlock::read_sense(Instant at) noexcept {
  if (hal::EdgeBuffer buffer; !state().relay) {
    const auto edges = sense_line_->take_edges(buffer);
    if (edges && !edges->empty()) memory_.sense_stirred_at = at;
  }
  const auto level = sense_line_->read();
  if (!level) return Light::unknown;
  return *level == lit_ ? Light::lit : Light::dark;
}

// After a stall the door, the commands and the stop signal may all have changed, so the lamp waits for the next pass.
void Interlock::light_unless_stalled(Instant woke_at) noexcept {
  const auto now = clock_.now();
  if (now - woke_at > lit_poll) return;
  step(cycle::SwitchOn{});
  write_relay(true, now);
  cut_if_unwanted(true);  // if switching on has failed
  look();
}

bool Interlock::cut_if_unwanted(bool was_wanted) noexcept {
  if (!was_wanted || wants_relay_on(state())) return false;
  write_relay(false, state().now);
  return true;
}

// The heartbeat's first edge is part of switching on, since its circuit gives the lamp no power before it.
void Interlock::write_relay(bool on, Instant from) noexcept {
  const bool succeeded = !relay_.set(on);
  if (on && succeeded) drive_heartbeat();
  step(cycle::RelayWritten{on, succeeded, from, clock_.now()});
}

void Interlock::drive_heartbeat() noexcept {
  if (!memory_.heartbeat) return;
  auto& heartbeat = *memory_.heartbeat;
  const bool healthy =
      wants_relay_on(state()) ? heartbeat.beat(*heartbeat_line_, clock_) : heartbeat.rest(*heartbeat_line_);
  step(cycle::CauseSeen{Fault::heartbeat, !healthy});
}

void Interlock::publish(bool answers_command, std::optional<cycle::Refusal> refusal) noexcept {
  const auto& current = memory_.current;
  auto& published = memory_.published;
  const bool is_due = !published || (state().relay && state().now - published->state.now >= report_period);
  if (!answers_command && !is_due && current.without_progress() == published->without_progress()) return;
  const bool ends_cycle = published && published->state.under_way() && !state().under_way();
  if (link_.publish({current, answers_command, refusal}, ends_cycle)) published = current;
}

}  // namespace sterild::safety
