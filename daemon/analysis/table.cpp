#include "daemon/analysis/table.hpp"

#include <algorithm>
#include <set>
#include <sstream>
#include <utility>

#include "daemon/analysis/cell.hpp"
#include "daemon/values/normalised_text.hpp"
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

// Where in a cell the reading is.
enum class Place : std::uint8_t { start, bare, quoted, after_quote };
Place after_letter(Place place, char byte) {
  return place == Place::after_quote || (place == Place::start && byte != ' ') ? Place::bare : place;
}

}  // namespace

Table::Table(const std::string& bytes, bool commas_separate) {
  auto text = table_text(bytes);
  if (text.find_first_of("\t;|") == std::string::npos && text.find(',') >= text.find('\n')) {
    if (auto aligned = with_tabs_for_gaps(text); separator_in(aligned, commas_separate) == '\t')
      text = std::move(aligned);
  }
  split(text, separator_in(text, commas_separate));
}

// A quote opens only at the start of a cell, since a stopwatch writes 9'58"75.
void Table::split(const std::string& text, char separator) {
  // Rows point into these, so they must never move.
  letters_.reserve(text.size() + 1);
  starts_.reserve(text.size() + 1);
  starts_.push_back(letters_.data());
  rows.reserve(static_cast<std::size_t>(std::ranges::count(text, '\n')));

  std::vector<std::string> cells(1);
  auto place = Place::start;
  int first_line = 1;
  for (int line = 1; const char byte : text) {
    line += static_cast<int>(byte == '\n');
    if (byte == '"' && place != Place::bare) {
      if (place == Place::after_quote) cells.back() += byte;
      place = place == Place::quoted ? Place::after_quote : Place::quoted;
    } else if (place == Place::quoted || (byte != separator && byte != '\n')) {
      cells.back() += byte;
      place = after_letter(place, byte);
    } else {
      place = Place::start;
      if (byte == '\n') add_row(std::exchange(first_line, line), cells);
      if (cells.size() <= most_columns) cells.emplace_back();
    }
  }
  if (place == Place::quoted) throw std::invalid_argument{fmt::format("line {}: a quote is never closed", first_line)};
}

void Table::add_row(int line, std::vector<std::string>& cells) {
  while (!cells.empty() && text::trimmed(cells.back()).empty()) cells.pop_back();
  if (cells.size() > most_columns)
    throw std::invalid_argument{fmt::format("line {} has more than {} columns", line, most_columns)};
  if (!cells.empty()) rows.push_back({&starts_.back(), static_cast<std::uint32_t>(cells.size()), line});
  for (const auto& cell : cells) {
    std::ranges::copy(text::trimmed(cell), std::back_inserter(letters_));
    starts_.push_back(letters_.data() + letters_.size());
  }
  cells.clear();
}

void Headings::join(const Row& beneath) {
  if (line == 0) line = beneath.line;
  names.resize(std::max<std::size_t>(names.size(), beneath.size));
  for (std::size_t column = 0; column < beneath.size; ++column) {
    if (const auto more = beneath.at(column); !more.empty() && more != "-")
      names[column].append(names[column].empty() ? "" : " ").append(more);
  }
}

std::string Headings::name_of(std::size_t column) const {
  return at(column).empty() ? fmt::format("column {}", column + 1) : names[column];
}

std::size_t Headings::called(const std::string& wanted, std::size_t width) const {
  const auto key = plain(wanted);
  std::vector<std::size_t> exact;
  std::vector<std::size_t> with_units;
  std::string all;
  for (std::size_t column = 0; column < names.size(); ++column) {
    if (plain(names[column]) == key) exact.push_back(column);
    if (plain(names[column]).starts_with(key + ' ')) with_units.push_back(column);
    all += (all.empty() ? "; line " + std::to_string(line) + " has " : ", ") + text::quote(names[column]);
  }
  if (exact.size() > 1)
    throw std::invalid_argument{fmt::format("has several columns {}; give the option its number", text::quote(wanted))};
  if (!exact.empty()) return exact.front();
  for (std::size_t column = 0; column < std::max(width, names.size()); ++column) {
    if (std::to_string(column + 1) == wanted) return column;
  }
  if (with_units.size() == 1) return with_units.front();
  throw std::invalid_argument{
      fmt::format("has no column {}{}; name a column by its heading or its number", text::quote(wanted), all)};
}

// A title may begin with the name too, so the row must be about as wide as the table. Failing all, it is the first
// such row, of which the error can then speak.
std::size_t row_that_heads(Rows rows, const std::string& wanted) {
  const auto is_wide = [&](const Row& row) { return row.size >= std::min(rows.back().size, 2U); };
  const auto is_named = [&, key = plain(wanted) + ' '](std::string_view cell) {
    return !number_in(wanted) && (plain(cell) + ' ').starts_with(key);
  };
  auto found = std::ranges::find_if(rows, [&](const Row& row) { return is_wide(row) && row.find(is_named); });
  if (found == rows.end())
    found = std::ranges::find_if(rows, [&](const Row& row) { return row.size >= rows.back().size; });
  if (found == rows.end()) throw std::invalid_argument{"is empty"};
  if (!found->find([](std::string_view cell) { return !cell.empty() && !number_in(cell); }))
    reject(*found, 0, "begins a row of figures, with no headings above it; add a row of headings");
  return static_cast<std::size_t>(found - rows.begin());
}

void Sources::take(const Headings& headings, Rows rows, const std::vector<std::size_t>& used) {
  row_count = rows.size();
  first_line = rows.front().line;
  last_line = rows.back().line;
  std::set<std::size_t> filled;
  for (const auto& row : rows) {
    for (std::size_t column = 0; column < row.size; ++column) {
      if (!row.at(column).empty()) filled.insert(column);
    }
  }
  for (const auto column : filled)
    (std::ranges::count(used, column) > 0 ? used_columns : unused_columns).push_back(headings.name_of(column));
}

void Sources::caution(std::string sentence) {
  constexpr std::size_t most = 20;
  if (cautions.size() <= most)
    cautions.push_back(cautions.size() < most ? std::move(sentence) : "There are more cautions.");
}

std::string Sources::in_words(std::size_t width) const {
  const auto line = [&](std::string_view name, const std::string& value) {
    return value.empty() ? "" : fmt::format("\n{:{}}{}", name, width, value);
  };
  const auto list = [](const std::vector<std::string>& names) {
    std::string all;
    for (const auto& name : names) all += (all.empty() ? "" : ", ") + text::quote(name);
    return all;
  };
  const auto place =
      row_count == 1 ? fmt::format("line {}", first_line) : fmt::format("lines {} to {}", first_line, last_line);
  auto words = line("Rows used", fmt::format("{}, on {}", row_count, place)) +
               line("Columns used", list(used_columns)) + line("Read as", read_as) +
               line("Not used", list(unused_columns));
  for (const auto& sentence : cautions) words += line("Caution", sentence);
  return words;
}

}  // namespace sterild::analysis
