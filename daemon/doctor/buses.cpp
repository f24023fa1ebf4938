#include <fmt/core.h>
#include <sys/stat.h>

#include "daemon/doctor/checks.hpp"
#include "daemon/doctor/config_txt.hpp"
#include "daemon/values/quoting.hpp"

namespace sterild::doctor {
namespace {

// What is wrong with a display's bus.
struct Ailment {
  std::string what;
  std::string remedy;
  Diagnosis::Verdict verdict = Diagnosis::Verdict::problem;
};

// The service is in that group, and owns no device.
std::optional<Ailment> lack_of_access(const Machine& machine, const std::string& device, const std::string& group) {
  struct stat file {};
  if (::stat(machine.at(device).c_str(), &file) != 0) return Ailment{device + " leads nowhere", "correct the settings"};
  const auto allows = [&](mode_t both) { return (file.st_mode & both) == both; };
  for (const auto& line : split_list(machine.read("/etc/group"), '\n')) {
    if (line.starts_with(fmt::format("{}:x:{}:", group, file.st_gid)) && allows(S_IRGRP | S_IWGRP)) return std::nullopt;
  }
  if (allows(S_IROTH | S_IWOTH)) return std::nullopt;
  return Ailment{fmt::format("the group {} may not use {}, so the service can't", group, device),
                 "install the package, whose udev rules allow that, and reboot"};
}

// The device tree has it as four bytes, the highest first.
std::optional<unsigned> i2c_khz_of(const Machine& machine, const std::string& adapter) {
  const auto bytes = machine.read(adapter + "/of_node/clock-frequency");
  unsigned hertz = 0;
  for (const char byte : bytes) hertz = hertz << 8U | static_cast<unsigned char>(byte);
  return bytes.size() == 4 ? std::optional{hertz / 1000} : std::nullopt;
}

std::optional<Ailment> ailment_of(const Machine& machine, const hal::I2cAddress& part, bool is_backpack,
                                  bool has_sensor) {
  const auto adapter = fmt::format("/sys/bus/i2c/devices/i2c-{}", part.bus);
  if (!machine.has(part.device()) && machine.has(adapter)) {
    return Ailment{fmt::format("I2C bus {} is on, but {} is missing", part.bus, part.device()),
                   "run `sudo modprobe i2c-dev`, as the service does when it starts"};
  }
  if (!machine.has(part.device())) {
    return Ailment{fmt::format("I2C bus {} is off", part.bus),
                   part.bus == 1 ? "have dtparam=i2c_arm=on in config.txt, and reboot"
                                 : "have its overlay in config.txt, or correct i2c.bus"};
  }
  if (const auto other = fmt::format("/sys/bus/i2c/devices/{}-{:04x}", part.bus, part.address); machine.has(other)) {
    const auto name = machine.read(other + "/name");
    return Ailment{fmt::format("the kernel has another part, {}, at {}", text::quote(name.substr(0, name.find('\n'))),
                               to_string(part)),
                   "give one of the two another address; or, if that part is this display, remove its overlay"};
  }
  if (auto denied = lack_of_access(machine, part.device(), "i2c")) return denied;

  const auto khz = i2c_khz_of(machine, adapter).value_or(100);
  const auto clocked = [&](std::string_view so, Diagnosis::Verdict verdict = Diagnosis::Verdict::problem) {
    return Ailment{fmt::format("I2C bus {} runs at {} kHz, {}", part.bus, khz, so),
                   "have dtparam=i2c_arm_baudrate=100000 in config.txt", verdict};
  };
  if (khz > 400) return clocked("and the display takes 400 at most");
  if (khz < 100 && has_sensor) return clocked("so the display's messages can make the UV sensor's readings stale");
  if (khz > 100 && is_backpack) return clocked("and a backpack is rated for 100", Diagnosis::Verdict::warning);
  return std::nullopt;
}

std::optional<Ailment> ailment_of(const Machine& machine, const hal::SpiPort& port) {
  if (machine.has(port.device)) return lack_of_access(machine, port.device, "spi");
  const auto numbers = port.device.substr(port.device.find_first_of("0123456789"));
  if (machine.has("/sys/bus/spi/devices/spi" + numbers)) {
    return Ailment{fmt::format("the kernel has another part at the chip select of {}", port.device),
                   "give the display another chip select, or remove that part's overlay"};
  }
  return Ailment{port.device + " does not exist, so its bus is off",
                 numbers.starts_with("0.") ? "have dtparam=spi=on in config.txt, and reboot"
                                           : "have its overlay in config.txt, and reboot"};
}

}  // namespace

std::vector<Diagnosis> check_buses(const Machine& machine, const settings::Settings& settings, bool sensor_shares_i2c) {
  std::vector<Diagnosis> found;
  for (const auto& display : settings.displays) {
    const auto endpoint = display.lcd() != nullptr ? endpoint_of(*display.lcd()) : std::nullopt;
    if (!endpoint) continue;
    const auto* i2c = std::get_if<hal::I2cAddress>(&*endpoint);
    const auto ailment = i2c != nullptr ? ailment_of(machine, *i2c, character_cells(*display.lcd()).has_value(),
                                                     sensor_shares_i2c && i2c->bus == 1)
                                        : ailment_of(machine, std::get<hal::SpiPort>(*endpoint));
    const auto [what, remedy, verdict] =
        ailment.value_or(Ailment{"the service may use " + to_string(*endpoint), "", Diagnosis::Verdict::ok});
    found.push_back({i2c != nullptr ? "i2c" : "spi", verdict,
                     fmt::format("display {}: {}", text::quote(display.name), what), remedy});
  }
  return found;
}

}  // namespace sterild::doctor
