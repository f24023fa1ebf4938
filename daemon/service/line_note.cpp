#include "daemon/service/line_note.hpp"

#include <fmt/core.h>

#include <fstream>

#include "daemon/settings/lines.hpp"
#include "daemon/values/json_fields.hpp"
#include "hal/error.hpp"
#include "hal/files.hpp"

namespace sterild {
namespace {

constexpr int note_version = 1;

std::string this_boot() {
  std::string id;
  std::ifstream{"/proc/sys/kernel/random/boot_id"} >> id;
  return id;
}

// The file's members.
struct NotedTone {
  std::int64_t period_ns = 0;
  std::string chip;
  std::optional<std::int64_t> channel;
  void each_field(json::Fields& field) {
    field("period_ns", period_ns);
    field("chip", chip);
    field.if_set("channel", channel, 0, 255);
  }
};
struct NotedLine {
  std::string name;
  std::int64_t pin = 0;
  std::string off;
  std::optional<NotedTone> pwm;
  void each_field(json::Fields& field) {
    field("name", name);
    field("pin", pin);
    field("off", off);
    field.if_set("pwm", pwm);
  }
};
struct NoteFile {
  std::optional<std::int64_t> version;
  std::string boot;
  std::string chip;
  std::vector<NotedLine> lines;
  void each_field(json::Fields& field) {
    field("version", version);
    field("boot", boot);
    field("chip", chip);
    field("lines", lines);
  }
};

SwitchedLine line_from(const NotedLine& line) {
  if (line.pin < 0 || line.pin >= Pin::limit || (line.off != "low" && line.off != "high"))
    throw std::invalid_argument{"a line is wrong"};
  SwitchedLine result{line.name, {Pin{static_cast<unsigned>(line.pin)}, high_if(line.off == "low")}};
  if (const auto& pwm = line.pwm) result.tone = {Duration{pwm->period_ns}, pwm->chip, pwm->channel};
  return result;
}

}  // namespace

LineNote LineNote::of(const settings::Settings& settings) {
  LineNote note{this_boot(), settings.chip};
  for (const auto& line : lines_of(settings)) {
    if (line.is_switched())
      note.lines.push_back({std::string{name_of(line.kind)}, {line.pin, *line.active}, line.tone});
  }
  return note;
}

std::optional<LineNote> LineNote::read(const std::filesystem::path& file) {
  if (!hal::may_exist(file)) return std::nullopt;
  const auto text = hal::read_file(file, std::size_t{64} * 1024);
  try {
    const auto noted = json::read<NoteFile>(json::Value::parse(text));
    LineNote note{noted.boot, noted.chip};
    for (const auto& line : noted.lines) note.lines.push_back(line_from(line));
    if (note.lines.empty()) throw std::invalid_argument{"it has no lines"};
    return note.boot == this_boot() ? std::optional{note} : std::nullopt;
  } catch (const std::exception& error) {
    throw hal::Error{fmt::format("{} is damaged ({})", file.string(), error.what())};
  }
}

void LineNote::write(const std::filesystem::path& file) const {
  NoteFile noted{note_version, boot, chip};
  for (const auto& [name, wiring, tone] : lines) {
    noted.lines.push_back({name, wiring.pin.number, std::string{name_of(!wiring.active)}});
    if (tone) noted.lines.back().pwm = {tone->period.count(), tone->chip, tone->channel};
  }
  hal::write_file(file, json::write(noted).line() + '\n');
}

}  // namespace sterild
