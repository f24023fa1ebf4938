#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "hal/file_descriptor.hpp"

namespace sterild::gateway {

// One end of a TCP connection.
struct Address {
  std::string ip;  // as inet_ntop() writes it; an IPv4 address is never in IPv6's form
  std::uint16_t port = 0;

  [[nodiscard]] bool is_loopback() const { return ip.starts_with("127.") || ip == "::1"; }
  [[nodiscard]] bool is_any() const { return ip == "0.0.0.0" || ip == "::"; }
  // The address as a link has it, without the port.
  [[nodiscard]] std::string host() const;
  [[nodiscard]] std::string text() const { return host() + ":" + std::to_string(port); }
};

// Reads "0.0.0.0:8080", "[::]:8080" or "localhost:8080". Throws std::invalid_argument.
[[nodiscard]] Address parse_address(std::string_view text);

// "name:8080" without its port, and "[::1]:8080" likewise.
[[nodiscard]] std::string_view without_port(std::string_view authority);

// A socket that listens without blocking. Throws hal::Error.
[[nodiscard]] hal::FileDescriptor listen_on(const Address& address);

// These are empty for a socket that has failed.
[[nodiscard]] Address own_address(int socket);
[[nodiscard]] Address peer_address(int socket);

// In lower case, and without a domain.
[[nodiscard]] std::string short_host_name();

}  // namespace sterild::gateway
