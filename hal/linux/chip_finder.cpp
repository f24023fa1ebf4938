#include "hal/linux/chip_finder.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <set>
#include <string_view>
#include <utility>

#include "hal/error.hpp"
#include "hal/linux/linux_chip.hpp"

namespace sterild::hal {
namespace {

namespace fs = std::filesystem;

// Pi 0 to 3, Pi 4, Pi 5. Chip numbers move between kernels; these do not.
constexpr std::array<std::string_view, 3> header_labels{"pinctrl-bcm2835", "pinctrl-bcm2711", "pinctrl-rp1"};

bool is_chip_name(const std::string& name) { return name.starts_with("gpiochip"); }

bool matches(const std::string& wanted, const std::string& label) {
  return wanted == "auto" ? std::ranges::count(header_labels, label) > 0 : wanted == label;
}

std::set<fs::path> chips_in(const fs::path& devices) {
  std::set<fs::path> paths;
  std::error_code unlisted;
  for (const auto& entry : fs::directory_iterator{devices, unlisted}) {
    if (is_chip_name(entry.path().filename())) paths.insert(entry.path());
  }
  return paths;
}

Error cannot_open(const fs::path& device, int error_number) {
  const bool denied = error_number == EACCES || error_number == EPERM;
  return failure(error_number, "open the GPIO chip " + device.string(),
                 denied ? "add this user to the group that owns it (`sudo adduser $USER gpio`), then log in again"
                        : "set gpio.chip to auto, or to a chip that `gpiodetect` lists");
}

}  // namespace

std::unique_ptr<Chip> find_chip(const std::string& wanted, const fs::path& devices) {
  if (wanted.find('/') != std::string::npos || is_chip_name(wanted)) {
    const auto device = is_chip_name(wanted) ? devices / wanted : fs::path{wanted};
    if (auto opened = GpiodDevice::open(device)) return std::make_unique<LinuxChip>(std::move(opened));
    throw cannot_open(device, errno);
  }

  std::vector<std::string> others;
  std::optional<std::pair<fs::path, int>> unopened;
  for (const auto& device : chips_in(devices)) {
    if (auto opened = GpiodDevice::open(device)) {
      auto chip = std::make_unique<LinuxChip>(std::move(opened));
      if (matches(wanted, chip->label())) return chip;
      others.push_back(chip->description());
    } else if (const int error_number = errno; !unopened) {
      unopened = {device, error_number};
    }
  }

  if (unopened) throw cannot_open(unopened->first, unopened->second);
  if (others.empty()) {
    throw Error{fmt::format("there is no GPIO chip in {}; on a PC, run `sterild --simulate`", devices.string())};
  }
  throw Error{fmt::format("no GPIO chip is {}; set gpio.chip to one of: {}",
                          wanted == "auto" ? "a Raspberry Pi's header" : fmt::format("labelled \"{}\"", wanted),
                          fmt::join(others, ", "))};
}

}  // namespace sterild::hal
