#include "daemon/reports/csv.hpp"

#include "daemon/reports/wording.hpp"

namespace sterild::reports {
namespace {

void csv_columns(auto record, const protocol::Info& cabinet, const auto& column) {
  const auto add = [&](protocol::Column::Csv place) {
    record.each_column([&](const protocol::Column& each, const auto& member) {
      if (each.csv == place) column(each.name, member);
    });
  };
  add(protocol::Column::first);
  column("cabinet_name", cabinet.name);
  column("cabinet_id", cabinet.id);
  add(protocol::Column::last);
}

// Numbers and times are written as they are in the JSON.
std::string csv_cell(const json::Value& value) {
  if (!value.text()) return value.is_null() ? "" : value.line();
  auto text = printable(value.text());
  if (const auto first = text.find_first_not_of(' ');
      first != std::string::npos && std::string_view{"=+-@"}.find(text[first]) != std::string_view::npos)
    text.insert(0, "'");
  std::string cell = "\"";
  for (const char byte : text) cell += byte == '"' ? "\"\"" : std::string{byte};
  return cell + '"';
}

}  // namespace

template <typename Record>
std::string csv_heading(bool with_bom) {
  std::string line;
  csv_columns(Record{}, {}, [&](std::string_view name, const auto& /*value*/) { line.append(",").append(name); });
  return (with_bom ? "\xEF\xBB\xBF" : "") + line.substr(1) + "\r\n";
}

template <typename Record>
std::string csv_line(const Record& record, const protocol::Info& cabinet) {
  std::string line;
  csv_columns(record, cabinet, [&](std::string_view /*name*/, const auto& value) {
    line.append(",").append(csv_cell(json::write(value)));
  });
  return line.substr(1) + "\r\n";
}

template std::string csv_heading<protocol::CycleRecord>(bool);
template std::string csv_heading<protocol::EventRecord>(bool);
template std::string csv_line(const protocol::CycleRecord&, const protocol::Info&);
template std::string csv_line(const protocol::EventRecord&, const protocol::Info&);

}  // namespace sterild::reports
