#include "daemon/analysis/table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>
#include <sstream>
#include <stdexcept>
#include <utility>

#include "daemon/values/normalised_text.hpp"
#include "daemon/values/quoting.hpp"
#include "displays/text/unicode.hpp"

namespace sterild::analysis {
namespace {

// Of a legacy code page, only signs such as µ, × and the curly quotes matter, and most have them as Windows-1252 does.
char32_t from_windows_1252(char byte) {
  switch (const auto code = static_cast<unsigned char>(byte)) {
    case 0x91:
    case 0x92: return U'’';
    case 0x93:
    case 0x94: return U'”';
    case 0x96: return U'-';
    case 0xA0: return U' ';
    default: return code;
  }
}

// A fence, or the rule under a Markdown table's headings.
bool is_markdown_syntax(std::string_view line) {
  return line.starts_with("```") || line.starts_with("~~~") ||
         (line.find("--") != std::string_view::npos && line.find_first_not_of("-:|+ ") == std::string_view::npos);
}

// Lines that are not part of the table are left empty, so that the others keep their numbers.
std::string table_text(const std::string& bytes) {
  auto text = normalised_text(bytes);
  if (!text) throw std::invalid_argument{"is not a text file; save it as CSV"};
  if (!text::composed(*text)) {
    std::u32string letters;
    for (const char byte : *text) letters += from_windows_1252(byte);
    text = text::encode(letters);
  }
  std::string kept;
  std::istringstream lines{*text};
  for (std::string line; std::getline(lines, line); kept += '\n') {
    const auto bare = std::string_view{line}.substr(std::min(line.find_first_not_of(' '), line.size()));
    if (!is_markdown_syntax(bare) && !bare.starts_with("sep="))
      kept += bare.starts_with('|') && bare.find_last_not_of(' ') == bare.rfind('|') ? bare.substr(1) : bare;
  }
  return kept;
}

void add_trimmed(Row row, std::vector<Row>& rows) {
  for (auto& cell : row.cells) cell = std::string{text::trimmed(cell)};
  while (!row.cells.empty() && row.cells.back().empty()) row.cells.pop_back();
  if (!row.cells.empty()) rows.push_back(std::move(row));
}

// A quote opens only at the start of a cell, since a stopwatch writes 9'58"75.
std::vector<Row> split(const std::string& text, char separator) {
  enum class Place : std::uint8_t { start, bare, quoted, after_quote };
  std::vector<Row> rows;
  Row row{1, {""}};
  auto place = Place::start;
  for (int line = 1; const char byte : text) {
    line += byte == '\n' ? 1 : 0;
    if (byte == '"' && place != Place::bare) {
      if (place == Place::after_quote) row.cells.back() += byte;
      place = place == Place::quoted ? Place::after_quote : Place::quoted;
    } else if (place == Place::quoted || (byte != separator && byte != '\n')) {
      row.cells.back() += byte;
      if (place == Place::after_quote || (place == Place::start && byte != ' ')) place = Place::bare;
    } else {
      place = Place::start;
      byte == separator ? void(row.cells.emplace_back()) : add_trimmed(std::exchange(row, {line, {""}}), rows);
    }
  }
  if (place == Place::quoted) throw std::invalid_argument{fmt::format("line {}: a quote is never closed", row.line)};
  return rows;
}

// Whether the last line before the figures has commas and no other separator, and the next has as many commas.
// A note in the table may then have any sign in it.
bool has_headings_with_commas(const std::string& text) {
  const auto figures = text.rfind('\n', text.find_first_of("0123456789"));
  if (figures == std::string::npos || figures == 0) return false;
  const auto start = text.rfind('\n', figures - 1) + 1;
  const auto headings = std::string_view{text}.substr(start, figures - start);
  const auto next = std::string_view{text}.substr(figures + 1, text.find('\n', figures + 1) - figures);
  const auto commas = std::ranges::count(headings, ',');
  return commas > 1 && headings.find_first_of("\t;|") == std::string_view::npos &&
         std::ranges::count(next.substr(0, next.find_first_of("\t;|")), ',') >= commas;
}

// Text that is shared from a phone has its columns lined up with spaces.
std::string with_tabs_for_gaps(const std::string& text) {
  std::string result;
  for (std::size_t at = 0; at < text.size();) {
    const auto end = std::min(text.find_first_not_of(' ', at), text.size() - 1);
    const bool is_gap = end - at > 1 && text[end] != ',' && text[end] != '\n' && !result.ends_with(',');
    result += is_gap ? "\t" : text.substr(at, end - at);
    result += text[end];
    at = end + 1;
  }
  return result;
}

// One that most lines have; a title may have any.
char separator_in(const std::string& text, bool commas_separate) {
  if (commas_separate && has_headings_with_commas(text)) return ',';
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
  const auto text = table_text(bytes);
  if (text.find_first_of("\t;|") == std::string::npos && text.find(',') >= text.find('\n')) {
    const auto aligned = with_tabs_for_gaps(text);
    if (separator_in(aligned, commas_separate) == '\t') return split(aligned, '\t');
  }
  return split(text, separator_in(text, commas_separate));
}

void reject(const Row& row, std::size_t column, std::string_view why) {
  throw std::invalid_argument{fmt::format("line {}: {} {}", row.line, text::quote(row.at(column)), why)};
}

void join_headings(Row& headings, const Row& beneath) {
  headings.cells.resize(std::max(headings.cells.size(), beneath.cells.size()));
  for (std::size_t column = 0; column < beneath.cells.size(); ++column) {
    auto& heading = headings.cells[column];
    if (const auto& more = beneath.cells[column]; !more.empty() && more != "-")
      heading += (heading.empty() ? "" : " ") + more;
  }
}

std::string column_name(const Row& headings, std::size_t column) {
  return headings.at(column).empty() ? fmt::format("column {}", column + 1) : headings.at(column);
}

Sources::Sources(const Row& headings, Rows rows, const std::vector<std::size_t>& used)
    : first_line{rows.front().line}, last_line{rows.back().line} {
  std::set<std::size_t> filled;
  for (const auto& row : rows) {
    for (std::size_t column = 0; column < row.cells.size(); ++column) {
      if (!row.cells[column].empty()) filled.insert(column);
    }
  }
  for (const auto column : filled)
    (std::ranges::count(used, column) > 0 ? used_columns : unused_columns).push_back(column_name(headings, column));
}

}  // namespace sterild::analysis
