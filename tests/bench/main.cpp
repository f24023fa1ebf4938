// Prints each figure beside a baseline measured in the same run. See docs/performance.md.

#include <fmt/core.h>

#include <algorithm>
#include <iostream>
#include <thread>
#include <vector>

#include "daemon/safety/safety_thread.hpp"
#include "hal/linux/system_clock.hpp"
#include "hal/mock/line_record.hpp"

namespace sterild::bench {
namespace {

using Samples = std::vector<Duration>;

constexpr int timer_runs = 20;
constexpr int door_trials = 1000;
constexpr OutputLine relay{Pin{17}, Level::high};
constexpr InputLine door{Pin{4}, Level::low, Pull::down};

// The mock chip, timed by its line record.
struct Pins {
  Instant next_relay_write() {
    for (;; std::this_thread::sleep_for(1ms)) {
      if (const auto events = record.take(); !events.empty()) return events.back().at;
    }
  }

  Duration time_to_answer_the_door() {
    const auto opened_at = clock.now();
    chip.drive(door.pin, !door.active);
    const auto latency = next_relay_write() - opened_at;
    chip.drive(door.pin, door.active);
    std::this_thread::sleep_for(1ms);
    return latency;
  }

  hal::SystemClock clock;
  mock::Chip chip{clock};
  mock::LineRecord record{chip, Levels::mask(relay.pin)};
};

// The daemon's own safety thread.
struct Safety : Pins {
  Safety() { next_relay_write(); }

  Instant light(Duration set) {
    while (link.take_report()) {
    }
    if (!link.send({cycle::Stop{}, clock.now()}) || !link.send({cycle::Start{set}, clock.now()})) {
      throw std::runtime_error{"the safety thread takes no commands"};
    }
    return next_relay_write();
  }

  safety::Link link;
  safety::Interlock interlock{chip, clock, {relay, door, safety::HeartbeatLine{Pin{27}}}, {.min_off = 0s}, link};
  safety::SafetyThread thread{interlock, link, hal::no_fd};
};

Samples timer_error() {
  Safety safety;
  Samples samples;
  for (int run = 0; run < timer_runs; ++run) {
    const auto lit_at = safety.light(1s);
    samples.push_back(safety.next_relay_write() - lit_at - 1s);
  }
  return samples;
}

Samples bare_wake_up() {
  Samples samples;
  {
    const hal::RealtimeThread thread{"bare", hal::Priority::safety, [&] {
                                       hal::SystemClock clock;
                                       for (int run = 0; run < 10 * timer_runs; ++run) {
                                         const auto deadline = clock.now() + safety::Interlock::lit_poll;
                                         clock.wait_until(deadline);
                                         samples.push_back(clock.now() - deadline);
                                       }
                                     }};
  }
  return samples;
}

Samples door_latency() {
  Safety safety;
  Samples samples;
  for (int trial = 0; trial < door_trials; ++trial) {
    safety.light(1min);
    samples.push_back(safety.time_to_answer_the_door());
  }
  return samples;
}

// A thread that does nothing but wait for the edge and write the line.
Samples bare_door_latency() {
  Pins pins;
  hal::Switch output{pins.chip, relay, "relay"};
  const auto input = pins.chip.request_input(door.pin, door.pull, "door");
  pins.next_relay_write();

  const hal::RealtimeThread thread{
      "bare", hal::Priority::safety, [&] {
        hal::EdgeBuffer edges;
        for (int answered = 0; answered < door_trials;) {
          hal::wait_for_input({input->fd(), hal::no_fd, hal::no_fd}, never);
          if (input->take_edges(edges) && input->read() != door.active && !output.set(false)) ++answered;
        }
      }};
  Samples samples;
  for (int trial = 0; trial < door_trials; ++trial) {
    std::this_thread::sleep_for(1ms);
    samples.push_back(pins.time_to_answer_the_door());
  }
  return samples;
}

double microseconds_at(const Samples& sorted, std::size_t percentile) {
  return std::chrono::duration<double, std::micro>{sorted[(sorted.size() - 1) * percentile / 100]}.count();
}

void compare(std::string_view title, Samples measured, Samples baseline) {
  const auto row = [](std::string_view name, Samples& samples) {
    std::ranges::sort(samples);
    fmt::print("{:34}{:6}{:10.1f}{:10.1f}{:10.1f}", name, samples.size(), microseconds_at(samples, 50),
               microseconds_at(samples, 99), microseconds_at(samples, 100));
  };
  row(title, measured);
  fmt::print("\n");
  row("  a bare thread", baseline);
  fmt::print("   median ratio {:.2f}\n", microseconds_at(measured, 50) / microseconds_at(baseline, 50));
}

void run() {
  const auto refusal = Safety{}.thread.realtime_refusal();
  fmt::print("Scheduling: {}\n\n", refusal ? "normal (" + refusal.message() + ")" : "SCHED_FIFO");
  fmt::print("{:34}{:>6}{:>10}{:>10}{:>10}\n", "microseconds", "runs", "median", "p99", "worst");
  compare("Timer error at the relay line", timer_error(), bare_wake_up());
  compare("Door edge to relay write", door_latency(), bare_door_latency());
}

}  // namespace
}  // namespace sterild::bench

int main() try { sterild::bench::run(); } catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
