#pragma once

#include <string>

#include "daemon/protocol/simulation.hpp"
#include "daemon/protocol/status.hpp"
#include "daemon/reports/wording.hpp"

// The daemon's results in words, with no final newline. A word that only a newer daemon knows is shown as it came.
namespace sterild::cli {

using reports::joined_lines;
using reports::printable;

[[nodiscard]] std::string status_line(const protocol::Status& status);
[[nodiscard]] std::string status_table(const protocol::Status& status);

[[nodiscard]] std::string guard_words(const protocol::Guard& guard);

// One line of at most `columns`, with a progress bar.
[[nodiscard]] std::string progress_line(const protocol::Status& status, int columns);

[[nodiscard]] std::string next_line(const protocol::Status& status);
[[nodiscard]] std::string info_table(const protocol::Info& info);
[[nodiscard]] std::string programs_table(const protocol::Programs& list);
[[nodiscard]] std::string meter_line(const protocol::sim::Meter& meter);
[[nodiscard]] std::string pins_table(const protocol::sim::Pins& pins);

}  // namespace sterild::cli
