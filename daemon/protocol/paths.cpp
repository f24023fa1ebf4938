#include "daemon/protocol/paths.hpp"

#include <sys/stat.h>
#include <unistd.h>

#include <cstdlib>
#include <string>

#include "hal/files.hpp"

namespace sterild::paths {
namespace {

namespace fs = std::filesystem;

std::optional<fs::path> from_environment(const char* name) {
  const char* value = ::secure_getenv(name);
  return value != nullptr && *value != '\0' ? std::optional<fs::path>{value} : std::nullopt;
}

}  // namespace

std::optional<fs::path> socket_from_environment() { return from_environment("STERILD_SOCKET"); }

fs::path simulator_socket() {
  const auto runtime = from_environment("XDG_RUNTIME_DIR");
  const auto base = runtime && is_private(*runtime) ? *runtime : "/tmp";
  return base / ("sterild-simulator-" + std::to_string(::geteuid())) / "control.sock";
}

bool is_private(const fs::path& directory) {
  struct stat status {};
  return ::lstat(directory.c_str(), &status) == 0 && S_ISDIR(status.st_mode) && status.st_uid == ::geteuid() &&
         (status.st_mode & (S_IRWXG | S_IRWXO)) == 0;
}

fs::path client_socket() {
  if (auto chosen = socket_from_environment()) return *chosen;
  const auto simulator = simulator_socket();
  const bool is_cabinet = hal::may_exist(socket) || hal::may_exist(config);
  return !is_cabinet && is_private(simulator.parent_path()) && hal::may_exist(simulator) ? simulator : socket;
}

}  // namespace sterild::paths
