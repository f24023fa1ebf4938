#pragma once

#include <functional>

#include "daemon/loop/log.hpp"
#include "daemon/service/line_note.hpp"
#include "hal/gpio.hpp"

namespace sterild {

// Where the note of the lines is kept. The copy beside the socket counts first, because a daemon can always replace
// it. The copy in the state directory serves a `--safe-off` that is given another socket.
struct NoteFiles {
  std::filesystem::path runtime;
  std::filesystem::path state;

  [[nodiscard]] static NoteFiles of(const std::filesystem::path& state_file, const std::filesystem::path& socket);
};

// Puts off the noted lines or, with no note that can be trusted, those of the settings, which are loaded only then.
// Tries every line, and returns false if one may still be on.
[[nodiscard]] bool safe_off(const NoteFiles& notes,
                            const std::function<std::optional<settings::Settings>()>& load_settings,
                            const hal::ChipSource& chips, Log& log);

// Before the settings' lines are first driven: puts off any others that an earlier daemon may have left on, removes its
// note, and notes these. Returns why it could not note them, if it could not. Throws hal::Error if an outdated note
// would stay in force.
[[nodiscard]] std::optional<std::string> take_over_lines(const NoteFiles& notes, const settings::Settings& settings,
                                                         const hal::ChipSource& chips, Log& log);

}  // namespace sterild
