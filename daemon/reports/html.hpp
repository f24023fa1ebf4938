#pragma once

#include <string>
#include <string_view>

// The pieces of a report. Each escapes the text that it is given; `rows`, `facts` and `body` are markup already.
namespace sterild::reports {

[[nodiscard]] std::string html(std::string_view text);
// A row with a name and a value. It is left out if the value is empty.
[[nodiscard]] std::string fact(const std::string& name, const std::string& value, bool bad = false);
[[nodiscard]] std::string table_row(std::initializer_list<std::string> cells, bool bad = false,
                                    std::string_view tag = "td");
[[nodiscard]] std::string table(std::initializer_list<std::string> headings, const std::string& rows);
[[nodiscard]] std::string table(const std::string& facts);
[[nodiscard]] std::string section(const std::string& title, const std::string& body);
[[nodiscard]] std::string paragraph(std::string_view kind, const std::string& text);

}  // namespace sterild::reports
