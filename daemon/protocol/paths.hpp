#pragma once

#include <filesystem>
#include <optional>

namespace sterild::paths {

constexpr const char* config = "/etc/sterild/sterild.yaml";
constexpr const char* socket = "/run/sterild/control.sock";
constexpr const char* remote_socket = "/run/sterild-remote/remote.sock";
constexpr const char* state_dir = "/var/lib/sterild";

// The path in the variable STERILD_SOCKET, if that is set.
[[nodiscard]] std::optional<std::filesystem::path> socket_from_environment();

// Where this user's simulator listens unless told otherwise.
[[nodiscard]] std::filesystem::path simulator_socket();

// Whether the path is a directory of this user's that nobody else can enter.
[[nodiscard]] bool is_private(const std::filesystem::path& directory);

// Where a client looks unless told otherwise. It turns to the simulator only on a machine that is not set up as a
// cabinet, so that a simulated cycle can't pass for a real one while the real daemon is down.
[[nodiscard]] std::filesystem::path client_socket();

}  // namespace sterild::paths
