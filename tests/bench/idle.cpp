// What the daemon costs while nothing happens.

#include <filesystem>
#include <thread>

#include "tests/bench/figures.hpp"
#include "tests/support/process.hpp"

namespace sterild::bench {
namespace {

struct Usage {
  long sleeps = 0;
  Duration cpu{};
};

Usage usage_of(const test::Process& process) {
  Usage usage;
  for (const auto& thread : std::filesystem::directory_iterator{process.proc("task")}) {
    usage.sleeps += test::status_field(thread.path() / "status", "voluntary_ctxt_switches");
    usage.cpu += Duration{std::stoll(test::read_file(thread.path() / "schedstat"))};
  }
  return usage;
}

}  // namespace

// Long enough for one periodic repair of every display. systemd's watchdog is on, as in the unit.
void measure_idle() {
  constexpr auto period = 30s;
  const test::Scratch scratch;
  const test::Process daemon{{"env", "WATCHDOG_USEC=2000000", "NOTIFY_SOCKET=" + scratch.path("notify"), test::sterild,
                              "--simulate", "--socket", scratch.path("socket"), "--state-dir", scratch.path("state")}};
  std::this_thread::sleep_for(5s);
  const auto before = usage_of(daemon);
  std::this_thread::sleep_for(period);
  const auto after = usage_of(daemon);

  fmt::print("\nIdle with five displays and a sensor, the simulator's own work included\n");
  fmt::print("  {:.1f} wake-ups a second, {:.2f} % of a core, {:.1f} MB resident{}\n",
             static_cast<double>(after.sleeps - before.sleeps) / (period / 1.0s),
             100.0 * (after.cpu - before.cpu) / period,
             static_cast<double>(test::status_field(daemon.proc("status"), "VmRSS")) * 1024 / 1e6,
             test::status_field(daemon.proc("status"), "VmLck") > 0 ? " with memory locked" : "; memory is NOT locked");
}

}  // namespace sterild::bench
