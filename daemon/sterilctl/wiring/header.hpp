#pragma once

#include <string>

#include "daemon/protocol/pins.hpp"

namespace sterild::cli {

// A Raspberry Pi's 40-pin header with the cabinet's wiring, in 80 columns, and what does not fit beside it below.
[[nodiscard]] std::string draw_header(const protocol::Wiring& wiring);

// As in "GPIO4 (header pin 7)".
[[nodiscard]] std::string pin_words(const protocol::Line& line, bool is_pi_header);

// What the line's level means, as in "closed"; empty if the level is not known.
[[nodiscard]] std::string state_words(const protocol::Line& line);

}  // namespace sterild::cli
