#include "daemon/protocol/simulation.hpp"

namespace sterild::protocol::sim {

void fields(json::Fields& field, Door& door) {
  field("state", door.state);
  field.if_set("lose_edge", door.lose_edge);
}

void fields(json::Fields& field, Guard& guard) {
  field("name", guard.name);
  field("state", guard.state);
  field.if_set("lose_edge", guard.lose_edge);
}

void fields(json::Fields& field, Wire& wire) {
  field("key", wire.key);
  field("condition", wire.condition);
}

void fields(json::Fields& field, Glitch& glitch) { field.if_set("width", glitch.width); }

void fields(json::Fields& field, Press& press) {
  field("button", press.button);
  field.if_set("long", press.is_long);
  field.if_set("hold", press.hold);
}

void fields(json::Fields& field, Touch& touch) {
  field("button", touch.button);
  field.if_set("hold", touch.hold);
}

void fields(json::Fields& field, Tft& tft) {
  field("action", tft.action);
  field.if_set("percent", tft.percent, 0, 100);
  field.if_set("seed", tft.seed, 0, UINT32_MAX);
}

void fields(json::Fields& field, Lamp& lamp) {
  field("condition", lamp.condition);
  field.if_set("output", lamp.output, 0, 100);
}

void fields(json::Fields& field, Sensor& sensor) {
  field("condition", sensor.condition);
  field.if_set("level", sensor.level);
  field.if_set("duration", sensor.duration);
}

void fields(json::Fields& field, Sense& sense) { field("condition", sense.condition); }

void fields(json::Fields& field, Display& display) {
  field("name", display.name);
  field("condition", display.condition);
}

void fields(json::Fields& field, Noise& noise) { field.if_set("seed", noise.seed, 0, UINT32_MAX); }

void fields(json::Fields& field, Breakage& breakage) { field("part", breakage.part); }

void fields(json::Fields& field, Activity& activity) {
  field("on", activity.on);
  field("starts", activity.starts);
  field("on_us", activity.on_us);
  field.added("key", activity.key);
}

void fields(json::Fields& field, Violations& violations) {
  field("name", violations.display);
  field("violations", violations.count);
  field("first_violations", violations.first);
}

void fields(json::Fields& field, Pins& pins) {
  field("relay", pins.relay);
  field("buzzer", pins.buzzer);
  field("displays", pins.displays);
  field.added("outputs", pins.outputs);
  field.added("chamber_lit", pins.chamber_lit);
}

}  // namespace sterild::protocol::sim
