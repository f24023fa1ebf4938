#pragma once

#include "daemon/sterilctl/dialogue.hpp"
#include "daemon/sterilctl/session.hpp"

namespace sterild::cli {

// Takes a person through reference cycles, a place at a time. It lights the lamp only after a yes, by an ordinary
// start.
class DoseGuide {
 public:
  // Throws Failure unless there is a terminal, and a cabinet that can count a dose.
  DoseGuide(Session& session, std::optional<Duration> duration);

  // Fills in the request's readings, and its instrument if it has none. What was read stays there if this throws.
  void commission(protocol::CommissionRequest& request);
  // Returns the reading, as `CYCLE:PLACE=DOSE`.
  [[nodiscard]] std::string check();

 private:
  // Empty if the person has no more places.
  [[nodiscard]] std::string ask_for_place(const std::vector<std::string>& taken);
  // None if the person leaves this place out.
  [[nodiscard]] std::optional<std::string> measure(const std::string& place);
  // Returns the cycle's record, if it can be a reference.
  [[nodiscard]] std::optional<std::int64_t> run_reference(const std::string& place);

  Session& session_;
  std::optional<Duration> duration_;
  Dialogue person_;
  protocol::DoseState state_;
};

}  // namespace sterild::cli
