#include "hal/mounts.hpp"

#include <fmt/core.h>

#include <sstream>

namespace sterild::hal {
namespace {

struct Mount {
  std::string point;
  std::string type;
  std::string options;
};

// The kernel writes a space, a comma or a backslash in a path as a backslash and three octal digits.
std::string unescaped(std::string path) {
  for (auto at = path.find('\\'); at != std::string::npos && at + 3 < path.size(); at = path.find('\\', at + 1))
    path.replace(at, 4, 1, static_cast<char>(std::strtol(path.substr(at + 1, 3).c_str(), nullptr, 8)));
  return path;
}

// The deepest mount above the path; and of several on one point, the last.
Mount mount_of(const std::string& path, std::string_view mounts) {
  Mount found;
  std::istringstream lines{std::string{mounts}};
  for (std::string line; std::getline(lines, line);) {
    Mount mount;
    std::string skipped;
    std::istringstream words{line};
    words >> skipped >> skipped >> skipped >> skipped >> mount.point;
    while (words >> skipped && skipped != "-") continue;
    words >> mount.type >> skipped >> mount.options;
    mount.point = unescaped(mount.point);
    const bool is_above = mount.point == "/" || (path + '/').starts_with(mount.point + '/');
    if (is_above && mount.point.size() >= found.point.size()) found = mount;
  }
  return found;
}

bool is_in_memory(const Mount& mount) {
  return mount.type == "tmpfs" || mount.type == "ramfs" || mount.type == "rootfs";
}

}  // namespace

// An overlay's writes go to its upper directory. One that can't be seen from here is taken to be in memory.
std::optional<std::string> volatile_file_system(const std::filesystem::path& directory, std::string_view mounts) {
  const auto mount = mount_of(directory.string(), mounts);
  if (mount.type != "overlay") return is_in_memory(mount) ? std::optional{mount.type} : std::nullopt;

  constexpr std::string_view key = "upperdir=";
  const auto at = mount.options.find(key);
  const auto rest = at == std::string::npos ? "" : mount.options.substr(at + key.size());
  const auto upper = mount_of(unescaped(rest.substr(0, rest.find(','))), mounts);
  return upper.type == "overlay" || is_in_memory(upper) ? std::optional{mount.type} : std::nullopt;
}

std::string explain_volatile(const std::filesystem::path& directory, std::string_view file_system) {
  return fmt::format(
      "{} is on {} file system, so latched faults, NOT FINISHED, the lamp's age and the records vanish at a reboot; "
      "turn the overlay off in raspi-config, or mount a real partition there",
      directory.string(), file_system == "overlay" ? "an overlay" : fmt::format("a {}", file_system));
}

}  // namespace sterild::hal
