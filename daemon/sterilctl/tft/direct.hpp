#pragma once

#include <optional>
#include <string>
#include <vector>

#include "displays/lt7688/codec.hpp"
#include "hal/time.hpp"

// Talking to a TFT without the daemon.
namespace sterild::cli {

// The words are a command's name or code, and then its values. Throws Failure.
[[nodiscard]] lt7688::Command parse_tft_command(const std::vector<std::string>& words);

struct Conversation {
  lt7688::Bytes received;
  std::vector<lt7688::Event> events;
  std::optional<lt7688::Code> verdict;  // nullopt if there was no answer in time
};

[[nodiscard]] Conversation converse(const std::string& port, unsigned baud, const lt7688::Command& command,
                                    Duration patience);

}  // namespace sterild::cli
