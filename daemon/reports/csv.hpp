#pragma once

#include <string>

#include "daemon/protocol/records.hpp"

// Cycles or events for a spreadsheet. Each line has its CR LF.
namespace sterild::reports {

// Excel needs the byte order mark for labels in other scripts.
template <typename Record>
[[nodiscard]] std::string csv_heading(bool with_bom);

// A text that a spreadsheet would run as a formula gets an apostrophe before it.
template <typename Record>
[[nodiscard]] std::string csv_line(const Record& record, const protocol::Info& cabinet);

}  // namespace sterild::reports
