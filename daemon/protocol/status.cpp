#include "daemon/protocol/status.hpp"

namespace sterild::protocol {

void fields(json::Fields& field, Warning& warning) {
  field("code", warning.code);
  field("message", warning.message);
}

void fields(json::Fields& field, Fault& fault) {
  field("code", fault.code);
  field("message", fault.message);
  field("cause_remains", fault.cause_remains);
  field.if_set("guard", fault.guard);
}

void fields(json::Fields& field, Guard& guard) {
  field("name", guard.name);
  field("safe", guard.safe);
  field("safe_in_ms", guard.safe_in);
}

void fields(json::Fields& field, DisplayHealth& display) {
  field("name", display.name);
  field("model", display.model);
  field("ok", display.ok);
  field.if_set("condition", display.condition);
  field.if_set("problem", display.problem);
  field.if_set("restarts", display.restarts);
}

void fields(json::Fields& field, Dosage& dose) {
  field("set_dose_mj_cm2", dose.set);
  field("dose_mj_cm2", dose.given);
  field("dose_source", dose.source);
  field("dose_is_bound", dose.is_bound);
}

void fields(json::Fields& field, Unfinished& cycle) {
  field("record_id", cycle.record_id);
  field("outcome", cycle.outcome);
  field("reason", cycle.reason);
  field("guard", cycle.guard);
  field("program", cycle.program);
  field("label", cycle.label);
  field("set_ms", cycle.set);
  field("exposed_ms", cycle.exposed);
  fields(field, cycle.dose);
  field("min_duration_ms", cycle.min_duration);
}

void fields(json::Fields& field, Status& status) {
  field("state", status.state);
  field("program", status.program);
  field("set_ms", status.set);
  field("exposed_ms", status.exposed);
  field("remaining_ms", status.remaining);
  field("lamp", status.lamp);
  field("door", status.door);
  field("fault", status.fault);
  field("warnings", status.warnings);
  field("displays", status.displays);
  field("cycle", status.cycle);
  field("outcome", status.outcome);
  field("reason", status.reason);
  field("label", status.label);
  field("started_at", status.started_at);
  field("lights_in_ms", status.lights_in);
  field("expires_in_ms", status.expires_in);
  field("selected_program", status.selected_program);
  field("door_noise", status.door_noise);
  field("simulated", status.simulated);
  field("stopping", status.stopping);
  fields(field, status.dose);
  field("irradiance_mw_cm2", status.irradiance);
  field("evidence", status.evidence);
  field("record_id", status.record_id);
  field.added("guards", status.guards);
  field("guard", status.guard);
  field.added("door_must_open", status.door_must_open);
  field.added("about_to_light", status.about_to_light);
  field("armed_for_ms", status.armed_for);
  field("remote_refusal", status.remote_refusal);
  field("epoch", status.epoch);
  field("unfinished", status.unfinished);
  field("glance", status.glance);
}

void fields(json::Fields& field, Info& info) {
  field("version", info.version);
  field("name", info.name);
  field("id", info.id);
  field("language", info.language);
}

void fields(json::Fields& field, Program& program) {
  field("name", program.name);
  field("duration_ms", program.duration);
  field("default", program.is_default);
  field.if_set("dose_mj_cm2", program.dose);
  field.if_set("max_duration_ms", program.max_duration);
  field.if_set("min_duration_ms", program.min_duration);
}

void fields(json::Fields& field, Programs& list) {
  field("programs", list.programs);
  field("max_on_ms", list.max_on);
}

}  // namespace sterild::protocol
