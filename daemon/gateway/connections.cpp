#include "daemon/gateway/connections.hpp"

#include <fmt/core.h>
#include <sys/socket.h>

#include <algorithm>
#include <map>

#include "daemon/protocol/messages.hpp"

namespace sterild::gateway {

Connections::Connections(EventLoop& loop, bool is_tls)
    : loop_{loop}, is_tls_{is_tls}, timer_{loop.timer([this] { drop_the_late(); })} {}

Connections::Connection& Connections::add(int socket) {
  // Left to itself, the kernel would keep megabytes for a client that does not read.
  const int buffer_size = 32 * 1024;
  ::setsockopt(socket, SOL_SOCKET, SO_SNDBUF, &buffer_size, sizeof buffer_size);
  make_room();
  auto& connection = all_.emplace_back(Connection{socket, peer_address(socket), loop_.now()});
  drop_the_late();
  return connection;
}

void Connections::remove(const Connection& connection) {
  all_.remove_if([&](const Connection& each) { return &each == &connection; });
}

void Connections::await_next_request(Connection& connection) {
  if (connection.stage == Stage::dropped) return;
  connection.since = loop_.now();
  connection.stage = Stage::receiving;
  connection.is_between_requests = true;
  drop_the_late();
}

// The address that has the most connections to spare loses its oldest.
void Connections::make_room() {
  if (all_.size() - static_cast<std::size_t>(std::ranges::count(all_, Stage::dropped, &Connection::stage)) < most)
    return;
  std::map<std::string_view, int> held_by;
  std::vector<Connection*> spare;
  for (auto& connection : all_) {
    if (connection.stage == Stage::served || connection.stage == Stage::dropped) continue;
    ++held_by[connection.peer.ip];
    spare.push_back(&connection);
  }
  const auto need = [&](const Connection* each) { return std::pair{-held_by[each->peer.ip], each->since}; };
  if (const auto least = std::ranges::min_element(spare, {}, need); least != spare.end())
    drop(**least, "503 Service Unavailable",
         fmt::format("more than {} connections; the one idle for longest is dropped", most));
}

void Connections::drop_the_late() {
  auto next = never;
  for (auto& connection : all_) {
    if (connection.stage != Stage::receiving) continue;
    if (const auto deadline = connection.since + request_time; deadline > loop_.now()) {
      next = std::min(next, deadline);
    } else {
      drop(connection, "408 Request Timeout", fmt::format("a request must arrive within {} s", request_time / 1s));
    }
  }
  timer_->set(next);
}

// libmicrohttpd can't answer before it has a whole request, so this goes round it. It closes the socket when it finds
// it shut.
void Connections::drop(Connection& connection, std::string_view status, const std::string& why) const {
  if (!is_tls_ && connection.stage == Stage::receiving && !connection.is_between_requests) {
    const auto body = protocol::error_line({}, {refusals::overloaded, why});
    const auto answer = fmt::format(
        "HTTP/1.1 {}\r\nConnection: close\r\nContent-Type: application/json\r\nContent-Length: {}\r\n\r\n{}", status,
        body.size(), body);
    ::send(connection.socket, answer.data(), answer.size(), MSG_DONTWAIT | MSG_NOSIGNAL);
  }
  ::shutdown(connection.socket, SHUT_RDWR);
  connection.stage = Stage::dropped;
}

}  // namespace sterild::gateway
