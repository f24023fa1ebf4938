#include "daemon/records/safety_state.hpp"

#include <fmt/core.h>

#include "daemon/protocol/json.hpp"
#include "daemon/records/rows.hpp"

namespace sterild::records {
namespace {

constexpr int state_version = 1;

// FNV-1a, so that a flipped bit that leaves good JSON is noticed too.
std::string checksum_of(const Json& state) {
  std::uint32_t hash = 2166136261U;
  for (const char byte : to_line(state)) hash = (hash ^ static_cast<unsigned char>(byte)) * 16777619U;
  return fmt::format("{:08x}", hash);
}

constexpr std::array<std::string_view, 3> stray_light_names{"none", "seen", "seen_by_sensor_alone"};

cycle::StrayLight stray_light_named(const std::string& name) {
  const auto* found = std::ranges::find(stray_light_names, name);
  if (found == stray_light_names.end()) throw std::invalid_argument{"it is damaged"};
  return static_cast<cycle::StrayLight>(found - stray_light_names.begin());
}

Json unfinished_json(const UnfinishedCycle& cycle) {
  return {{"program", or_null(cycle.program)},
          {"label", or_null(cycle.label)},
          {"started_at", since_1970(cycle.started_at)},
          {"set_ms", cycle.set ? Json(*cycle.set / 1ms) : Json()},
          {"set_dose_mj_cm2", cycle.set_dose ? Json(cycle.set_dose->mj_per_cm2) : Json()},
          {"exposed_ms", cycle.exposed / 1ms},
          {"dose_mj_cm2", cycle.dose.mj_per_cm2},
          {"evidence", name_of(cycle.evidence)},
          {"outcome", name_or_null(cycle.outcome)}};
}

}  // namespace

SafetyState SafetyState::worst_case() {
  SafetyState state{.last_seen_dark = true, .usage = {.lamp_age_is_unknown = true}};
  state.latched.set(cycle::Fault::state_lost, true);
  return state;
}

cycle::Restore SafetyState::restore(const cycle::Rules& rules) const {
  cycle::Restore restore{.latched = latched, .last_seen_dark = last_seen_dark, .stray_light = stray_light};
  if (const auto& cycle = unfinished) {
    const auto unseen = cycle->evidence == cycle::Evidence::light ? 0s : cycle->exposed;
    restore.unfinished = {.set = cycle->set.value_or(rules.max_on),
                          .set_dose = cycle->set_dose,
                          .exposure = {.banked = cycle->exposed, .banked_unseen = unseen},
                          .dose = cycle->dose,
                          .outcome = cycle->outcome};
  }
  return restore;
}

CycleTag SafetyState::tag() const {
  return unfinished ? CycleTag{unfinished->program, unfinished->label, unfinished->started_at} : CycleTag{};
}

std::string to_text(const SafetyState& state) {
  const auto& usage = state.usage;
  const Json content{{"latched", names_of(state.latched)},
                     {"unfinished", state.unfinished ? unfinished_json(*state.unfinished) : Json()},
                     {"last_seen_dark", state.last_seen_dark},
                     {"stray_light", stray_light_names[static_cast<std::size_t>(state.stray_light)]},
                     {"lamp_ms", usage.lamp_time / 1ms},
                     {"lamp_age_is_unknown", usage.lamp_age_is_unknown},
                     {"lamp_starts", usage.lamp_starts},
                     {"lamp_fitted_at", usage.lamp_fitted_at ? Json(since_1970(*usage.lamp_fitted_at)) : Json()},
                     {"relay_operations", usage.relay_operations}};
  return to_line({{"version", state_version}, {"state", content}, {"checksum", checksum_of(content)}}) + '\n';
}

SafetyState parse_safety_state(const std::string& text) try {
  if (text.empty()) throw std::invalid_argument{"it is empty"};
  const auto file = Json::parse(text);
  if (const auto& version = file.at("version"); version != state_version) {
    throw std::invalid_argument{fmt::format("it has version {}, and this release knows only {}; upgrade sterild",
                                            version.get<int>(), state_version)};
  }
  const auto& content = file.at("state");
  if (file.at("checksum") != checksum_of(content)) throw std::invalid_argument{"its checksum is wrong"};

  const auto& unfinished = content.at("unfinished");
  SafetyState state{.latched = faults_named(content.at("latched")),
                    .unfinished = unfinished.is_null() ? std::nullopt : std::optional{unfinished_from(unfinished)},
                    .last_seen_dark = content.at("last_seen_dark"),
                    .stray_light = stray_light_named(content.at("stray_light")),
                    .usage = usage_from(content)};
  state.usage.lamp_age_is_unknown = content.at("lamp_age_is_unknown");
  return state;
} catch (const Json::exception& /*error*/) {
  throw std::invalid_argument{"it is damaged"};
}

}  // namespace sterild::records
