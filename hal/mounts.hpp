#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

namespace sterild::hal {

// If what is written under the absolute path `directory` will be gone after a reboot, the kind of file system that is
// to blame. `mounts` is the text of /proc/self/mountinfo.
[[nodiscard]] std::optional<std::string> volatile_file_system(const std::filesystem::path& directory,
                                                              std::string_view mounts);

// What to tell someone whose state directory is on such a file system.
[[nodiscard]] std::string explain_volatile(const std::filesystem::path& directory, std::string_view file_system);

}  // namespace sterild::hal
