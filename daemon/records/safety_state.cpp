#include "daemon/records/safety_state.hpp"

#include <fmt/core.h>

namespace sterild::records {

namespace {

constexpr std::int64_t state_version = 1;

// Only the version is certain to be there, since the file may be from a later release.
struct StateFile {
  std::int64_t version = state_version;
  json::Value state;
  json::Value checksum;
  void each_field(json::Fields& field) {
    field("version", version);
    field("state", state);
    field("checksum", checksum);
  }
};

// FNV-1a, so that a flipped bit that leaves good JSON is noticed too.
std::string checksum_of(const json::Value& state) {
  std::uint32_t hash = 2166136261U;
  for (const char byte : state.line()) hash = (hash ^ static_cast<unsigned char>(byte)) * 16777619U;
  return fmt::format("{:08x}", hash);
}

// To a person, the details of bad JSON are all the same damage.
template <typename Read>
auto unless_damaged(Read read) try {
  return read();
} catch (const std::invalid_argument& /*wrong*/) {
  throw std::invalid_argument{"it is damaged"};
} catch (const std::range_error& impossible) {
  throw std::invalid_argument{impossible.what()};
}

}  // namespace

SafetyState SafetyState::distrusted() const {
  auto state = *this;
  state.last_seen_dark = state.usage.lamp_age_is_unknown = state.door_must_open = true;
  state.ledger.is_lost = state.ledger.is_lost || ledger.commissioning;
  state.tested_at.reset();
  state.latched.set(cycle::Fault::state_lost, true);
  return state;
}

cycle::Restore SafetyState::restore(const settings::Settings& settings) const {
  cycle::Restore restore{.latched = latched,
                         .last_seen_dark = last_seen_dark,
                         .stray_light = stray_light,
                         .door_must_open = door_must_open,
                         .was_under_way = under_way};
  for (const auto& name : latched_guards) {
    if (const auto guard = settings.guard_named(name)) restore.latched_guards.set(*guard, true);
  }
  if (const auto& cycle = unfinished) {
    const auto unseen = cycle->evidence == cycle::Evidence::light ? 0s : cycle->exposed;
    // A release that did not store a dose's limit leaves the program's to go by.
    const auto program = cycle->program ? find_program(settings.programs, *cycle->program) : std::nullopt;
    const auto limit = cycle->max_duration || !program ? cycle->max_duration : settings.programs[*program].max_duration;
    restore.unfinished = {.set = cycle->set.value_or(limit.value_or(settings.rules.max_on)),
                          .set_dose = cycle->set_dose,
                          .min_duration = cycle->min_duration.value_or(cycle::shortest_cycle),
                          .exposure = {.banked = cycle->exposed, .banked_unseen = unseen},
                          .dose = cycle->dose,
                          .dose_is_bound = cycle->dose_is_bound || !cycle->outcome,
                          .guard = settings.guard_named(cycle->guard),
                          .outcome = cycle->outcome};
  }
  return restore;
}

CycleTag SafetyState::tag() const {
  return unfinished ? CycleTag{unfinished->program, unfinished->label, unfinished->started_at} : CycleTag{};
}

std::string to_text(const SafetyState& state) {
  const auto content = json::write(state);
  return json::write(StateFile{state_version, content, json::Value{checksum_of(content)}}).line() + '\n';
}

SafetyState parse_safety_state(const std::string& text) {
  if (text.empty()) throw std::invalid_argument{"it is empty"};
  const auto file = unless_damaged([&] { return json::read<StateFile>(json::Value::parse(text, json::Limits{})); });
  if (file.version != state_version) {
    throw std::invalid_argument{
        fmt::format("it has version {}, and this release knows only {}; upgrade sterild", file.version, state_version)};
  }
  if (file.checksum.text() != checksum_of(file.state)) throw std::invalid_argument{"its checksum is wrong"};
  return unless_damaged([&] { return json::read<SafetyState>(file.state); });
}

}  // namespace sterild::records
