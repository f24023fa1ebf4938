#include "daemon/reports/html.hpp"

#include <fmt/core.h>

namespace sterild::reports {

std::string html(std::string_view text) {
  std::string escaped;
  for (const char byte : text)
    escaped += std::string_view{"&<>\"'"}.find(byte) == std::string_view::npos ? std::string{byte}
                                                                               : fmt::format("&#{};", int{byte});
  return escaped;
}

std::string fact(const std::string& name, const std::string& value, bool bad) {
  if (value.empty()) return "";
  return fmt::format("<tr{}><th scope=\"row\">{}</th><td>{}</td></tr>\n", bad ? " class=\"bad\"" : "", html(name),
                     html(value));
}

std::string table_row(std::initializer_list<std::string> cells, bool bad, std::string_view tag) {
  std::string row = bad ? "<tr class=\"bad\">" : "<tr>";
  for (const auto& cell : cells) row += fmt::format("<{0}>{1}</{0}>", tag, html(cell));
  return row + "</tr>\n";
}

std::string table(std::initializer_list<std::string> headings, const std::string& rows) {
  return fmt::format("<table><thead>{}</thead>\n{}</table>\n", table_row(headings, false, "th"), rows);
}

std::string table(const std::string& facts) { return "<table>\n" + facts + "</table>\n"; }
std::string section(const std::string& title, const std::string& body) {
  return "<h2>" + html(title) + "</h2>\n" + body;
}
std::string paragraph(std::string_view kind, const std::string& text) {
  return fmt::format("<p class=\"{}\">{}</p>\n", kind, html(text));
}

}  // namespace sterild::reports
