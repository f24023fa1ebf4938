#include "tests/support/http.hpp"

#include <netinet/in.h>
#include <sys/socket.h>

#include <array>
#include <utility>

#include "daemon/values/quoting.hpp"
#include "hal/error.hpp"

namespace sterild::test {

std::string http_request(const std::string& method, const std::string& path, const std::string& headers,
                         const std::string& body) {
  const auto* host = headers.find("Host:") == std::string::npos ? "Host: localhost\r\n" : "";
  return method + " " + path + " HTTP/1.1\r\n" + host + headers + "Content-Length: " + std::to_string(body.size()) +
         "\r\n\r\n" + body;
}

HttpConnection::HttpConnection(int port)
    : socket_{hal::checked(::socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0), "make a socket")} {
  const timeval limit{.tv_sec = 60};
  ::setsockopt(socket_.get(), SOL_SOCKET, SO_RCVTIMEO, &limit, sizeof limit);
  const sockaddr_in address{AF_INET, htons(static_cast<std::uint16_t>(port)), {htonl(INADDR_LOOPBACK)}};
  if (::connect(socket_.get(), reinterpret_cast<const sockaddr*>(&address), sizeof address) < 0)
    throw hal::failure(errno, "connect");
}

HttpConnection& HttpConnection::send(const std::string& bytes) {
  ::send(socket_.get(), bytes.data(), bytes.size(), MSG_NOSIGNAL);
  return *this;
}

HttpAnswer HttpConnection::read_head() {
  HttpAnswer answer;
  if (const auto first = take_line()) answer.status = std::stoi(first->substr(first->find(' ')));
  for (auto line = take_line(); line && !line->empty(); line = take_line()) {
    const auto colon = line->find(':');
    answer.headers[text::ascii_lower(line->substr(0, colon))] = line->substr(line->find_first_not_of(' ', colon + 1));
  }
  return answer;
}

HttpAnswer HttpConnection::read_answer() {
  auto answer = read_head();
  if (answer.headers.contains("transfer-encoding")) return read_chunks(answer);
  const auto body = take(answer.headers.contains("content-length") ? std::stoul(answer.headers["content-length"]) : 0);
  answer.body = body.value_or("");
  answer.is_whole = body.has_value();
  return answer;
}

HttpAnswer HttpConnection::read_chunks(HttpAnswer answer) {
  auto chunk = take_chunk();
  for (; chunk && !chunk->empty(); chunk = take_chunk()) answer.body += *chunk;
  answer.is_whole = chunk.has_value();
  return answer;
}

std::optional<std::string> HttpConnection::read_event() {
  while (events_.find("\n\n") == std::string::npos) {
    const auto chunk = take_chunk();
    if (!chunk || chunk->empty()) return std::nullopt;
    events_ += *chunk;
  }
  auto event = events_.substr(0, events_.find("\n\n"));
  events_.erase(0, event.size() + 2);
  return event;
}

bool HttpConnection::receive() {
  std::array<char, 16384> buffer{};
  const auto count = ::recv(socket_.get(), buffer.data(), buffer.size(), 0);
  if (count > 0) input_.append(buffer.data(), static_cast<std::size_t>(count));
  return count > 0;
}

std::optional<std::string> HttpConnection::take(std::size_t count) {
  while (input_.size() < count) {
    if (!receive()) return std::nullopt;
  }
  return std::exchange(input_, input_.substr(count)).substr(0, count);
}

std::optional<std::string> HttpConnection::take_line() {
  while (input_.find("\r\n") == std::string::npos) {
    if (!receive()) return std::nullopt;
  }
  auto line = take(input_.find("\r\n"));
  take(2);
  return line;
}

std::optional<std::string> HttpConnection::take_chunk() {
  const auto size = take_line();
  auto chunk = size ? take(std::stoul(*size, nullptr, 16)) : std::nullopt;
  return chunk && take_line() ? chunk : std::nullopt;
}

}  // namespace sterild::test
