#include "daemon/service/safe_off.hpp"

#include <fmt/core.h>

#include "hal/error.hpp"
#include "hal/switch.hpp"

namespace sterild {
namespace {

bool put_off(const LineNote& note, const ChipSource& chips, Log& log) {
  bool all_off = true;
  for (const auto& [name, wiring] : note.lines) {
    try {
      const auto chip = chips(note.chip);
      const hal::Switch requested_off{*chip, wiring, name};
      log.info(fmt::format("the {}, {}, is off", name, to_string(wiring.pin)));
    } catch (const hal::Error& error) {
      log.error(fmt::format("the {} may still be on: {}", name, error.what()));
      all_off = false;
    }
  }
  return all_off;
}

}  // namespace

bool safe_off(const std::filesystem::path& note_file,
              const std::function<std::optional<settings::Settings>()>& load_settings, const ChipSource& chips,
              Log& log) {
  bool note_is_lost = false;
  try {
    if (const auto note = LineNote::read(note_file)) return put_off(*note, chips, log);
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

std::optional<std::string> take_over_lines(const std::filesystem::path& note_file, const settings::Settings& settings,
                                           const ChipSource& chips, Log& log) {
  const auto wanted = LineNote::of(settings);
  try {
    if (auto earlier = LineNote::read(note_file)) {
      if (earlier == wanted) return std::nullopt;
      // A pin that is still in use gets its level from the new settings, and no other level first.
      std::erase_if(earlier->lines,
                    [&](const auto& line) { return (settings.pins() & Levels::mask(line.wiring.pin)) != 0; });
      static_cast<void>(put_off(*earlier, chips, log));
    }
  } catch (const hal::Error& error) {
    log.warn(error.what());
  }

  try {
    wanted.write(note_file);
    return std::nullopt;
  } catch (const hal::Error& error) {
    return fmt::format("{}; after a crash, --safe-off will have to rely on the settings file", error.what());
  }
}

}  // namespace sterild
