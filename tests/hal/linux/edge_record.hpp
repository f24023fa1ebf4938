#pragma once

#include <linux/gpio.h>

#include <string>

#include "hal/gpio.hpp"

namespace sterild::test {

// An edge as the kernel's first or second GPIO interface delivers it.
inline std::string edge_record(hal::Edge edge, bool second_version) {
  const auto bytes_of = [](const auto& record) {
    return std::string{reinterpret_cast<const char*>(&record), sizeof record};
  };
  const auto stamp = static_cast<__u64>(edge.at.time_since_epoch().count());
  const bool rises = edge.level == Level::high;
  if (!second_version)
    return bytes_of(
        gpioevent_data{stamp, rises ? __u32{GPIOEVENT_EVENT_RISING_EDGE} : __u32{GPIOEVENT_EVENT_FALLING_EDGE}});
  return bytes_of(gpio_v2_line_event{stamp, rises ? GPIO_V2_LINE_EVENT_RISING_EDGE : GPIO_V2_LINE_EVENT_FALLING_EDGE});
}

}  // namespace sterild::test
