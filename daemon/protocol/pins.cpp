#include "daemon/protocol/pins.hpp"

namespace sterild::protocol {

void fields(json::Fields& field, Line& line) {
  field("key", line.key);
  field("kind", line.kind);
  field("gpio", line.gpio);
  field("header", line.header);
  field("active", line.active);
  field("level", line.level);
  field("changes", line.changes);
}

void fields(json::Fields& field, Wiring& wiring) {
  field("lines", wiring.lines);
  field("pi_header", wiring.is_pi_header);
  field("live", wiring.live);
}

void fields(json::Fields& field, OutputTest& test) { field("key", test.key); }

void fields(json::Fields& field, SelfTestResult& result) {
  field("verdict", result.verdict);
  field("summary", result.summary);
}

}  // namespace sterild::protocol
