// What the daemon costs while nothing happens, and while a cycle only counts down.

#include <filesystem>
#include <thread>

#include "tests/bench/figures.hpp"
#include "tests/support/process.hpp"
#include "tests/support/scenario.hpp"

namespace sterild::bench {
namespace {

using test::operator+;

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

// With five displays, and systemd's watchdog on as in the unit. The TFT's model is a process of its own.
class IdleDaemon {
 public:
  explicit IdleDaemon(const std::string& more_settings)
      : daemon_{{"env", "WATCHDOG_USEC=2000000", "NOTIFY_SOCKET=" + scratch_.path("notify"), test::sterild,
                 "--simulate", "--real-tft", "--config", write_settings(more_settings), "--socket",
                 scratch_.path("socket"), "--state-dir", scratch_.path("state")}} {
    std::this_thread::sleep_for(5s);
  }

  void measure_a_cycle(std::string_view name, const test::Arguments& amount) const {
    command(test::Arguments{"start"} + amount);
    std::this_thread::sleep_for(5s);
    measure(name);
    command({"stop"});
  }

  // Long enough for one periodic repair of every display.
  void measure(std::string_view name) const {
    constexpr int seconds = 30;
    const auto before = usage_of(daemon_);
    std::this_thread::sleep_for(seconds * 1s);
    const auto after = usage_of(daemon_);
    fmt::print(
        "  {}: {:.1f} wake-ups a second, {:.2f} % of a core, {:.1f} MB resident{}\n", name,
        static_cast<double>(after.sleeps - before.sleeps) / seconds, in_ms(after.cpu - before.cpu) / seconds / 10,
        static_cast<double>(test::status_field(daemon_.proc("status"), "VmRSS")) * 1024 / 1e6,
        test::status_field(daemon_.proc("status"), "VmLck") > 0 ? " with memory locked" : "; memory is NOT locked");
  }

 private:
  void command(const test::Arguments& words) const {
    const auto finished = test::run(test::Arguments{test::sterilctl, "--socket", scratch_.path("socket")} + words);
    if (finished.code != 0) throw std::runtime_error{finished.err};
  }

  [[nodiscard]] std::string write_settings(const std::string& more) const {
    if (!test::eventually([&] { return tft_.out().ends_with('\n'); })) throw std::runtime_error{tft_.err()};
    const auto touch_screen = "\n  - name: touch\n    model: fsd043\n    port: " + tft_.out();
    return scratch_.write("settings.yaml", test::cabinet_yaml({test::four_lcds + touch_screen, more}));
  }

  test::Scratch scratch_;
  test::Process tft_{{test::sterilctl, "tft", "simulate"}};
  test::Process daemon_;
};

}  // namespace

void measure_idle() {
  fmt::print("\nIdle, the LCD models' work included\n");
  IdleDaemon{"language: en"}.measure("All five displays");
  const IdleDaemon with_sensor{"sensor: {model: as7331}"};
  with_sensor.measure("And a UV sensor");
  with_sensor.measure_a_cycle("That, in a timed cycle", {"--duration", "10m"});
  with_sensor.measure_a_cycle("That, in a dose cycle", {"--dose", "500mJ/cm2"});
  IdleDaemon{
      "sensors: {a: {model: as7331, device: a}, b: {model: as7331, device: b}, c: {model: as7331, device: c}, d: "
      "{model: as7331, device: d}}"}
      .measure_a_cycle("With four sensors, in a dose cycle", {"--dose", "500mJ/cm2"});
}

}  // namespace sterild::bench
