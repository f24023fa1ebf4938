#include <fmt/core.h>

#include <map>
#include <sstream>

#include "daemon/doctor/checks.hpp"
#include "daemon/doctor/config_txt.hpp"
#include "daemon/protocol/paths.hpp"
#include "hal/mounts.hpp"

namespace sterild::doctor {
namespace {

// In the order in which systemd prefers them.
constexpr std::array systemd_prefixes{"/etc", "/run", "/usr/local/lib", "/usr/lib", "/lib"};

Diagnosis fine(std::string check, std::string message) {
  return {std::move(check), Diagnosis::Verdict::ok, std::move(message)};
}

Diagnosis unwise(std::string check, std::string message, std::string remedy) {
  return {std::move(check), Diagnosis::Verdict::warning, std::move(message), std::move(remedy)};
}

// Both drivers are built into every 64-bit kernel, and `strict_gpiod` clears only the parameter of the board's own.
Diagnosis check_persistence(const Machine& machine, const std::string& chip) {
  const std::string driver =
      machine.is_pi_5() || chip.find("pinctrl-rp1") != std::string::npos ? "pinctrl_rp1" : "pinctrl_bcm2835";
  if (!machine.read("/sys/module/" + driver + "/parameters/persist_gpio_outputs").starts_with('Y'))
    return fine("persistent_outputs", "the kernel is not set to keep a dead process's outputs driven");
  return unwise("persistent_outputs", "an output stays driven when its process dies, until the service runs --safe-off",
                "add dtparam=strict_gpiod to config.txt, and fit a resistor that pulls the relay off");
}

Diagnosis check_realtime(const Machine& machine) {
  for (const std::string prefix : systemd_prefixes) {
    if (machine.read(prefix + "/systemd/system/sterild.service").find("\nLimitRTPRIO=") != std::string::npos)
      return fine("realtime", "the service is given real-time rights");
  }
  if (machine.may_run_realtime) return fine("realtime", "this user has real-time rights");
  return unwise("realtime", "this user has no real-time rights, and the service is not installed",
                "install the package, or raise RLIMIT_RTPRIO to 80");
}

struct WatchdogSetting {
  std::string file;
  std::string value;
};

// Drop-ins come after system.conf, in the order of their names, and the last setting counts.
std::optional<WatchdogSetting> watchdog_setting(const Machine& machine) {
  std::map<std::string, std::string> files;
  for (const std::string prefix : systemd_prefixes) {
    if (machine.has(prefix + "/systemd/system.conf")) files.emplace("", prefix + "/systemd/system.conf");
    const auto directory = prefix + "/systemd/system.conf.d/";
    std::error_code none;
    for (const auto& entry : std::filesystem::directory_iterator{machine.at(directory), none}) {
      if (const auto name = entry.path().filename().string(); name.ends_with(".conf"))
        files.emplace(name, directory + name);
    }
  }
  std::optional<WatchdogSetting> last;
  for (const auto& [name, file] : files) {
    for (const auto& line : split_list(machine.read(file), '\n')) {
      const auto parts = split_list(line, '=');
      if (!parts.empty() && parts.front() == "RuntimeWatchdogSec") last = {file, parts.size() > 1 ? parts.back() : ""};
    }
  }
  return last;
}

// From Linux 6.12 on, the kernel feeds the hardware itself until a longer time is up. Either way, a hung kernel is
// reset in about 16 s; and a short time can reset a small Pi that is only busy.
bool takes_long_watchdog_times(const Machine& machine) {
  std::pair version{0, 0};
  (std::istringstream{machine.read("/proc/sys/kernel/osrelease")} >> version.first).ignore() >> version.second;
  return version >= std::pair{6, 12};
}

Diagnosis check_watchdog(const Machine& machine) {
  const auto set = watchdog_setting(machine);
  const auto as_set = set ? fmt::format(" ({} has RuntimeWatchdogSec={})", set->file, set->value) : "";
  if (machine.read("/sys/class/watchdog/watchdog0/state").starts_with("active"))
    return fine("watchdog", "the hardware watchdog is running" + as_set);

  const auto message =
      fmt::format("the hardware watchdog is not running{}, so a hung kernel leaves the relay as it is", as_set);
  if (!machine.has("/dev/watchdog")) return unwise("watchdog", message, "add dtparam=watchdog=on to config.txt");
  // A drop-in under /etc replaces one of the same name, and beats system.conf.
  const auto name = set && set->file.find(".conf.d/") != std::string::npos
                        ? std::filesystem::path{set->file}.filename().string()
                        : "watchdog.conf";
  const bool is_long = takes_long_watchdog_times(machine);
  return unwise(
      "watchdog", message,
      fmt::format("have the lines [Manager] and RuntimeWatchdogSec={} in /etc/systemd/system.conf.d/{}, and reboot{}",
                  is_long ? "1m" : "15", name, is_long ? "" : "; before Linux 6.12, a Pi takes 15 s at most"));
}

Diagnosis check_storage(const Machine& machine) {
  std::error_code unknown;
  const auto real = std::filesystem::weakly_canonical(machine.at(paths::state_dir), unknown);
  const auto directory = "/" / real.lexically_relative(std::filesystem::weakly_canonical(machine.root, unknown));
  if (const auto blamed = hal::volatile_file_system(directory, machine.read("/proc/self/mountinfo")))
    return diagnosis_from("storage", Diagnosis::Verdict::warning, hal::explain_volatile(paths::state_dir, *blamed));
  return fine("storage", fmt::format("what is written to {} outlasts a reboot", paths::state_dir));
}

}  // namespace

std::vector<Diagnosis> check_system(const Machine& machine, const std::string& chip) {
  return {check_persistence(machine, chip), check_realtime(machine), check_watchdog(machine), check_storage(machine)};
}

}  // namespace sterild::doctor
