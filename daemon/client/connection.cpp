#include "daemon/client/connection.hpp"

#include <fmt/core.h>
#include <sys/socket.h>

#include <array>

#include "daemon/protocol/methods.hpp"
#include "daemon/protocol/unix_socket.hpp"
#include "hal/error.hpp"

namespace sterild::client {

void Connection::open() {
  close();
  input_.clear();
  auto socket = unix_socket();
  const timeval limit{.tv_sec = protocol::usual_patience / 1s};
  ::setsockopt(socket.get(), SOL_SOCKET, SO_SNDTIMEO, &limit, sizeof limit);  // this bounds connect() too
  if (const int error_number = connect_to(socket, path_)) {
    const auto* remedy = error_number == EACCES ? "join the group that owns the socket, or use sudo"
                                                : "is it running? For a simulated cabinet, start `sterild --simulate`";
    throw Unreachable{hal::failure(error_number, "reach sterild at " + path_.string(), remedy).what()};
  }
  socket_ = std::move(socket);
}

void Connection::send(std::string_view method, const json::Value& params) {
  const auto line = protocol::request_line({json::Value{++last_id_}, std::string{method}, params, by_}) + '\n';
  // If sending fails, what the daemon said before it hung up, or its silence, tells more than errno would.
  ::send(socket_.get(), line.data(), line.size(), MSG_NOSIGNAL);
}

std::optional<protocol::Incoming> Connection::receive(Instant deadline, int interrupt_fd) {
  auto end = input_.find('\n');
  while (end == std::string::npos) {
    if (!hal::wait_for_input({socket_.get(), interrupt_fd}, deadline)[0]) {
      if (Instant::clock::now() >= deadline || hal::is_readable(interrupt_fd)) return std::nullopt;
      continue;
    }
    std::array<char, 16384> buffer{};
    const auto count = ::recv(socket_.get(), buffer.data(), buffer.size(), 0);
    if (count <= 0) lose("closed the connection");
    input_.append(buffer.data(), static_cast<std::size_t>(count));
    end = input_.find('\n', input_.size() - static_cast<std::size_t>(count));
  }
  try {
    auto message = protocol::parse_incoming(std::string_view{input_}.substr(0, end));
    input_.erase(0, end + 1);
    return message;
  } catch (const std::invalid_argument& /*wrong*/) {
    lose("does not speak JSON-RPC");
  }
}

void Connection::lose(const std::string& how) {
  close();
  throw Unreachable{fmt::format("the daemon at {} {}", path_.string(), how)};
}

}  // namespace sterild::client
