#include "daemon/sterilctl/client.hpp"

#include <fmt/core.h>
#include <sys/socket.h>

#include <array>
#include <utility>

#include "daemon/protocol/refused.hpp"
#include "daemon/protocol/unix_socket.hpp"
#include "daemon/sterilctl/failure.hpp"
#include "hal/error.hpp"
#include "hal/wakeup.hpp"

namespace sterild::cli {
namespace {

Instant now() { return std::chrono::steady_clock::now(); }

Failure refusal(const Json& error) {
  const auto code = error.value("code", 0);
  const bool misused = code == refusals::invalid_params.number || code == refusals::invalid_request.number;
  return {misused ? Exit::usage : Exit::refused, error.value("message", "refused")};
}

}  // namespace

Client::Client(std::filesystem::path socket) : path_{std::move(socket)}, socket_{unix_socket()} {
  const timeval limit{.tv_sec = usual_patience / 1s};
  ::setsockopt(socket_.get(), SOL_SOCKET, SO_SNDTIMEO, &limit, sizeof limit);  // also bounds connect()
  const int error_number = connect_to(socket_, path_);
  if (error_number == 0) return;
  const auto* remedy = error_number == EACCES ? "join the group that owns the socket, or use sudo"
                                              : "is it running? For a simulated cabinet, start `sterild --simulate`";
  throw Failure{Exit::unreachable, hal::failure(error_number, "reach sterild at " + path_.string(), remedy).what()};
}

Json Client::call(const std::string& method, const Json& params, Duration patience) {
  const auto line = to_line({{"jsonrpc", "2.0"}, {"id", ++last_id_}, {"method", method}, {"params", params}}) + '\n';
  // If this fails, what the daemon said before it hung up, or its silence, tells more than errno would.
  ::send(socket_.get(), line.data(), line.size(), MSG_NOSIGNAL);

  const auto deadline = now() + patience;
  while (auto message = receive(deadline)) {
    if (message->contains("error")) throw refusal((*message)["error"]);
    if (message->contains("result")) return std::move((*message)["result"]);
    statuses_.push_back(std::move((*message)["params"]));
  }
  lost("does not answer");
}

std::optional<Json> Client::next_status(int interrupt_fd) {
  while (statuses_.empty()) {
    if (auto message = receive(now() + usual_patience, interrupt_fd)) {
      if (message->contains("error")) lost((*message)["error"].value("message", "sent an error"));
      return std::move((*message)["params"]);
    }
    if (hal::is_readable(interrupt_fd)) return std::nullopt;
    call("status");
  }
  auto status = std::move(statuses_.front());
  statuses_.pop_front();
  return status;
}

std::optional<Json> Client::receive(Instant deadline, int interrupt_fd) {
  auto end = input_.find('\n');
  while (end == std::string::npos) {
    if (!hal::wait_for_input({socket_.get(), interrupt_fd, hal::no_fd}, deadline)[0]) {
      if (now() >= deadline || hal::is_readable(interrupt_fd)) return std::nullopt;
      continue;
    }
    std::array<char, 16384> buffer{};
    const auto count = ::recv(socket_.get(), buffer.data(), buffer.size(), 0);
    if (count <= 0) lost("closed the connection");
    input_.append(buffer.data(), static_cast<std::size_t>(count));
    end = input_.find('\n', input_.size() - static_cast<std::size_t>(count));
  }

  auto message = Json::parse(std::string_view{input_}.substr(0, end), nullptr, false);
  input_.erase(0, end + 1);
  if (!message.is_object() || !message.contains("jsonrpc")) lost("does not speak JSON-RPC");
  return message;
}

void Client::lost(std::string_view how) const {
  throw Failure{Exit::unreachable, fmt::format("the daemon at {} {}", path_.string(), how)};
}

}  // namespace sterild::cli
