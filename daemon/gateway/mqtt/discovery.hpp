#pragma once

#include <string>
#include <vector>

namespace sterild::gateway::mqtt {

struct Device {
  std::string id;
  std::string name;
  std::string version;
  std::string topic;
  std::vector<std::string> guards;
  bool takes_commands = false;

  bool operator==(const Device&) const = default;
};

// The payload from which Home Assistant makes a device of the cabinet, with all its entities.
[[nodiscard]] std::string discovery_of(const Device& device);

}  // namespace sterild::gateway::mqtt
