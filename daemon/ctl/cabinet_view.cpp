#include "daemon/ctl/cabinet_view.hpp"

#include <fmt/core.h>

#include "daemon/ctl/describe.hpp"
#include "displays/text/unicode.hpp"

namespace sterild::ctl {
namespace {

std::string activity(std::string_view name, const Json& output) {
  return fmt::format("{:7}{:3}  switched on {} times, for {:.6f} s", name, output["on"] == true ? "ON" : "off",
                     output["starts"].get<unsigned>(), output["on_us"].get<double>() / 1e6);
}

}  // namespace

std::string simulated_cabinet(const Json& result) {
  std::string view;
  for (const auto& display : result["displays"]) {
    const auto& lines = display["lines"];
    const auto width = text::decode(printable(lines.front()))->size();
    view += fmt::format("┌{:─<{}}┐ {}\n", "", width, printable(display["name"]));
    for (const auto& line : lines) view += fmt::format("│{}│\n", printable(line));
    view += fmt::format("└{:─<{}}┘ {} timing violations\n", "", width, display["violations"].get<std::uint64_t>());
  }
  view += activity("Relay", result["relay"]);
  if (!result["buzzer"].is_null()) view += '\n' + activity("Buzzer", result["buzzer"]);
  return view;
}

}  // namespace sterild::ctl
