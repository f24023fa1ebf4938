#pragma once

#include <string>

#include "daemon/protocol/json.hpp"

// Records in words, with no final newline.
namespace sterild::cli {

// A cycle of the `history` method.
struct CycleWords {
  explicit CycleWords(const Json& cycle);

  bool complete;
  std::string started;  // with a question mark if the clock was not synchronised
  std::string outcome;
  std::string exposure;
  std::string evidence;  // empty for a record from before it was kept
  std::string dose;
  std::string by;
  std::string program;
  std::string label;
};

[[nodiscard]] std::string history_heading();
[[nodiscard]] std::string history_line(const Json& cycle);

[[nodiscard]] std::string csv_heading();
// A text that a spreadsheet would run as a formula gets an apostrophe before it.
[[nodiscard]] std::string csv_line(const Json& cycle);

[[nodiscard]] std::vector<std::pair<std::string_view, std::string>> lamp_facts(const Json& lamp);
[[nodiscard]] std::string lamp_table(const Json& lamp);

// Of a time as the socket gives it.
[[nodiscard]] std::string local_time(const Json& utc);

}  // namespace sterild::cli
