#include <fmt/ranges.h>

#include <algorithm>
#include <sstream>

#include "daemon/doctor/checks.hpp"
#include "daemon/settings/lines.hpp"
#include "hal/error.hpp"
#include "hal/linux/pwm.hpp"

namespace sterild::doctor {
namespace {

namespace fs = std::filesystem;
using Verdict = Diagnosis::Verdict;

// These take pins without the GPIO chip's knowing.
struct Peripheral {
  std::string_view name;
  const char* sign;
  std::vector<unsigned> pins;
  std::string_view remedy;
  SensorBus bus = SensorBus::none;
};

const std::vector<Peripheral> peripherals{
    {"I2C", "/sys/bus/i2c/devices/i2c-1", {2, 3}, "dtparam=i2c_arm=off", SensorBus::i2c},
    {"SPI", "/sys/class/spi_master/spi0", {7, 8, 9, 10, 11}, "dtparam=spi=off", SensorBus::spi},
    {"the second SPI", "/sys/class/spi_master/spi1", {19, 20, 21}, "no dtoverlay=spi1 line"},
    {"the UART", "/dev/serial0", {14, 15}, "enable_uart=0"},
};

class Examination {
 public:
  explicit Examination(const Machine& machine) : machine_{machine} {}

  Examined run(const settings::Loaded& loaded) {
    for (const auto& error : loaded.errors)
      add("settings", Verdict::problem, error, "correct the file, or start from the example minimal.yaml");
    if (loaded.settings) add("settings", Verdict::ok, "they are valid");
    if (loaded.settings) lines_ = lines_of(*loaded.settings);
    // What a Pi's own pulls do is more than a warning here.
    const auto hazards = pull_hazards();
    for (const auto& warning : loaded.warnings) {
      if (std::ranges::none_of(
              hazards, [&](const Diagnosis& hazard) { return warning.find(hazard.message) != std::string::npos; }))
        found_.push_back(diagnosis_from("settings", Verdict::warning, warning));
    }

    const auto chip = find_chip(loaded.settings ? loaded.settings->chip : "auto");
    Examined result;
    if (const auto& settings = loaded.settings) {
      SensorBuses buses;
      for (const auto& sensor : settings->sensors) buses.insert(check_sensor(sensor));
      check_pins(chip.get(), *settings, buses);
      add(hazards);
      if (std::ranges::count(hazards, "relay_pull", &Diagnosis::check) == 0) check_relays_at_boot(*settings);
      result = check_boot_config(machine_, *settings, buses);
      add(result.findings);
      add(check_buses(machine_, *settings, buses.contains(SensorBus::i2c)));
      if (settings->buzzer && settings->buzzer->tone) check_pwm(*settings->buzzer);
      for (const auto& display : settings->displays) {
        if (const auto* screen = std::get_if<settings::TouchScreen>(&display.device)) check_port(screen->port);
      }
    }
    add(check_system(machine_, chip ? chip->description() : ""));
    result.findings = found_;
    return result;
  }

 private:
  void add(std::string check, Verdict verdict, std::string message, std::string remedy = "") {
    found_.push_back({std::move(check), verdict, std::move(message), std::move(remedy)});
  }

  void add(const std::vector<Diagnosis>& more) { found_.insert(found_.end(), more.begin(), more.end()); }

  std::shared_ptr<hal::Chip> find_chip(const std::string& wanted) {
    try {
      auto chip = machine_.chips(wanted);
      add("chip", Verdict::ok, chip->description());
      return chip;
    } catch (const hal::Error& error) {
      found_.push_back(diagnosis_from("chip", Verdict::problem, error.what(), "check gpio.chip"));
      return nullptr;
    }
  }

  // Returns the bus that the sensor is on; or, while it is missing, the one that its kind of chip would be on.
  SensorBus check_sensor(const settings::Sensor& wanted) {
    const auto& config = wanted.iio;
    const auto name_it = wanted.name.empty() ? "" : text::quote(wanted.name) + ": ";
    hal::IioSensor sensor{config, machine_.at("/sys/bus/iio/devices")};
    const auto reading = sensor.read();
    const auto* problem = std::get_if<hal::SensorProblem>(&reading);
    found_.push_back(problem == nullptr ? Diagnosis{"sensor", Verdict::ok, name_it + "it gives readings"}
                                        : diagnosis_from("sensor", Verdict::problem, name_it + problem->message,
                                                         "check its wiring and its overlay"));
    try {
      const auto path = fs::canonical(sensor.find()).string();
      if (path.find("/i2c-1/") != std::string::npos) return SensorBus::i2c;
      if (path.find("/spi0/") != std::string::npos) return SensorBus::spi;
      if (path.find("/i2c-") != std::string::npos || path.find("/spi") != std::string::npos) return SensorBus::none;
    } catch (const std::runtime_error& /*missing*/) {  // NOLINT(bugprone-empty-catch): it has been reported
    }
    const auto& name = config.device;
    if (config.model->is_on_i2c || name.starts_with("ads1") || name.starts_with("mcp342")) return SensorBus::i2c;
    return name.starts_with("mcp3") ? SensorBus::spi : SensorBus::none;
  }

  void check_pins(hal::Chip* chip, const settings::Settings& settings, const SensorBuses& sensors_buses) {
    const auto before = found_.size();
    const Levels wired{requested_pins(settings), 0};
    for (const auto pin : wired.pins()) {
      const auto holder = chip != nullptr ? chip->holder(pin) : std::nullopt;
      if (!holder || holder->starts_with("sterild ")) continue;
      add("pins", Verdict::problem,
          fmt::format("{} is held by {}", to_string(pin), holder->empty() ? "a kernel driver" : *holder),
          "stop that program, disable that overlay, or choose another pin");
    }
    for (const auto& [name, sign, pins, remedy, bus] : peripherals) {
      std::vector<std::string> clashes;
      std::vector<std::string> keys;
      for (const auto pin : pins) {
        if (!wired.has({pin})) continue;
        clashes.push_back(to_string(Pin{pin}));
        keys.push_back(std::ranges::find(lines_, Pin{pin}, &settings::Line::pin)->key);
      }
      if (clashes.empty()) continue;
      if (bus != SensorBus::none && sensors_buses.contains(bus)) {
        add("pins", Verdict::problem,
            fmt::format("the UV sensor is on {}, which needs {}; the settings give that to {}", name,
                        fmt::join(clashes, ", "), fmt::join(keys, ", ")),
            fmt::format("move {} to another pin", fmt::join(keys, ", ")));
      } else if (machine_.has(sign)) {
        add("pins", Verdict::problem, fmt::format("{} is enabled, and has {}", name, fmt::join(clashes, ", ")),
            fmt::format("have {} in config.txt, or choose other pins", remedy));
      }
    }
    if (chip != nullptr && found_.size() == before) add("pins", Verdict::ok, "nothing else has them");
  }

  [[nodiscard]] std::vector<Diagnosis> pull_hazards() const {
    using enum settings::LineKind;
    std::vector<Diagnosis> hazards;
    for (const auto& line : lines_) {
      const bool is_relay = line.kind == relay;
      if (!is_relay && (line.kind < door || line.kind > button)) continue;
      const auto hazard = is_relay ? settings::power_on_hazard({line.pin, *line.active})
                                   : settings::fixed_pull_hazard(line.pin, *line.active);
      if (hazard) hazards.push_back(diagnosis_from(is_relay ? "relay_pull" : "fixed_pull", Verdict::problem, *hazard));
    }
    return hazards;
  }

  // A relay on the serial port's pins has its warning from the settings.
  void check_relays_at_boot(const settings::Settings& settings) {
    const auto is_at_risk = [](OutputLine relay) { return settings::boot_hazard(relay).has_value(); };
    if (std::ranges::any_of(settings.wiring.relays, is_at_risk)) return;
    if (settings.chip != "auto" && !machine_.model().starts_with("Raspberry Pi")) {
      return add("relay_pull", Verdict::warning, "can't tell what this board does to the relay's pin at power-on",
                 "fit a resistor that holds the relay off, and watch it through a boot");
    }
    add("relay_pull", Verdict::ok,
        machine_.is_pi_5()
            ? "the Pi's own pull should hold each relay off from power-on; that is unconfirmed for a Pi 5"
            : "the Pi's own pull holds each relay off from power-on");
  }

  void check_pwm(const settings::Buzzer& buzzer) {
    if (const auto pwm = hal::find_pwm(buzzer.line.pin, *buzzer.tone, machine_.at("/sys/class/pwm")))
      return add("buzzer", Verdict::ok, "its PWM is " + pwm->parent_path().filename().string());
    add("buzzer", Verdict::problem, "the kernel has no PWM for " + to_string(buzzer.line.pin),
        "have the dtoverlay=pwm line in config.txt, and reboot; or correct buzzer.pwm.chip");
  }

  [[nodiscard]] std::string device_of(const std::string& path) const {
    std::error_code ignored;
    return fs::weakly_canonical(machine_.at(path), ignored).filename();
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

  const Machine& machine_;
  std::vector<settings::Line> lines_;
  std::vector<Diagnosis> found_;
};

}  // namespace

Examined examine(const Machine& machine, const settings::Loaded& loaded) { return Examination{machine}.run(loaded); }

}  // namespace sterild::doctor
