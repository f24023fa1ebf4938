#pragma once

#include <ctime>

#include "hal/time.hpp"

namespace sterild::hal {

inline timespec to_timespec(Duration duration) {
  timespec result{};
  result.tv_sec = static_cast<decltype(result.tv_sec)>(duration / 1s);
  result.tv_nsec = static_cast<decltype(result.tv_nsec)>((duration % 1s).count());
  return result;
}

inline Duration to_duration(const timespec& time) { return std::chrono::seconds{time.tv_sec} + Duration{time.tv_nsec}; }

}  // namespace sterild::hal
