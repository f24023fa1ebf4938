#pragma once

#include <string>

#include "daemon/protocol/audit.hpp"
#include "daemon/protocol/dose.hpp"
#include "daemon/reports/plot.hpp"
#include "daemon/reports/wording.hpp"

// What the reports have in common. Each is one printable HTML file that needs nothing else.
namespace sterild::reports {

// The cabinet that a report is about, as it is now.
struct Subject {
  protocol::Info info;
  bool simulated = false;
  protocol::Lamp lamp;
  std::optional<protocol::EventRecord> selftest;  // the latest
  Phrases say;
  std::optional<protocol::DoseState> dose;  // an older daemon has neither this nor a checkpoint
  std::optional<protocol::Checkpoint> checkpoint;
};

// The file up to its first heading. `kind` is the class of its body.
[[nodiscard]] std::string opening(const std::string& title, const Subject& cabinet, std::string_view kind = "");
[[nodiscard]] std::string closing(const Phrases& say);

[[nodiscard]] std::string chart(const Phrases& say, const std::vector<PlotPoint>& points, const std::string& x_title,
                                const std::string& without);
[[nodiscard]] std::string facts_table(const Facts& facts);
[[nodiscard]] std::string warning_paragraphs(const Phrases& say, const std::vector<protocol::Warning>& warnings);
[[nodiscard]] std::string signature_lines(const Phrases& say);
// The lamp, the last self-test, and where the report comes from.
[[nodiscard]] std::string present_state(const Subject& cabinet);

}  // namespace sterild::reports
