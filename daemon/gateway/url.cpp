#include "daemon/gateway/url.hpp"

#include <algorithm>
#include <charconv>
#include <stdexcept>

#include "daemon/gateway/address.hpp"
#include "daemon/values/quoting.hpp"

namespace sterild::gateway {

std::string parse_host(std::string_view text) {
  auto host = text::ascii_lower(text);
  const bool is_ipv6 = host.starts_with('[') && host.ends_with(']');
  const auto* letters = is_ipv6 ? "[]:0123456789abcdef" : "abcdefghijklmnopqrstuvwxyz0123456789.-_";
  if (host.ends_with('.')) host.pop_back();
  if (!host.empty() && !host.ends_with('.') && host.find_first_not_of(letters) == std::string::npos) return host;
  throw std::invalid_argument{text::quote(text) +
                              " is not a host; write only its name or address, with no http://, port or *"};
}

Url parse_url(std::string_view text) {
  text = text::trimmed(text);
  Url url{.scheme = text::ascii_lower(text.substr(0, text.find("://")))};
  if ((url.scheme != "http" && url.scheme != "https") || text.size() == url.scheme.size())
    throw std::invalid_argument{"must begin with https:// or http://"};
  if (std::ranges::any_of(text, [](unsigned char byte) { return byte <= ' ' || byte > '~' || byte == '#'; }))
    throw std::invalid_argument{"may have no space, #, or letter outside ASCII; write such a one with %, as in %20"};
  text.remove_prefix(url.scheme.size() + 3);
  auto authority = text.substr(0, text.find_first_of("/?"));
  url.rest = text.substr(authority.size());
  url.login = authority.substr(0, authority.rfind('@') + 1);
  authority.remove_prefix(url.login.size());

  const auto host = without_port(authority);
  const auto digits = authority.substr(std::min(host.size() + 1, authority.size()));
  const std::uint16_t usual_port = url.scheme == "https" ? 443 : 80;
  auto port = usual_port;
  if (const auto [end, error] = std::from_chars(digits.begin(), digits.end(), port);
      end != digits.end() || (!digits.empty() && (error != std::errc{} || port == 0)))
    throw std::invalid_argument{"has no port from 1 to 65535 after its colon"};
  url.host = parse_host(host);
  url.authority = url.host + (port == usual_port ? "" : ':' + std::to_string(port));
  return url;
}

}  // namespace sterild::gateway
