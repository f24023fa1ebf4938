#pragma once

#include <filesystem>

#include "hal/file_descriptor.hpp"

namespace sterild {

// bind_to() and connect_to() return 0 or an errno.
[[nodiscard]] int bind_to(const hal::FileDescriptor& socket, const std::filesystem::path& path);
[[nodiscard]] int connect_to(const hal::FileDescriptor& socket, const std::filesystem::path& path);

[[nodiscard]] hal::FileDescriptor unix_socket(int flags = 0);

}  // namespace sterild
