#include "tests/rules/world.hpp"

namespace sterild::test {
namespace {

using cycle::Contact;

// Every line is active high. A contact's pin has the contact's number, and the relays' pins follow each other.
constexpr Pin rig_relay{17};
constexpr Pin rig_heartbeat{27};
constexpr Pin rig_sense{16};

constexpr Duration burst_time = 500ms;
constexpr Duration drift_time = 1s;

}  // namespace

class Rig::Output final : public hal::Outputs {
 public:
  explicit Output(Rig& rig) : rig_{rig} {}

  std::error_code write(Levels changes) noexcept override {
    if (rig_.world_ == nullptr) return {};
    auto& world = *rig_.world_;
    if (changes.named() == Levels::mask(rig_heartbeat)) {
      const bool high = changes.is_high(rig_heartbeat);
      if (std::exchange(world.heartbeat_, high) != high) world.referee_.heartbeat_toggled();
      return {};
    }
    const Pin pin{static_cast<unsigned>(std::countr_zero(changes.named()))};
    if (world.broken_relays_[pin.number - rig_relay.number]) return make_error_code(std::errc::io_error);
    world.relays_[pin.number - rig_relay.number] = changes.is_high(pin);
    if (changes.is_high(pin)) world.referee_.cycle_began(rig_.interlock_->memory().current.state.runs_started);
    world.referee_.relay_switched(world.relays_.any(), rig_.stallable_.has_just_stalled());
    world.show_light();
    return {};
  }

 private:
  Rig& rig_;
};

class Rig::Input final : public hal::Input {
 public:
  Input(Rig& rig, Pin pin) : rig_{rig}, is_sense_{pin == rig_sense}, contact_{static_cast<Contact>(pin.number)} {}

  std::optional<Level> read() noexcept override {
    const auto& world = *rig_.world_;
    if (is_sense_ ? world.blind_ && !rig_.cabinet_.has_sensor : world.unreadable_.has(contact_)) return std::nullopt;
    return high_if(is_sense_ ? world.lies().line_shows_light(world.light()) : !world.open_.has(contact_));
  }

  std::optional<std::span<const hal::Edge>> take_edges(hal::EdgeBuffer& buffer) noexcept override {
    auto& world = *rig_.world_;
    std::size_t count = 0;
    for (std::size_t index = 0, queued = std::exchange(world.edge_count_, 0); index < queued; ++index) {
      const auto edge = std::exchange(world.edges_[index], {});
      if (edge.contact == contact_) {
        buffer[count++] = {edge.at, edge.level};
      } else {
        world.edges_[world.edge_count_++] = edge;
      }
    }
    return std::span<const hal::Edge>{buffer}.first(count);
  }

  [[nodiscard]] int fd() const noexcept override { return hal::no_fd; }

 private:
  Rig& rig_;
  bool is_sense_;
  Contact contact_;
};

std::unique_ptr<hal::Outputs> Rig::request_outputs(Levels initial, const std::string& /*purpose*/,
                                                   const hal::Drive& /*drive*/) {
  auto output = std::make_unique<Output>(*this);
  static_cast<void>(output->write(initial));
  return output;
}

std::unique_ptr<hal::Input> Rig::request_input(Pin pin, Pull /*pull*/, const std::string& /*purpose*/) {
  return std::make_unique<Input>(*this, pin);
}

void Rig::boot(World& world) {
  world_ = nullptr;
  interlock_.reset();
  world_ = &world;
  safety::Wiring wiring;
  for (unsigned relay = 0; relay < cabinet_.relays; ++relay) wiring.relays.push_back({{rig_relay.number + relay}});
  cabinet_.contacts.for_each([&](Contact contact) {
    wiring.contacts[contact] = {{static_cast<unsigned>(contact)}, Level::high};
  });
  if (cabinet_.heartbeat_hold) wiring.heartbeat = {rig_heartbeat, *cabinet_.heartbeat_hold};
  if (cabinet_.has_sense) wiring.sense = {rig_sense, Level::high};
  interlock_.emplace(stallable_, stallable_, wiring, cabinet_.rules, link_);
}

World::World(Rig& rig) : rig_{&rig}, referee_{rig.cabinet_, Instant{1h}} {
  restart(false);
  run(std::max(rig.cabinet_.rules.min_off, std::ranges::max(rig.cabinet_.rules.contacts.clear_for.all)));
}

void World::ask_for_light(const cycle::Event& command) {
  referee_.asked_for_light();
  send(command);
}

void World::ask_for_dark(const cycle::Event& command) {
  referee_.asked_for_dark();
  send(command);
}

void World::arm() {
  referee_.armed();
  send(cycle::Arm{});
}

void World::disarm() {
  referee_.disarmed();
  send(cycle::Disarm{});
}

void World::ask_remotely(cycle::Event command) {
  referee_.asked_for_light_remotely();
  cycle::mark_remote(command);
  send(command);
}

void World::acknowledge() {
  referee_.set_fault_cause(unreadable_.any() || (broken_relays_ & relays_).any());
  referee_.acknowledged();
  send(cycle::Ack{{{state().notice, state().under_way()}}});
}

void World::send(const cycle::Event& command) { unanswered_ += rig_->link_.send({command, {known_epoch_}}) ? 1 : 0; }

void World::move_door(bool edge_is_lost) {
  const bool opens = !open_.has(Contact::door);
  (rig_->cabinet_.contacts & cycle::door_channels).for_each([&](Contact channel) {
    if (open_.has(channel) != opens) move(channel, edge_is_lost);
  });
}

void World::move(Contact contact, bool edge_is_lost) {
  open_.set(contact, !open_.has(contact));
  if (!edge_is_lost) edges_.at(edge_count_++) = {now(), high_if(!open_.has(contact)), contact};
  show_contacts(edge_is_lost);
}

void World::break_or_mend(Contact contact) {
  unreadable_.set(contact, !unreadable_.has(contact));
  if (unreadable_.has(contact)) referee_.expect_fault();
  show_contacts(false);
  send(cycle::Query{});
}

void World::show_contacts(bool edge_is_lost) {
  referee_.opened(open_ | unreadable_, edge_is_lost);
  referee_.closed(rig_->cabinet_.contacts - open_ - unreadable_);
}

void World::break_or_mend_relay(std::size_t relay) { referee_.set_relay_failing(broken_relays_.flip(relay).any()); }

// As the main thread does.
void World::give_warning() {
  const auto& state = rig_->interlock_->memory().current.state;
  const bool is_given = rig_->cabinet_.rules.warning > 0s && state.phase == cycle::Phase::starting && !warning_broken_;
  referee_.set_warning_given(is_given);
  if (!is_given) next_warning_ = never;
  if (!is_given || (next_warning_ != never && next_warning_ > now())) return;
  send(cycle::WarningGiven{});
  next_warning_ = now() + 250ms;
}

void World::kill_or_revive_lamp() {
  lamp_dead_ = !lamp_dead_;
  show_light();
}

void World::weld_or_free_relay() {
  welded_ = !welded_;
  show_light();
}

void World::break_or_mend_detector() { referee_.set_blind(blind_ = !blind_); }

void World::fix_line_at(bool lit) {
  lies_.line = lies_.line == lit ? std::nullopt : std::optional{lit};
  show_light();
}

void World::fix_sensor_at(Irradiance reading) {
  lies_ = {.line = lies_.line, .sensor = lies_.sensor == reading ? std::nullopt : std::optional{reading}};
  sensor_lies_since_ = now();
  show_light();
}

void World::offset_sensor(bool drifts) {
  lies_ = {.line = lies_.line, .offset = {lies_.offset == Irradiance{} ? 0.4 : 0}, .drifts = drifts};
  sensor_lies_since_ = now();
  show_light();
}

void World::make_lamp_glow() {
  glows_ = !glows_;
  show_light();
}

void World::burst_sensor(Irradiance reading) {
  if (lies_.sensor || lies_.offset > Irradiance{} || now() - sensor_lies_since_ < 3 * burst_time) return;
  lies_ = {.line = lies_.line, .sensor = reading, .is_burst = true};
  sensor_lies_since_ = now();
  show_light();
}

Lies World::lies() const {
  auto lies = lies_;
  if (glows_ && has_power() && !lies.line) lies.line = true;
  return lies;
}

void World::show_light() {
  referee_.set_lies(lies());
  referee_.lamp_gives(light());
}

// What the state's file holds comes back, as records::SafetyState would bring it.
void World::restart(bool state_is_lost) {
  cycle::Restore restore{state().latches.faults, std::nullopt, state().sensors.last_seen_dark(),
                         state().stray_light.kind, state().contacts.door_must_open};
  restore.was_under_way = state().under_way();
  if (const auto run = restore.was_under_way ? owed_after(state().unfinished, *state().run) : state().unfinished)
    restore.unfinished = {
        .set = run->set, .set_dose = run->set_dose, .min_duration = run->min_duration, .outcome = run->outcome};
  if (state_is_lost) {
    restore = {.last_seen_dark = true, .door_must_open = true};
    restore.latched.set(cycle::Fault::state_lost, true);
  }

  heartbeat_ = false;
  relays_ = broken_relays_ = {};
  unreadable_ = {};
  show_light();
  referee_.restarted(now(), state_is_lost);
  referee_.set_blind(blind_);
  show_contacts(false);
  rig_->boot(*this);
  rig_->interlock_->restore(restore);
  memory_ = rig_->interlock_->memory();
  take_reports();
  next_pass_ = next_reading_ = now();
}

void World::stall_for(Duration time) {
  referee_.set_stall(Referee::Stall::both);
  referee_.at(now() + time);
  referee_.set_stall(Referee::Stall::none);
}

void World::run_to_deadline(Duration early) {
  const auto deadline = cycle::next_deadline(rig_->cabinet_.rules, state());
  run(std::clamp<Duration>(deadline - early - now(), 0s, 2s));
}

void World::run(Duration time) {
  rig_->world_ = this;
  rig_->interlock_->memory() = memory_;
  const auto until = now() + time;
  for (;;) {
    // The main thread reads the sensor at once when the lamp is asked for, and when the relay switches.
    const auto& current = rig_->interlock_->memory().current.state;
    const std::pair occasion{current.phase == cycle::Phase::starting, current.relay.may_be_on};
    if (std::exchange(last_occasion_, occasion) != occasion) next_reading_ = now();
    if (rig_->cabinet_.has_sensor && next_reading_ <= now()) read_sensor();
    give_warning();
    if (unanswered_ > 0 || edge_count_ > 0 || next_pass_ <= now()) {
      run_one_pass();
      continue;
    }
    claim(rig_->interlock_->memory().current.state);
    if (now() >= until || !breach().empty()) break;
    referee_.at(std::min({until, next_pass_, next_warning_, rig_->cabinet_.has_sensor ? next_reading_ : never}));
  }
  memory_ = rig_->interlock_->memory();
}

void World::run_one_pass() {
  next_pass_ = rig_->interlock_->service();
  const auto& memory = rig_->interlock_->memory();
  if (memory.published == memory_.published && unanswered_ == 0 && next_pass_ > now()) return;
  memory_.published = memory.published;
  take_reports();
}

void World::take_reports() {
  while (const auto report = rig_->link_.take_report()) {
    unanswered_ -= report->answers_command ? 1 : 0;
    known_epoch_ = report->snapshot.door_epoch;
  }
}

void World::read_sensor() {
  next_reading_ = now() + 100ms;
  const auto lied_for = now() - sensor_lies_since_;
  if (lies_.is_burst && lied_for > burst_time) {
    lies_ = {.line = lies_.line};
    show_light();
  }
  auto shown = lies_;
  if (shown.drifts) shown.offset = shown.offset * std::min(in_seconds(lied_for) / in_seconds(drift_time), 1.0);
  const auto seen = shown.sensor_shows_light(light()) ? cycle::Light::lit : cycle::Light::dark;
  send(cycle::LightSeen{{blind_ ? cycle::SensorReading{} : cycle::SensorReading{seen, shown.reading(light())}}, now()});
}

void World::claim(const cycle::State& state) {
  Referee::Claim claim{state.phase, state.uv_may_be_on(), state.overruns.count};
  if (const auto& run = state.run) {
    claim.cycle = run->number;
    claim.set = run->set;
    claim.set_dose = run->set_dose;
    claim.exposed = run->exposure.banked;
    claim.dose = run->dose;
    claim.relay_time = run->relay_time + state.relay.on_for(state.now);
    claim.light_was_seen = run->exposure.evidence() == cycle::Evidence::light;
    claim.outcome = run->outcome;
  }
  claim.armed = bool{state.arming};
  claim.shows_unfinished = state.unfinished.has_value();
  referee_.hear(claim);
  const auto working = relays_ & ~broken_relays_;
  referee_.require(state.phase == cycle::Phase::running && relays_.any() ? relays_.count() == rig_->cabinet_.relays
                                                                         : working.none() || broken_relays_.none(),
                   "rule 12: the relays are not switched together");
}

std::size_t World::hash() const {
  const auto run = state().run.value_or(cycle::Run{});
  std::uint64_t sum = 0;
  for (const auto time :
       {now(), next_pass_, state().relay.on_since, state().relay.off_since, state().contacts.safe_since[Contact::door],
        state().contacts.safe_since[Contact::first_guard], run.wait.asked_at, state().contacts.disagreeing_since,
        run.paused_since.value_or(never), state().arming.until, Instant{run.exposure.banked + run.set}})
    sum = sum * 1'000'003 + static_cast<std::uint64_t>(time.time_since_epoch().count());
  for (const bool flag :
       {open_.has(Contact::door), (open_ - cycle::Contacts{Contact::door}).any(), unreadable_.any(),
        broken_relays_.any(), warning_broken_, lamp_dead_, welded_, blind_, glows_, lies_.line.has_value(),
        lies_.sensor.has_value(), lies_.is_burst, lies_.offset > Irradiance{}, run.wait.held,
        state().latches.faults.any(), state().shutting_down, state().sensors.last_seen_dark()})
    sum = sum * 3 + (flag ? 1 : 0);
  return static_cast<std::size_t>(((sum * 8 + static_cast<unsigned>(state().phase)) * 8 + state().runs_started) * 8 +
                                  known_epoch_);
}

}  // namespace sterild::test
