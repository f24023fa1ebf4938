#include "daemon/sterilctl/wiring/header.hpp"

#include <fmt/ranges.h>

#include <map>

#include "daemon/sterilctl/describe.hpp"
#include "displays/text/unicode.hpp"

namespace sterild::cli {
namespace {

using protocol::LineKind;

constexpr unsigned header_places = 40;
constexpr std::size_t label_columns = 27;

std::string header_name(unsigned place) {
  for (unsigned gpio = 0; header_place_of({gpio}); ++gpio) {
    if (header_place_of({gpio}) == place) return to_string(Pin{gpio});
  }
  if (place == 1 || place == 17) return "3.3 V";
  return place == 2 || place == 4 ? "5 V" : "ground";
}

// A display's pins are known by its name alone.
std::string short_key(const protocol::Line& line) {
  constexpr std::string_view prefix = "displays.";
  return printable(std::string_view{line.key}.substr(line.key.starts_with(prefix) ? prefix.size() : 0));
}

std::string level_words(const protocol::Line& line, bool is_live) {
  if (line.kind == LineKind::display || line.kind == LineKind::uart || line.kind == LineKind::bus || !is_live)
    return "";
  return line.level ? fmt::format("{} {}", line.level == Level::high ? "1" : "0", state_words(line)) : "FAILS";
}

}  // namespace

std::string pin_words(const protocol::Line& line, bool is_pi_header) {
  return fmt::format("GPIO{}{}", line.gpio,
                     line.header && is_pi_header ? fmt::format(" (header pin {})", *line.header) : "");
}

std::string state_words(const protocol::Line& line) {
  if (!line.level || !line.active || line.kind == LineKind::heartbeat) return printable(line.level);
  const bool active = line.is_active();
  if (line.kind == LineKind::door) return active ? "closed" : "open";
  if (line.kind == LineKind::guard) return active ? "safe" : "UNSAFE";
  if (line.kind == LineKind::sense) return active ? "LIT" : "dark";
  if (line.kind == LineKind::button) return active ? "pressed" : "up";
  return active ? "ON" : "off";
}

std::string draw_header(const protocol::Wiring& wiring) {
  std::map<std::int64_t, std::vector<protocol::Line>> by_gpio;
  for (const auto& line : wiring.lines) by_gpio[line.gpio].push_back(line);

  std::map<std::int64_t, std::string> labels;  // by place on the header
  std::vector<std::string> notes;
  for (const auto& [gpio, lines] : by_gpio) {
    std::vector<std::string> keys;
    for (const auto& line : lines) keys.push_back(short_key(line));
    const auto level = level_words(lines.front(), wiring.live);
    const auto label = fmt::format("{}{}{}", fmt::join(keys, ", "), level.empty() ? "" : ": ", level);
    const auto& place = lines.front().header;
    const bool fits = text::decode(label).value_or(U"").size() <= label_columns;
    if (place) labels[*place] = fits ? label : fmt::format("({}, see below)", lines.size() > 1 ? "shared" : "used");
    if (!place || !fits) notes.push_back(fmt::format("{}: {}", pin_words(lines.front(), true), label));
  }

  std::vector<std::string> rows;
  for (unsigned left = 1; left < header_places; left += 2) {
    const auto row =
        fmt::format("{:>{}} {:>6} {:2} {} {} {:<2} {:<6} {}", labels[left], label_columns, header_name(left), left,
                    labels[left].empty() ? "○" : "●", labels[left + 1].empty() ? "○" : "●", left + 1,
                    header_name(left + 1), labels[left + 1]);
    rows.push_back(row.substr(0, row.find_last_not_of(' ') + 1));
  }
  rows.emplace_back();
  rows.insert(rows.end(), notes.begin(), notes.end());
  rows.emplace_back("Pin 1 is at the end that is farthest from the USB sockets, on the inner row.");
  if (!wiring.is_pi_header)
    rows.emplace_back("The settings name a gpio.chip; these places hold only if that is a Raspberry Pi's header.");
  rows.emplace_back(wiring.live
                        ? "The levels are as the daemon last read or wrote them: 1 is high, and 0 is low."
                        : "This is the wiring in the settings file; levels are shown only for a running daemon.");
  return joined_lines(rows);
}

}  // namespace sterild::cli
