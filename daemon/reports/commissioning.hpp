#pragma once

#include "daemon/protocol/dose.hpp"
#include "daemon/protocol/records.hpp"
#include "daemon/reports/wording.hpp"

// A commissioning and a plan in words, for both the terminal and the reports.
namespace sterild::reports {

struct PlaceWords {
  std::string name;
  std::string cycle;
  std::string exposure;
  std::string counted;
  std::string reference;
  std::string ratio;
};

[[nodiscard]] PlaceWords place_headings(const Phrases& say);
[[nodiscard]] PlaceWords place_words(const protocol::PlaceReading& place, const Phrases& say);

// One sentence on whether the cabinet is commissioned.
[[nodiscard]] std::string standing_words(const protocol::DoseState& dose, const Phrases& say);
[[nodiscard]] Facts commissioning_facts(const protocol::DoseState& dose, const Phrases& say);
[[nodiscard]] std::string applied_commissioning_words(const protocol::CycleRecord& cycle, const Phrases& say);

[[nodiscard]] std::string dose_table(const protocol::DoseState& dose);
[[nodiscard]] std::string plan_words(const protocol::Plan& plan);

}  // namespace sterild::reports
