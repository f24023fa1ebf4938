#include "daemon/gateway/address.hpp"

#include <fmt/core.h>
#include <netdb.h>
#include <netinet/in.h>
#include <sys/socket.h>
#include <sys/utsname.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <memory>

#include "daemon/values/quoting.hpp"
#include "hal/error.hpp"

namespace sterild::gateway {
namespace {

using Resolved = std::unique_ptr<addrinfo, decltype(&::freeaddrinfo)>;

// Null unless the address is numeric. No name server is asked.
Resolved resolve(const Address& address) {
  const addrinfo hints{.ai_flags = AI_NUMERICHOST | AI_NUMERICSERV, .ai_socktype = SOCK_STREAM};
  addrinfo* found = nullptr;
  const int error = ::getaddrinfo(address.ip.c_str(), std::to_string(address.port).c_str(), &hints, &found);
  return {error == 0 ? found : nullptr, &::freeaddrinfo};
}

Address address_in(const sockaddr* raw, socklen_t size) {
  std::array<char, NI_MAXHOST> ip{};
  std::array<char, NI_MAXSERV> port{};
  if (::getnameinfo(raw, size, ip.data(), NI_MAXHOST, port.data(), NI_MAXSERV, NI_NUMERICHOST | NI_NUMERICSERV) != 0)
    return {};
  std::string_view text = ip.data();
  if (constexpr std::string_view mapped = "::ffff:"; text.starts_with(mapped)) text.remove_prefix(mapped.size());
  return {std::string{text}, static_cast<std::uint16_t>(std::strtoul(port.data(), nullptr, 10))};
}

Address address_by(int (*ask)(int, sockaddr*, socklen_t*), int socket) {
  sockaddr_storage storage{};
  socklen_t size = sizeof storage;
  auto* raw = reinterpret_cast<sockaddr*>(&storage);
  return ask(socket, raw, &size) == 0 ? address_in(raw, size) : Address{};
}

}  // namespace

std::string Address::host() const {
  return ip.find(':') == std::string::npos ? ip : "[" + ip.substr(0, ip.find('%')) + "]";
}

std::string_view without_port(std::string_view authority) {
  return authority.ends_with(']') ? authority : authority.substr(0, authority.rfind(':'));
}

Address parse_address(std::string_view text) {
  auto host = without_port(text);
  const auto digits = text.substr(std::min(host.size() + 1, text.size()));
  const bool has_brackets = host.starts_with('[') && host.ends_with(']');
  if (has_brackets) host = host.substr(1, host.size() - 2);
  Address address{host == "localhost" ? "127.0.0.1" : std::string{host}};
  const auto [end, error] = std::from_chars(digits.begin(), digits.end(), address.port);
  const auto found = resolve(address);
  // The resolver would take "0" and "10.1" for addresses, too.
  const bool is_whole = has_brackets || std::ranges::count(address.ip, '.') == 3;
  if (!found || !is_whole || error != std::errc{} || end != digits.end()) {
    throw std::invalid_argument{fmt::format(
        R"({} is not an address and a port; write 127.0.0.1:8080 for this machine, or 0.0.0.0:8080 or "[::]:8080" for the network)",
        text::quote(text))};
  }
  return address_in(found->ai_addr, found->ai_addrlen);
}

hal::FileDescriptor listen_on(const Address& address) {
  const auto found = resolve(address);
  hal::FileDescriptor socket{::socket(found->ai_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0)};
  const int yes = 1;
  const int no = 0;
  ::setsockopt(socket.get(), SOL_SOCKET, SO_REUSEADDR, &yes, sizeof yes);
  if (found->ai_family == AF_INET6) ::setsockopt(socket.get(), IPPROTO_IPV6, IPV6_V6ONLY, &no, sizeof no);
  if (socket && ::bind(socket.get(), found->ai_addr, found->ai_addrlen) == 0 && ::listen(socket.get(), SOMAXCONN) == 0)
    return socket;
  const int error_number = errno;
  throw hal::failure(error_number, "listen on " + address.text(), "choose another address or port with web.listen");
}

Address own_address(int socket) { return address_by(&::getsockname, socket); }

Address peer_address(int socket) { return address_by(&::getpeername, socket); }

std::string short_host_name() {
  utsname system{};
  ::uname(&system);
  const std::string_view name = &system.nodename[0];
  return text::ascii_lower(name.substr(0, name.find('.')));
}

}  // namespace sterild::gateway
