#include "daemon/service/line_note.hpp"

#include <fmt/core.h>

#include <fstream>

#include "daemon/protocol/json.hpp"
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

settings::GuardedLine line_from(const Json& json) {
  const auto& pin = json.at("pin");
  const auto& off = json.at("off");
  if (!pin.is_number_unsigned() || pin >= Pin::limit || (off != "low" && off != "high"))
    throw std::invalid_argument{"a line is wrong"};
  return {json.at("name"), {Pin{pin}, high_if(off == "low")}};
}

}  // namespace

LineNote LineNote::of(const settings::Settings& settings) {
  return {this_boot(), settings.chip, settings.guarded_lines()};
}

std::optional<LineNote> LineNote::read(const std::filesystem::path& file) {
  if (!hal::may_exist(file)) return std::nullopt;
  const auto text = hal::read_file(file, std::size_t{64} * 1024);
  try {
    const auto json = Json::parse(text);
    LineNote note{json.at("boot"), json.at("chip")};
    for (const auto& line : json.at("lines")) note.lines.push_back(line_from(line));
    if (note.lines.empty()) throw std::invalid_argument{"it has no lines"};
    return note.boot == this_boot() ? std::optional{note} : std::nullopt;
  } catch (const std::exception& error) {
    throw hal::Error{fmt::format("{} is damaged ({})", file.string(), error.what())};
  }
}

void LineNote::write(const std::filesystem::path& file) const {
  auto list = Json::array();
  for (const auto& [name, wiring] : lines)
    list.push_back(
        {{"name", name}, {"pin", wiring.pin.number}, {"off", wiring.active == Level::high ? "low" : "high"}});
  hal::write_file(file, to_line({{"version", note_version}, {"boot", boot}, {"chip", chip}, {"lines", list}}) + '\n');
}

}  // namespace sterild
