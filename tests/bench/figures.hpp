#pragma once

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <string_view>
#include <vector>

#include "hal/time.hpp"

namespace sterild::bench {

// Each prints a table.
void measure_relay();
void measure_guards();
void measure_frames();
void measure_buses();
void measure_ticks();
void measure_socket();
void measure_one_slow_core();
void measure_idle();
void measure_gateway();
void measure_mqtt();
void measure_fleet();

inline Instant now() { return std::chrono::steady_clock::now(); }
inline double in_us(Duration time) { return std::chrono::duration<double, std::micro>{time}.count(); }
inline double in_ms(Duration time) { return in_us(time) / 1000; }

class Samples {
 public:
  void add(Duration sample) { sorted_.insert(std::ranges::upper_bound(sorted_, sample), sample); }
  [[nodiscard]] Duration percentile(std::size_t share) const {
    return sorted_.at(((sorted_.size() * share) - 1) / 100);
  }
  [[nodiscard]] Duration median() const { return percentile(50); }

  static void print_heading(std::string_view title) {
    fmt::print("\n{:56}{:>6}{:>11}{:>11}{:>11}\n", title, "runs", "median µs", "p99 µs", "worst µs");
  }
  void print(std::string_view name) const {
    fmt::print("  {:54}{:6}{:11.1f}{:11.1f}{:11.1f}\n", name, sorted_.size(), in_us(median()), in_us(percentile(99)),
               in_us(percentile(100)));
  }

 private:
  std::vector<Duration> sorted_;
};

// What one line write costs: the slow end of what users have reported.
struct Board {
  std::string_view name;
  Duration write_cost;
  bool posts_writes = false;
};
constexpr Board pi_4{"Pi 4, modelled", 1700ns};
constexpr Board zero{"Zero, modelled", 21us};
constexpr auto boards = std::to_array<Board>({{"this machine", 0ns}, {"Pi 5, modelled", 800ns, true}, pi_4, zero});

}  // namespace sterild::bench
