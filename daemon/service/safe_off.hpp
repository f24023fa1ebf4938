#pragma once

#include <functional>
#include <memory>

#include "daemon/loop/log.hpp"
#include "daemon/service/line_note.hpp"
#include "hal/gpio.hpp"

namespace sterild {

// Gives the chip that the settings' `gpio.chip` means, or throws hal::Error.
using ChipSource = std::function<std::shared_ptr<hal::Chip>(const std::string& wanted)>;

// Puts off the noted lines or, with no usable note, those of the settings, which are loaded only then. Tries every
// line, and returns false if one may still be on.
[[nodiscard]] bool safe_off(const std::filesystem::path& note_file,
                            const std::function<std::optional<settings::Settings>()>& load_settings,
                            const ChipSource& chips, Log& log);

// Before the settings' lines are first driven: puts off any others that an earlier daemon may have left on, and notes
// these. Returns why it could not note them, if it could not.
[[nodiscard]] std::optional<std::string> take_over_lines(const std::filesystem::path& note_file,
                                                         const settings::Settings& settings, const ChipSource& chips,
                                                         Log& log);

}  // namespace sterild
