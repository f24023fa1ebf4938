#include "daemon/sterilctl/doctor/examine.hpp"

#include <fmt/ranges.h>

#include <sstream>

#include "hal/error.hpp"
#include "hal/files.hpp"

namespace sterild::cli {
namespace {

namespace fs = std::filesystem;
using Verdict = Diagnosis::Verdict;

// These take pins without the GPIO chip's knowing.
struct Peripheral {
  std::string_view name;
  const char* sign;
  std::vector<unsigned> pins;
  std::string_view remedy;
};

const std::vector<Peripheral> peripherals{
    {"I2C", "/sys/bus/i2c/devices/i2c-1", {2, 3}, "dtparam=i2c_arm=off"},
    {"SPI", "/sys/class/spi_master/spi0", {7, 8, 9, 10, 11}, "dtparam=spi=off"},
    {"the second SPI", "/sys/class/spi_master/spi1", {18, 19, 20, 21}, "no dtoverlay=spi1 line"},
    {"the UART", "/dev/serial0", {14, 15}, "enable_uart=0"},
};

class Examination {
 public:
  explicit Examination(const Machine& machine) : machine_{machine} {}

  std::vector<Diagnosis> run(const settings::Loaded& loaded) {
    for (const auto& error : loaded.errors)
      add("settings", Verdict::problem, error, "correct the file, or start from the example minimal.yaml");
    if (loaded.settings) add("settings", Verdict::ok, "they are valid");
    for (const auto& warning : loaded.warnings) {
      if (warning.find("lamp.relay.pin") == std::string::npos)
        add("settings", Verdict::warning, warning, "see the message");
    }

    const auto chip = find_chip(loaded.settings ? loaded.settings->chip : "auto");
    if (loaded.settings) {
      if (chip) check_pins(*chip, *loaded.settings);
      check_relay_pull(loaded.settings->wiring.relay);
      for (const auto& display : loaded.settings->displays) {
        if (const auto* screen = std::get_if<settings::TouchScreen>(&display.device)) check_port(screen->port);
      }
    }
    check_persistence();
    check_realtime();
    check_watchdog();
    return found_;
  }

 private:
  void add(std::string check, Verdict verdict, std::string message, std::string remedy = "") {
    found_.push_back({std::move(check), verdict, std::move(message), std::move(remedy)});
  }

  std::shared_ptr<hal::Chip> find_chip(const std::string& wanted) {
    try {
      auto chip = machine_.chips(wanted);
      add("chip", Verdict::ok, chip->description());
      return chip;
    } catch (const hal::Error& error) {
      const std::string message = error.what();
      const auto split = message.find("; ");
      add("chip", Verdict::problem, message.substr(0, split),
          split == std::string::npos ? "check gpio.chip" : message.substr(split + 2));
      return nullptr;
    }
  }

  void check_pins(hal::Chip& chip, const settings::Settings& settings) {
    const auto before = found_.size();
    const Levels wired{settings.pins(), 0};
    for (const auto pin : wired.pins()) {
      const auto holder = chip.holder(pin);
      if (!holder || holder->starts_with("sterild ")) continue;
      add("pins", Verdict::problem,
          fmt::format("{} is held by {}", to_string(pin), holder->empty() ? "a kernel driver" : *holder),
          "stop that program, disable that overlay, or choose another pin");
    }
    for (const auto& [name, sign, pins, remedy] : peripherals) {
      std::vector<std::string> clashes;
      for (const auto pin : pins) {
        if (wired.has({pin}) && machine_.has(sign)) clashes.push_back(to_string(Pin{pin}));
      }
      if (clashes.empty()) continue;
      add("pins", Verdict::problem, fmt::format("{} is enabled, and has {}", name, fmt::join(clashes, ", ")),
          fmt::format("have {} in config.txt, or choose other pins", remedy));
    }
    if (found_.size() == before) add("pins", Verdict::ok, "nothing else has them");
  }

  void check_relay_pull(OutputLine relay) {
    if (level_at_power_on(relay.pin) != relay.active)
      return add("relay_pull", Verdict::ok, "the Pi's own pull holds the relay off from power-on");
    const bool high = relay.active == Level::high;
    add("relay_pull", Verdict::problem,
        fmt::format("a Pi pulls {} {} from power-on, which can light the lamp", to_string(relay.pin),
                    high ? "high" : "low"),
        fmt::format("move the relay to {}, or fit a 4.7 kΩ pull-{}", high ? "GPIO9-27" : "GPIO4-8",
                    high ? "down" : "up"));
  }

  void check_persistence() {
    for (const std::string driver : {"pinctrl_bcm2835", "pinctrl_rp1"}) {
      if (!machine_.read("/sys/module/" + driver + "/parameters/persist_gpio_outputs").starts_with('Y')) continue;
      return add("persistent_outputs", Verdict::warning,
                 "an output stays driven when its process dies, until the service runs --safe-off",
                 "add dtparam=strict_gpiod to config.txt, and fit a resistor that pulls the relay off");
    }
    add("persistent_outputs", Verdict::ok, "the kernel is not set to keep a dead process's outputs driven");
  }

  [[nodiscard]] std::string device_of(const std::string& path) const {
    std::error_code ignored;
    return fs::weakly_canonical(machine_.root / fs::path{path}.relative_path(), ignored).filename();
  }

  [[nodiscard]] bool carries_console(const std::string& device) const {
    std::istringstream words{machine_.read("/proc/cmdline")};
    for (std::string word; words >> word;) {
      if (word.starts_with("console=") && device_of("/dev/" + word.substr(0, word.find(',')).substr(8)) == device)
        return true;
    }
    return machine_.has("/run/systemd/units/invocation:serial-getty@" + device + ".service");
  }

  void check_port(const std::string& port) {
    const auto device = device_of(port);
    const auto problem = [&](std::string_view what, std::string remedy, Verdict verdict = Verdict::problem) {
      add("tft_port", verdict, fmt::format("{} {}", port, what), std::move(remedy));
    };
    if (!machine_.has(port))
      return problem("does not exist", "enable the UART with the config.txt lines below, or correct `port`");
    if (carries_console(device))
      return problem("carries a login console", "run `sudo raspi-config nonint do_serial_cons 1`, and reboot");
    if (device == "ttyAMA10") return problem("is the Pi 5's debug connector, not the header", "use /dev/ttyAMA0");
    if (device == "ttyS0")
      return problem("is the mini-UART, whose baud rate follows the core clock",
                     "add dtoverlay=disable-bt to config.txt", Verdict::warning);
    add("tft_port", Verdict::ok, port + " is free of consoles");
  }

  void check_realtime() {
    for (const std::string prefix : {"/etc", "/usr/local/lib", "/usr/lib", "/lib"}) {
      if (machine_.read(prefix + "/systemd/system/sterild.service").find("\nLimitRTPRIO=") == std::string::npos)
        continue;
      return add("realtime", Verdict::ok, "the service is given real-time rights");
    }
    if (machine_.may_run_realtime) return add("realtime", Verdict::ok, "this user has real-time rights");
    add("realtime", Verdict::warning, "this user has no real-time rights, and the service is not installed",
        "install the package, or raise RLIMIT_RTPRIO to 80");
  }

  void check_watchdog() {
    if (machine_.read("/sys/class/watchdog/watchdog0/state").starts_with("active"))
      return add("watchdog", Verdict::ok, "the hardware watchdog is running");
    add("watchdog", Verdict::warning,
        "the hardware watchdog is not running, so a hung kernel leaves the relay as it is",
        machine_.has("/dev/watchdog") ? "set RuntimeWatchdogSec=10 in /etc/systemd/system.conf; a Pi takes 15 at most"
                                      : "add dtparam=watchdog=on to config.txt");
  }

  const Machine& machine_;
  std::vector<Diagnosis> found_;
};

}  // namespace

std::string Machine::read(const std::string& path) const {
  try {
    return hal::read_file(root / fs::path{path}.relative_path(), std::size_t{64} * 1024);
  } catch (const hal::Error& /*unreadable*/) {
    return "";
  }
}

bool Machine::has(const std::string& path) const {
  std::error_code ignored;
  return fs::exists(fs::symlink_status(root / fs::path{path}.relative_path(), ignored));
}

std::vector<Diagnosis> examine(const Machine& machine, const settings::Loaded& loaded) {
  return Examination{machine}.run(loaded);
}

}  // namespace sterild::cli
