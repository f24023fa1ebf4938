#include "tests/proof/situation.hpp"

namespace sterild::proof {

using namespace cycle;

Situation::Situation(const Cabinet& cabinet)
    : state{initial_state(cabinet.contacts, Instant{1h}, cabinet.rules.sensors)},
      auditor{.unsafe = cabinet.contacts},
      cabinet_{&cabinet} {
  look(0s);
}

// The rules are offered the chance to light the lamp after every event, which is more often than the interlock does.
void Situation::settle() {
  step(cabinet_->rules, state, SwitchOn{});
  const bool on = wants_relay_on(state);
  const bool was_on = auditor.is_on;
  if (on != was_on) {
    auditor.wrote(*cabinet_, on, !relay_is_broken);
    step(cabinet_->rules, state, RelayWritten{on, !relay_is_broken, state.now, state.now});
  }
  auditor.judge(*cabinet_, state);
  if (auditor.is_on != was_on) look(0s);
}

void Situation::look(Duration gap, Contacts were_open) {
  Look look{.at = state.now + gap,
            .read_by = state.now + gap,
            .contacts = {open | unreadable | were_open, open - unreadable, unreadable},
            .follows_stall = gap > 750ms};
  if (look.contacts.unsafe.any()) look.contacts.opening = {state.now, look.at};
  if (cabinet_->rules.witness == Witness::line) look.sense = shown().value_or(Light::unknown);
  auditor.looked(*cabinet_, look, gap);
  step(cabinet_->rules, state, CauseSeen{Fault::door, (unreadable & door_channels).any()});
  step(cabinet_->rules, state, look);
  settle();
}

void Situation::request(const Event& event) {
  answer = step(cabinet_->rules, state, event);
  auditor.requested(*cabinet_, event, !answer);
  settle();
}

void Situation::move(Contact contact) {
  open.set(contact, !open.has(contact));
  look(0s);
}

void Situation::break_or_mend(Contact contact) {
  unreadable.set(contact, !unreadable.has(contact));
  look(0s);
}

// A sense line that reads dark is looked at every millisecond, until that has proved the chamber dark.
void Situation::tick(std::optional<Light> while_on, std::optional<Light> while_off) {
  const bool has_line = cabinet_->rules.witness == Witness::line;
  shown_on = while_on;
  shown_off = while_off;
  for (auto left = cabinet_->tick; left > 0s; left -= 100ms) {
    const auto looks = has_line && shown() == Light::dark && state.sense.dark_for < dark_proof_time ? 100 : 1;
    for (int count = 0; count < looks; ++count) look(Duration{100ms} / looks);
    const auto light = shown();
    if (has_line || !light) continue;
    SensorReading reading{*light};
    if (light != Light::unknown) reading.irradiance = Irradiance{light == Light::lit ? 1.0 : 0.0};
    auditor.read(*light);
    step(cabinet_->rules, state, LightSeen{.readings = {reading}, .at = state.now});
    look(0s);
  }
  shown_on = shown_off = has_line ? shown() : std::nullopt;
}

void Situation::stall(Duration time, bool door_moves) {
  look(time, door_moves ? Contacts{Contact::door} : Contacts{});
  look(0s);
  if (shown() == Light::dark && state.sense.dark_for < dark_proof_time) tick(Light::dark);
}

void Situation::restart() {
  Restore restore{state.latches.faults,
                  state.unfinished,
                  state.sensors.last_seen_dark(),
                  state.stray_light.kind,
                  state.contacts.door_must_open,
                  state.latches.guards,
                  state.under_way()};
  if (state.under_way() && state.run->purpose == Purpose::load)
    restore.unfinished = owed_after(state.unfinished, *state.run);
  state = initial_state(cabinet_->contacts, state.now, cabinet_->rules.sensors);
  relay_is_broken = false;
  shown_on = shown_off = std::nullopt;  // until the next tick
  auditor.restarted(*cabinet_);
  step(cabinet_->rules, state, restore);
  look(0s);
}

std::vector<Move> moves_for(const Cabinet& cabinet) {
  const auto& rules = cabinet.rules;
  std::vector<Move> moves;
  const auto ask = [&](const char* name, const Event& event) {
    moves.push_back({name, [event](Situation& now) { now.request(event); }});
  };
  const auto wait = [&](const char* name, std::optional<Light> light) {
    moves.push_back({name, [light](Situation& now) { now.tick(light); }});
  };
  if (rules.witness != Witness::line) wait(rules.has_sensor() ? "a tick with no reading" : "a tick", std::nullopt);
  if (rules.witness != Witness::none) {
    wait("a tick of darkness", Light::dark);
    wait("a tick of light", Light::lit);
    wait("a tick with the detector failed", Light::unknown);
    moves.push_back(
        {"a tick of light that follows the relay", [](Situation& now) { now.tick(Light::lit, Light::dark); }});
    moves.push_back({"a tick of light, whose detector fails with the relay off",
                     [](Situation& now) { now.tick(Light::lit, Light::unknown); }});
  }
  ask("start", Start{.set = 1s});
  ask("a stale start", Start{.set = 1s, .fresh = false});
  ask("a remote start", Start{.set = 1s, .is_remote = true});
  if (rules.has_sensor()) ask("start a dose", Start{.dose = Dose{0.65}});
  if (rules.witness == Witness::none) {
    ask("start a longer cycle", Start{.set = rules.max_on});
    ask("start, held until it is saved", Start{.set = 1s, .held = true});
    ask("start a trial", Start{.set = 1s, .purpose = Purpose::trial});
    for (const bool saved : {true, false})
      moves.push_back({saved ? "the start is saved" : "the start can't be saved", [saved](Situation& now) {
                         now.request(RecordSettled{now.state.runs_started, saved});
                       }});
  }
  ask("resume", Resume{});
  ask("a stale resume", Resume{.fresh = false});
  ask("a remote resume", Resume{.is_remote = true});
  ask("pause", Pause{});
  ask("stop", Stop{});
  ask("ack", Ack{});
  ask("a stale ack", Ack{.fresh = false});
  ask("shut down", Shutdown{});
  ask("arm", Arm{});
  ask("a stale arming", Arm{.fresh = false});
  ask("disarm", Disarm{});
  if (rules.warning > 0s) ask("the warning is confirmed", WarningGiven{});
  cabinet.contacts.for_each([&](Contact contact) {
    const auto name =
        std::array{"the door", "the door's second switch", "the guard", "the latching guard"}.at(index_of(contact));
    moves.push_back({std::string{name} + " moves", [contact](Situation& now) { now.move(contact); }});
    moves.push_back(
        {std::string{name} + "'s line breaks or mends", [contact](Situation& now) { now.break_or_mend(contact); }});
  });
  if (cabinet.contacts == Contacts{Contact::door} && rules.witness == Witness::none) {
    moves.push_back({"the door opens, and is seen only at the next reading", [](Situation& now) {
                       now.open.set(Contact::door, true);
                       now.tick(std::nullopt);
                     }});
  }
  moves.push_back({"the relay's line breaks or mends", &Situation::break_or_mend_relay});
  const auto ticks_over = [&](Duration time) { return (time / cabinet.tick + 1) * cabinet.tick; };
  moves.push_back({"a short stall", [time = ticks_over(100ms)](Situation& now) { now.stall(time, false); }});
  moves.push_back(
      {"a short stall that hides an opening", [time = ticks_over(100ms)](Situation& now) { now.stall(time, true); }});
  moves.push_back({"a long stall", [time = ticks_over(750ms)](Situation& now) { now.stall(time, false); }});
  moves.push_back({"restart", &Situation::restart});
  return moves;
}

}  // namespace sterild::proof
