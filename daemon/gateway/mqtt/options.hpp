#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "daemon/settings/field.hpp"

namespace sterild::gateway::mqtt {

// The `mqtt` part of the gateway's settings.
struct Options {
  std::string host;
  std::uint16_t port = 0;
  std::optional<std::string> username;
  std::optional<std::string> password_file;
  std::optional<std::string> ca_file;      // with it, the gateway speaks only TLS
  std::optional<std::string> certificate;  // the gateway's own, with its key
  std::optional<std::string> key;
  std::optional<std::string> topic;
  bool commands = false;
  bool home_assistant = false;
  std::string discovery_prefix = "homeassistant";
  std::string birth_topic = "homeassistant/status";

  // The host and port, for messages.
  [[nodiscard]] std::string broker() const;
  // What the topics of that cabinet begin with.
  [[nodiscard]] std::string topic_of(const std::string& cabinet_id) const {
    return topic.value_or("sterild/" + cabinet_id);
  }
};

[[nodiscard]] Options read_options(const settings::Field& field);

}  // namespace sterild::gateway::mqtt
