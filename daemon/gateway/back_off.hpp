#pragma once

#include <algorithm>
#include <random>
#include <utility>

#include "hal/time.hpp"

namespace sterild::gateway {

// The waits between attempts. Each is twice as long as the last, up to a limit, and is then shortened by up
// to half at random, so that a fleet does not come back all at once.
class BackOff {
 public:
  static constexpr Duration first = 500ms;
  static constexpr Duration longest = 30s;

  [[nodiscard]] Duration next() {
    const auto ceiling = std::exchange(ceiling_, std::min(2 * ceiling_, longest));
    return Duration{std::uniform_int_distribution<Duration::rep>{ceiling.count() / 2, ceiling.count()}(random_)};
  }
  void reset() { ceiling_ = first; }

 private:
  Duration ceiling_ = first;
  std::minstd_rand random_{std::random_device{}()};
};

}  // namespace sterild::gateway
