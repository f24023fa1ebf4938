#include "daemon/safety/interlock.hpp"

#include <algorithm>

namespace sterild::safety {

using cycle::Contact;
using cycle::Fault;
using cycle::Light;
using cycle::wants_relay_on;

Interlock::Interlock(hal::Chip& chip, const hal::Clock& clock, const Wiring& wiring, const cycle::Rules& rules,
                     Link& link)
    : clock_{clock}, rules_{rules}, link_{link} {
  for (const auto& relay : wiring.relays) relays_.emplace_back(chip, relay, "relay");
  memory_.current.state = cycle::initial_state(wiring.fitted(), clock.now(), rules.sensors);
  if (const auto& heartbeat = wiring.heartbeat) {
    heartbeat_line_.emplace(chip, OutputLine{heartbeat->pin, Level::high}, "heartbeat");
    memory_.heartbeat.emplace(heartbeat->hold);
  }
  const auto count = std::ranges::count_if(wiring.contacts.all, [](const auto& line) { return line.has_value(); });
  wiring.fitted().for_each([&](Contact contact) {
    const auto& line = *wiring.contacts[contact];
    contact_lines_[contact] =
        chip.request_input(line.pin, line.pull, cycle::door_channels.has(contact) ? "door" : "guard");
    memory_.contacts[contact].emplace(line.active, state().now, static_cast<std::uint8_t>(count));
  });
  if (const auto& sense = wiring.sense) {
    sense_line_ = chip.request_input(sense->pin, sense->pull, "light sense");
    lit_ = sense->active;
  }
  look(Occasion::request);
  publish();  // so that the first report is there before anyone can ask
}

void Interlock::restore(const cycle::Restore& left_behind) noexcept {
  step(left_behind);
  publish();
}

Instant Interlock::service() noexcept {
  const auto woke_at = clock_.now();
  if (state().latches.causes.has(Fault::relay)) write_relay(false, woke_at);

  while (auto command = link_.take_command()) {
    auto* const fresh = cycle::freshness_of(command->event);
    look(fresh != nullptr ? Occasion::request : Occasion::poll);
    publish();
    if (fresh != nullptr && !command->freshness.holds(memory_.current.freshness())) *fresh = false;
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
  const auto is_stormy = [&](const auto& contact) { return contact && contact->is_stormy(state().now); };
  if (std::ranges::any_of(memory_.contacts.all, is_stormy)) return storm_poll;
  // A dark sample may be the gap between two pulses, so the sense line is watched closely until that is ruled out.
  const auto& sense = state().sense;
  const bool in_doubt = sense.dark_for < (state().stray_light ? cycle::dark_proof_time : cycle::flicker_time) ||
                        state().now - memory_.sense_stirred_at < cycle::flicker_time;
  if (sense.sample == Light::dark && in_doubt) return cycle::sense_line.period;
  const bool about_to_light =
      state().phase == cycle::Phase::starting || state().arming || cycle::resumes_at(rules_, state()) != never;
  const bool door_is_moving =
      state().contacts.disagreeing_since != never && !state().latches.causes.has(Fault::channels);
  const bool needs_watching = state().uv_may_be_on() || about_to_light || door_is_moving;
  return needs_watching ? lit_poll : dark_poll;
}

void Interlock::shut_down() noexcept {
  look();
  apply(cycle::Shutdown{});
}

// A broken descriptor is always ready, and waiting on it would spin a real-time thread.
cycle::PerContact<int> Interlock::contact_fds() const noexcept {
  cycle::PerContact<int> fds;
  fds.all.fill(hal::no_fd);
  state().contacts.fitted.for_each([&](Contact contact) {
    const auto& watch = *memory_.contacts[contact];
    if (watch.is_readable() && !watch.is_stormy(state().now)) fds[contact] = contact_lines_[contact]->fd();
  });
  return fds;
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
  cycle::Look look{.at = clock_.now()};
  const bool contact_moved = read_contacts(look, occasion);
  if (sense_line_) look.sense = read_sense(look.at);
  look.read_by = clock_.now();

  look.follows_stall = look.read_by - state().now > stall_time;
  if (contact_moved || look.follows_stall) ++memory_.current.door_epoch;

  // Faults come first, so that the look credits no time that they put in doubt.
  step(cycle::CauseSeen{Fault::door, (look.contacts.unreadable & cycle::door_channels).any()});
  if (memory_.heartbeat && wants_relay_on(state()) && memory_.heartbeat->lapsed(look.read_by))
    step(cycle::CauseSeen{Fault::heartbeat});
  step(look);
}

bool Interlock::read_contacts(cycle::Look& look, Occasion occasion) noexcept {
  const auto longest_gap = poll_period() + cycle::longest_cut_time;
  auto& all = look.contacts;
  bool moved = false;
  memory_.current.door_noise = 0;
  state().contacts.fitted.for_each([&](Contact contact) {
    auto& watch = *memory_.contacts[contact];
    const auto reading = watch.read(*contact_lines_[contact], clock_, look.at, longest_gap);
    const bool unsafe = reading.verdict != ContactWatch::Verdict::closed;
    all.unsafe.set(contact, unsafe);
    all.read_unsafe.set(contact, reading.reads_open);
    all.unreadable.set(contact, !watch.is_readable());
    if (const auto& opening = reading.opening) {
      const auto others = all.opening.value_or(*opening);
      all.opening = {std::min(others.from, opening->from), std::max(others.until, opening->until)};
    }
    memory_.current.door_noise += watch.noise_pulses();

    // A closing with no edge, which only a request's own look has found, is taken to have come before that request.
    const bool closed_for_request = !unsafe && occasion == Occasion::request;
    const bool changed = unsafe != state().contacts.unsafe.has(contact);
    moved = moved || (reading.opening && reading.had_edges) || (changed && !closed_for_request);
  });
  return moved;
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

// After a stall the contacts, the commands and the stop signal may all have changed, so the lamp waits for the next
// pass.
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
  bool succeeded = true;
  // No further relay is switched on after one has failed, but every one is switched off.
  for (auto& relay : relays_) {
    if (succeeded || !on) succeeded = !relay.set(on) && succeeded;
  }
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
