#pragma once

#include <string>

#include "daemon/protocol/json.hpp"

// The daemon's results in words, with no final newline.
namespace sterild::cli {

[[nodiscard]] std::string status_line(const Json& status);
[[nodiscard]] std::string status_table(const Json& status);

// One line of at most `columns`, with a progress bar.
[[nodiscard]] std::string progress_line(const Json& status, int columns);

[[nodiscard]] std::string programs_table(const Json& result);
[[nodiscard]] std::string pin_record(const Json& result);

// Of a status or a record; empty if it has no dose.
[[nodiscard]] std::string dose_words(const Json& cycle);

// Of a status or a record; empty if it has no evidence.
[[nodiscard]] std::string evidence_words(const Json& cycle);

// A string from the daemon, safe to print. Null is empty.
[[nodiscard]] std::string printable(const Json& text);

}  // namespace sterild::cli
