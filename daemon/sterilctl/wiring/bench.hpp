#pragma once

#include <string>
#include <vector>

#include "daemon/client/client.hpp"
#include "daemon/sterilctl/dialogue.hpp"
#include "daemon/values/json_fields.hpp"

namespace sterild::cli {

struct Check {
  std::string part;  // its key in the settings
  protocol::TestVerdict verdict{};
  std::string finding;  // for one that did not pass: what was seen, and what to look at
  void each_field(json::Fields& field) {
    field("part", part);
    field("verdict", verdict);
    field("finding", finding);
  }
};

// What the steps of a self-test share: the person, the daemon, and the results so far.
class TestBench {
 public:
  // Takes the cabinet for the test. Throws Refused if it is in use.
  explicit TestBench(client::Client& client);

  // The present levels. Each call renews the hold on the cabinet, in case the connection has had to be made again.
  [[nodiscard]] protocol::Wiring wiring();
  [[nodiscard]] protocol::Status status();
  [[nodiscard]] std::string pin_of(const protocol::Line& line) const;

  void pass(const std::string& part);
  void fail(const std::string& part, const std::string& finding);
  void skip(const std::string& part, const std::string& why);
  [[nodiscard]] protocol::TestVerdict verdict() const;

  Dialogue person;
  client::Client& daemon;
  const protocol::Wiring wired;
  const protocol::Status at_first;
  std::vector<Check> checks;
};

// The steps, in their order. check_switches() returns whether the door and every guard were proven.
[[nodiscard]] bool check_switches(TestBench& bench);
void check_displays(TestBench& bench);
void check_outputs(TestBench& bench);
void check_lamp(TestBench& bench);

// Moves a door, guard or button of the simulated cabinet, as the person would on a real one.
void move_simulated(TestBench& bench, const protocol::Line& line, bool to_rest);

}  // namespace sterild::cli
