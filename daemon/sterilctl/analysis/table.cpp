#include "daemon/sterilctl/analysis/table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <sstream>
#include <stdexcept>

#include "daemon/values/normalised_text.hpp"
#include "displays/text/unicode.hpp"

namespace sterild::cli {
namespace {

// Numbers and the headings that matter are ASCII, so a legacy code page needs no converting.
std::string text_in(const std::string& bytes) {
  auto text = normalised_text(bytes);
  if (!text) throw std::invalid_argument{"is not a text file; save it as CSV"};
  if (!text::decode(*text)) std::ranges::replace(*text, '\xA0', ' ');  // no-break space in most encodings
  return *text;
}

std::vector<Row> split(const std::string& text, char separator) {
  std::vector<Row> rows{{1, {""}}};
  int line = 1;
  bool quoted = false;
  for (const char byte : text) {
    auto& cell = rows.back().cells.back();
    line += byte == '\n' ? 1 : 0;
    if (byte == '"' && (quoted || cell.find_first_not_of(' ') == std::string::npos || cell.ends_with('\1'))) {
      quoted = !quoted;
      cell += '\1';  // marks where a quote was, so that a doubled one reopens
    } else if (quoted || (byte != separator && byte != '\n')) {
      cell += byte;
    } else if (byte == separator) {
      rows.back().cells.emplace_back();
    } else {
      rows.push_back({line, {""}});
    }
  }
  if (quoted) throw std::invalid_argument{fmt::format("line {}: a quote is never closed", rows.back().line)};

  for (auto& row : rows) {
    for (auto& cell : row.cells) {
      std::erase(cell, '\1');
      cell.erase(cell.find_last_not_of(" \t\n") + 1).erase(0, cell.find_first_not_of(" \t\n"));
    }
    while (!row.cells.empty() && row.cells.back().empty()) row.cells.pop_back();
  }
  std::erase_if(rows, [](const Row& row) { return row.cells.empty() || row.cells.front().starts_with("sep="); });
  return rows;
}

// One that most lines have; a title may have any.
char separator_in(const std::string& text, bool commas_separate) {
  for (const char candidate : {'\t', ';', '|'}) {
    std::istringstream lines{text};
    int balance = 0;
    for (std::string line; std::getline(lines, line);) {
      if (line.find_first_of("0123456789") != std::string::npos)
        balance += line.find(candidate) == std::string::npos ? -1 : 1;
    }
    if (balance >= 0 && text.find(candidate) != std::string::npos) return candidate;
  }
  return commas_separate ? ',' : ';';
}

}  // namespace

std::vector<Row> read_table(const std::string& bytes, bool commas_separate) {
  const auto text = text_in(bytes);
  return split(text, separator_in(text, commas_separate));
}

}  // namespace sterild::cli
