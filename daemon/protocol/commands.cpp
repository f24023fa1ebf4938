#include "daemon/protocol/commands.hpp"

namespace sterild::protocol {

void fields(json::Fields& field, Start& start) {
  field.if_set("program", start.program);
  field.if_set("duration", start.duration);
  field.if_set("dose", start.dose);
  field.if_set("label", start.label);
  field.if_set("follows", start.follows, 1, UINT32_MAX);
  field.if_set("scheduled_for", start.scheduled_for);
  field.if_set("epoch", start.epoch);
  field.if_set("again", start.again);
  field.if_set("trial", start.trial);
}

void fields(json::Fields& field, Resume& resume) { field.if_set("epoch", resume.epoch); }

void fields(json::Fields& field, Press& press) {
  field("button", press.button);
  field.if_set("long", press.is_long);
}

void fields(json::Fields& field, Reloaded& reloaded) {
  field("applied", reloaded.applied);
  field("needs_restart", reloaded.needs_restart);
}

}  // namespace sterild::protocol
