#pragma once

#include <optional>
#include <string>
#include <vector>

#include "daemon/gateway/address.hpp"
#include "daemon/gateway/mqtt/options.hpp"
#include "daemon/gateway/notify/target.hpp"
#include "daemon/gateway/url.hpp"

namespace sterild::gateway {

constexpr const char* default_config = "/etc/sterild/gateway.yaml";
constexpr const char* default_state_dir = "/var/lib/sterild-gateway";

// The files' contents, in PEM.
struct Tls {
  std::string certificate;
  std::string key;
};

struct WebConfig {
  Address listen{"127.0.0.1", 8080};
  std::vector<std::string> hosts;  // in lower case
  std::optional<Tls> tls;
  std::optional<Url> public_url;  // its path has no final slash

  // Where a browser finds the page, with no final slash.
  [[nodiscard]] std::string url() const;
};

struct Config {
  std::optional<WebConfig> web = WebConfig{};  // a file with only `mqtt` has none
  std::optional<mqtt::Options> mqtt;
  std::vector<notify::Target> notify;

  // The page's address, if another machine can open it.
  [[nodiscard]] std::optional<std::string> page() const {
    const bool is_reachable = web && (web->public_url || !web->listen.is_loopback());
    return is_reachable ? std::optional{web->url() + '/'} : std::nullopt;
  }
};

struct LoadedConfig : Config {  // whose settings mean nothing if there is an error
  std::vector<std::string> errors;
  std::vector<std::string> warnings;
};

// With no file named, the default one may be missing.
[[nodiscard]] LoadedConfig load_config(const std::optional<std::string>& file);

}  // namespace sterild::gateway
