#pragma once

#include <string>

#include "daemon/protocol/audit.hpp"
#include "daemon/reports/wording.hpp"

// Records in words, with no final newline.
namespace sterild::reports {

struct CycleWords {
  CycleWords(const protocol::CycleRecord& cycle, const Phrases& say);

  std::string started;  // with a question mark if the clock was not synchronised
  std::string outcome;
  std::string exposure;
  std::string evidence;  // empty for a record from before evidence was kept
  std::string dose;
  std::string by;
  std::string program;
  std::string label;
  std::string operator_name;
};

struct EventWords {
  EventWords(const protocol::EventRecord& event, const Phrases& say);

  std::string when;
  std::string what;
  std::string by;  // the user, and the means in brackets
  std::string detail;
};

[[nodiscard]] std::string table_heading(const protocol::CycleRecord& any);
[[nodiscard]] std::string table_line(const protocol::CycleRecord& cycle);
[[nodiscard]] std::string table_heading(const protocol::EventRecord& any);
[[nodiscard]] std::string table_line(const protocol::EventRecord& event);

[[nodiscard]] std::string settings_table(const protocol::SettingsRecord& settings);
[[nodiscard]] std::string verification_words(const protocol::Verification& result);

[[nodiscard]] Facts lamp_facts(const protocol::Lamp& lamp, const Phrases& say);
[[nodiscard]] std::string lamp_table(const protocol::Lamp& lamp);

}  // namespace sterild::reports
