#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "daemon/gateway/config.hpp"
#include "daemon/loop/log.hpp"

namespace sterild::gateway {

// Serves until `stop_signal` is readable. Throws hal::Error.
void run_gateway(const Config& config, const std::filesystem::path& socket, const std::filesystem::path& state_dir,
                 const hal::FileDescriptor& stop_signal, Log& log);

// Where the gateway that has this state directory serves its page, if one has said.
[[nodiscard]] std::optional<std::string> url_of_running(const std::filesystem::path& state_dir);

// Creates the directory if need be. Root then becomes its owner, so that the service can read what is written there,
// and so that nothing which the service has put there is opened as root. Throws hal::Error.
void enter_state_dir(const std::filesystem::path& state_dir);

}  // namespace sterild::gateway
