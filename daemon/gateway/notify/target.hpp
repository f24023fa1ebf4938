#pragma once

#include "daemon/cycle/set.hpp"
#include "daemon/gateway/url.hpp"
#include "daemon/settings/field.hpp"
#include "daemon/values/word.hpp"

namespace sterild::gateway::notify {

enum class When : std::uint8_t { done, unfinished, fault, warning };
constexpr std::string_view name_of(When when) { return nth_word(when, {"done", "unfinished", "fault", "warning"}); }

// An item of the setting `notify`.
struct Target {
  static constexpr std::size_t most = 6;  // each has a connection to the daemon

  std::string name;  // for people; it leaves out the address's path, which may be its only secret
  bool is_ntfy = false;
  Url url;                                 // of an ntfy server, without the topic
  std::string topic;                       // of ntfy
  std::optional<std::string> secret_file;  // with ntfy's token, or the webhook's secret
  cycle::Set<When> when;
};

[[nodiscard]] std::vector<Target> read_targets(const settings::Field& field);

// Both throw hal::Error. The first gives the secret's bytes.
[[nodiscard]] std::string read_webhook_secret(const std::string& file);
[[nodiscard]] std::string read_ntfy_token(const std::string& file);

}  // namespace sterild::gateway::notify
