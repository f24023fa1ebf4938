#include "daemon/gateway/connections.hpp"

#include <fmt/core.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <sys/socket.h>

#include <algorithm>
#include <map>

#include "daemon/protocol/messages.hpp"

namespace sterild::gateway {
namespace {

// The kernel dates bytes by its own tick, which is 10 ms at most.
constexpr Duration kernel_tick = 10ms;

// If the kernel does not say, the bytes count as old.
Duration age_of_last_bytes(int socket) {
  tcp_info info{};
  socklen_t size = sizeof info;
  return ::getsockopt(socket, IPPROTO_TCP, TCP_INFO, &info, &size) == 0 ? Duration{1ms * info.tcpi_last_data_recv} : 1h;
}

}  // namespace

// One timer serves both to notice a stall and to look for late requests.
Connections::Connections(EventLoop& loop, bool is_tls)
    : loop_{loop}, is_tls_{is_tls}, ran_at_{loop.now()}, timer_{loop.timer([this] {
        note_running();
        drop_the_late();
        timer_->set(loop_.now() + pulse_period);
      })} {
  timer_->set(ran_at_);
}

Connections::Connection& Connections::add(int socket) {
  // Left to itself, the kernel would keep megabytes for a client that does not read.
  const int buffer_size = 32 * 1024;
  ::setsockopt(socket, SOL_SOCKET, SO_SNDBUF, &buffer_size, sizeof buffer_size);
  make_room();
  return all_.emplace_back(Connection{socket, peer_address(socket), loop_.now()});
}

void Connections::remove(const Connection& connection) {
  all_.remove_if([&](const Connection& each) { return &each == &connection; });
}

void Connections::await_next_request(Connection& connection) {
  connection.answer_size = 0;
  if (connection.stage == Stage::dropped) return;
  connection.since = loop_.now();
  connection.stage = Stage::receiving;
  connection.is_between_requests = true;
}

bool Connections::hold_answer(Connection& connection, std::size_t size) const {
  auto held = size;
  for (const auto& each : all_) held += each.answer_size;
  const bool has_room = size <= short_answer || held <= most_unread_bytes;
  if (has_room) connection.answer_size = size;
  return has_room;
}

Instant Connections::date_request(Connection& connection) {
  note_running();
  connection.read_at = loop_.now();
  const auto latest = loop_.now() - age_of_last_bytes(connection.socket);
  const bool came_in_stall = latest > stall_began_at_ && latest < stall_ended_at_ + kernel_tick;
  return std::min(came_in_stall ? stall_began_at_ : latest, connection.unread_since);
}

void Connections::note_early_bytes(Connection& connection, Instant request_arrived_at) const {
  if (loop_.now() - age_of_last_bytes(connection.socket) > connection.read_at + 2 * kernel_tick)
    connection.unread_since = std::min(connection.unread_since, request_arrived_at);
}

void Connections::note_running() {
  const auto before = std::exchange(ran_at_, loop_.now());
  if (ran_at_ - before <= 2 * pulse_period) return;
  stall_began_at_ = before;
  stall_ended_at_ = ran_at_;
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

// After a stall, a request may be waiting whole, so it gets its time anew.
void Connections::drop_the_late() {
  for (auto& connection : all_) {
    if (connection.stage == Stage::receiving &&
        loop_.now() >= std::max(connection.since, stall_ended_at_) + request_time)
      drop(connection, "408 Request Timeout", fmt::format("a request must arrive within {} s", request_time / 1s));
  }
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
