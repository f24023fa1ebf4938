#pragma once

#include <string>
#include <string_view>

namespace sterild::gateway {

// A web address from the settings.
struct Url {
  std::string scheme;
  std::string host;       // in lower case, as a Host header has it without its port
  std::string authority;  // with the port, unless that is the scheme's own
  std::string login;      // "USER:PASSWORD@", or empty
  std::string rest;       // the path and the query

  [[nodiscard]] std::string origin() const { return scheme + "://" + authority; }
  [[nodiscard]] std::string text() const { return scheme + "://" + login + authority + rest; }
};

// Both throw std::invalid_argument. That of parse_url() does not repeat the address, which may hold a secret.
[[nodiscard]] std::string parse_host(std::string_view text);
[[nodiscard]] Url parse_url(std::string_view text);

}  // namespace sterild::gateway
