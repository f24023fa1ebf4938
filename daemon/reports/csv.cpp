#include "daemon/reports/csv.hpp"

#include "daemon/reports/wording.hpp"

namespace sterild::reports {
namespace {

// Programs rely on this order. New columns go at the end.
void csv_columns(const protocol::CycleRecord& cycle, const protocol::Info& cabinet, const auto& column) {
  column("id", cycle.id);
  column("started_at", cycle.started_at);
  column("ended_at", cycle.ended_at);
  column("clock_synchronised", cycle.clock_synchronised);
  column("program", cycle.program);
  column("label", cycle.label);
  column("started_by", cycle.started_by);
  column("user", cycle.user);
  column("outcome", cycle.outcome);
  column("reason", cycle.reason);
  column("fault", cycle.fault);
  column("set_ms", cycle.set);
  column("exposed_ms", cycle.exposed);
  column("set_dose_mj_cm2", cycle.dose.set);
  column("dose_mj_cm2", cycle.dose.given);
  column("dose_source", cycle.dose.source);
  column("peak_irradiance_mw_cm2", cycle.peak_irradiance);
  column("pauses", cycle.pauses);
  column("lamp_hours", cycle.lamp_hours);
  column("evidence", cycle.evidence);
  column("cabinet_name", cabinet.name);
  column("cabinet_id", cabinet.id);
  column("dose_is_bound", cycle.dose.is_bound);
}

void csv_columns(const protocol::EventRecord& event, const protocol::Info& cabinet, const auto& column) {
  column("id", event.id);
  column("at", event.at);
  column("kind", event.kind);
  column("detail", event.detail);
  column("means", event.means);
  column("user", event.user);
  column("cabinet_name", cabinet.name);
  column("cabinet_id", cabinet.id);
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
  csv_columns(Record{}, {}, [&](const char* name, const auto& /*value*/) { line.append(",").append(name); });
  return (with_bom ? "\xEF\xBB\xBF" : "") + line.substr(1) + "\r\n";
}

template <typename Record>
std::string csv_line(const Record& record, const protocol::Info& cabinet) {
  std::string line;
  csv_columns(record, cabinet,
              [&](const char* /*name*/, const auto& value) { line.append(",").append(csv_cell(json::write(value))); });
  return line.substr(1) + "\r\n";
}

template std::string csv_heading<protocol::CycleRecord>(bool);
template std::string csv_heading<protocol::EventRecord>(bool);
template std::string csv_line(const protocol::CycleRecord&, const protocol::Info&);
template std::string csv_line(const protocol::EventRecord&, const protocol::Info&);

}  // namespace sterild::reports
