#include "daemon/service/safe_off.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>

#include "daemon/settings/lines.hpp"
#include "hal/error.hpp"
#include "hal/files.hpp"
#include "hal/switch.hpp"

namespace sterild {
namespace {

bool put_off(const LineNote& note, const hal::ChipSource& chips, Log& log) {
  bool all_off = true;
  for (const auto& [name, wiring, tone] : note.lines) {
    try {
      const auto chip = chips(note.chip);
      const hal::Switch requested_off{*chip, wiring, name, tone};
      log.info(fmt::format("the {}, {}, is off", name, to_string(wiring.pin)));
    } catch (const hal::Error& error) {
      log.error(fmt::format("the {} may still be on: {}", name, error.what()));
      all_off = false;
    }
  }
  return all_off;
}

// The first copy that exists decides, even if it is damaged: the other may be older. Throws hal::Error.
std::optional<LineNote> trusted_note(const NoteFiles& notes) {
  if (hal::may_exist(notes.runtime)) return LineNote::read(notes.runtime);
  auto note = LineNote::read(notes.state);
  if (note && ::access(notes.state.parent_path().c_str(), W_OK) != 0)
    throw hal::Error{fmt::format("{} may be outdated, since it can't be replaced", notes.state.string())};
  return note;
}

bool holds(const std::filesystem::path& file, const LineNote& note) try {
  return LineNote::read(file) == note;
} catch (const hal::Error& /*damaged*/) {
  return false;
}

}  // namespace

// Daemons with different state directories may have their sockets side by side.
NoteFiles NoteFiles::of(const std::filesystem::path& state_file, const std::filesystem::path& socket) {
  const auto state = std::filesystem::absolute(state_file).lexically_normal();
  auto name = state.relative_path().string();
  std::ranges::replace(name, '/', '-');
  constexpr std::size_t longest_name = 200;
  return {socket.parent_path() / name.substr(name.size() - std::min(name.size(), longest_name)), state};
}

bool safe_off(const NoteFiles& notes, const std::function<std::optional<settings::Settings>()>& load_settings,
              const hal::ChipSource& chips, Log& log) {
  bool note_is_lost = false;
  try {
    if (const auto note = trusted_note(notes)) return put_off(*note, chips, log);
  } catch (const hal::Error& error) {
    log.warn(error.what());
    note_is_lost = true;
  }
  if (const auto settings = load_settings()) return put_off(LineNote::of(*settings), chips, log);
  note_is_lost
      ? log.error("the lamp may still be on: neither the note nor the settings say which pin it has; cut its power")
      : log.info("no line has been driven since this machine started");
  return !note_is_lost;
}

std::optional<std::string> take_over_lines(const NoteFiles& notes, const settings::Settings& settings,
                                           const hal::ChipSource& chips, Log& log) {
  const auto wanted = LineNote::of(settings);
  try {
    if (auto earlier = trusted_note(notes)) {
      // A pin that is still in use gets its level from the new settings, and no other level first.
      std::erase_if(earlier->lines, [&](const auto& line) {
        return !line.tone && (requested_pins(settings) & Levels::mask(line.wiring.pin)) != 0;
      });
      static_cast<void>(put_off(*earlier, chips, log));
    }
  } catch (const hal::Error& error) {
    log.warn(error.what());
  }

  // Removing needs no room, so on a full disk there is no note rather than an outdated one.
  std::optional<std::string> problem;
  for (const auto& file : {notes.state, notes.runtime}) {
    try {
      std::error_code ignored;
      if (!holds(file, wanted)) std::filesystem::remove(file, ignored);
      if (!holds(file, wanted)) wanted.write(file);
    } catch (const hal::Error& error) {
      problem = error.what();
    }
  }

  std::optional<LineNote> in_force;
  try {
    in_force = trusted_note(notes);
  } catch (const hal::Error& error) {
    problem = problem.value_or(error.what());
  }
  if (in_force == wanted) return std::nullopt;
  if (in_force) throw hal::Error{fmt::format("the note of other lines can't be replaced ({}); remove it", *problem)};
  return fmt::format("{}; after a crash, --safe-off will have to rely on the settings file", problem.value_or(""));
}

}  // namespace sterild
