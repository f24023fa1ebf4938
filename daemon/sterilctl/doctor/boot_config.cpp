#include "daemon/sterilctl/doctor/boot_config.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace sterild::cli {

std::vector<std::string> boot_config(const settings::Settings& settings, bool pi_5) {
  std::vector<std::string> lines;
  for (const auto& line : settings.guarded_lines()) {
    lines.push_back(
        fmt::format("gpio={}=op,{}", line.wiring.pin.number, line.wiring.active == Level::high ? "dl" : "dh"));
  }
  lines.insert(lines.end(), {"dtparam=strict_gpiod", "dtparam=watchdog=on"});

  const auto uses_any = [&](unsigned first, unsigned last) {
    return (settings.pins() >> first) % (2U << (last - first)) != 0;
  };
  if (uses_any(2, 3)) lines.emplace_back("dtparam=i2c_arm=off");
  if (uses_any(7, 11)) lines.emplace_back("dtparam=spi=off");
  if (uses_any(14, 15)) lines.emplace_back("enable_uart=0");

  const auto on_the_header = [](const settings::Display& display) {
    const auto* screen = std::get_if<settings::TouchScreen>(&display.device);
    return screen != nullptr && screen->is_on_the_header();
  };
  if (std::ranges::none_of(settings.displays, on_the_header)) return lines;
  pi_5 ? lines.insert(lines.end(), {"dtparam=uart0=on"})
       : lines.insert(lines.end(), {"enable_uart=1", "dtoverlay=disable-bt"});
  return lines;
}

}  // namespace sterild::cli
