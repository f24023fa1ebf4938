#include "daemon/protocol/records.hpp"

namespace sterild::protocol {

namespace {

void fields_from_table(json::Fields& field, auto& record) {
  columns(record, [&](const Column& column, auto& member) {
    column.is_left_out_if_null ? field.if_set(column.name, member) : field(column.name, member);
  });
}

}  // namespace

void fields(json::Fields& field, CycleRecord& cycle) { fields_from_table(field, cycle); }

void fields(json::Fields& field, Sample& sample) {
  field("exposed_ms", sample.exposed);
  field("irradiance_mw_cm2", sample.irradiance);
}

void fields(json::Fields& field, CycleDetail& detail) {
  fields(field, detail.record);
  field("samples", detail.samples);
}

void fields(json::Fields& field, EventRecord& event) { fields_from_table(field, event); }

void fields(json::Fields& field, PageRequest& request) {
  field.if_set("limit", request.limit, 1, 1000);
  field.if_set("before", request.before, 1, highest_id);
  field.if_set("after", request.after, 0, highest_id);
  field.if_set("since", request.since);
  field.if_set("until", request.until);
}

void fields(json::Fields& field, HistoryRequest& request) {
  fields(field, static_cast<PageRequest&>(request));
  field.if_set("outcome", request.outcome);
}

void fields(json::Fields& field, EventsRequest& request) {
  fields(field, static_cast<PageRequest&>(request));
  field.if_set("kind", request.kind);
}

void fields(json::Fields& field, CycleRequest& request) { field.if_set("id", request.id, 1, highest_id); }

void fields(json::Fields& field, BackupRequest& request) { field.if_set("id", request.id, 1, highest_id); }

void fields(json::Fields& field, BackupPiece& piece) {
  field("id", piece.id);
  field("hex", piece.hex);
  field("done", piece.done);
}

void fields(json::Fields& field, DeclinePoint& point) {
  field("lamp_hours", point.lamp_hours);
  field("irradiance_mw_cm2", point.irradiance);
}

void fields(json::Fields& field, Lamp& lamp) {
  field("hours", lamp.hours);
  field("rated_hours", lamp.rated_hours);
  field("starts", lamp.starts);
  field("rated_starts", lamp.rated_starts);
  field("relay_operations", lamp.relay_operations);
  field("rated_relay_operations", lamp.rated_relay_operations);
  field("fitted_at", lamp.fitted_at);
  field("warnings", lamp.warnings);
  field("decline", lamp.decline);
}

void fields(json::Fields& field, Replacement& replacement) {
  field.if_set("relay", replacement.relay);
  field.if_set("hours", replacement.hours, 0, 1'000'000);
}

void fields(json::Fields& field, Metrics& metrics) { field("text", metrics.text); }

}  // namespace sterild::protocol
