#include "daemon/sterilctl/examination.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <latch>

#include "daemon/sterilctl/describe.hpp"
#include "hal/linux/chip_finder.hpp"
#include "hal/realtime.hpp"

namespace sterild::cli {

using doctor::Diagnosis;

doctor::Machine this_machine() {
  std::latch asked{1};
  const hal::RealtimeThread thread{"doctor", hal::Priority::safety, [&] { asked.wait(); }};
  asked.count_down();
  return {"/", [](const std::string& wanted) { return hal::find_chip(wanted); }, !thread.refusal()};
}

doctor::Examined examine_this_machine(const settings::Loaded& loaded) {
  return doctor::examine(this_machine(), loaded);
}

std::string findings_in_words(const doctor::Examined& report) {
  std::vector<std::string> lines;
  for (const auto& [check, verdict, message, remedy] : report.findings) {
    lines.push_back(fmt::format("{:8} {}: {}", verdict == Diagnosis::Verdict::problem ? "PROBLEM" : name_of(verdict),
                                check, printable(message)));
    if (verdict != Diagnosis::Verdict::ok) lines.push_back(fmt::format("{:8} -> {}", "", printable(remedy)));
  }
  return joined_lines(lines);
}

std::ptrdiff_t problems_in(const doctor::Examined& report) {
  return std::ranges::count(report.findings, Diagnosis::Verdict::problem, &Diagnosis::verdict);
}

}  // namespace sterild::cli
