#pragma once

#include <map>
#include <optional>
#include <string>

#include "hal/file_descriptor.hpp"

namespace sterild::test {

struct HttpAnswer {
  int status = 0;                              // 0 if the server hung up first
  std::map<std::string, std::string> headers;  // whose names are in lower case
  std::string body;
  bool is_whole = false;
};

// Each line of `headers` ends in CR LF. A Host is added unless they have one.
[[nodiscard]] std::string http_request(const std::string& method, const std::string& path,
                                       const std::string& headers = "", const std::string& body = "");

// A connection to a port on loopback, which can also misbehave. A read that waits for a minute counts as a hang-up.
class HttpConnection {
 public:
  explicit HttpConnection(int port);

  HttpConnection& send(const std::string& bytes);
  HttpAnswer read_head();
  HttpAnswer read_answer();
  // The body that follows read_head(), if it comes in chunks.
  HttpAnswer read_chunks(HttpAnswer answer = {});
  // The next server-sent event, after the head; nullopt once the stream has ended.
  std::optional<std::string> read_event();

 private:
  bool receive();
  std::optional<std::string> take(std::size_t count);
  std::optional<std::string> take_line();
  // Empty at the proper end of the body.
  std::optional<std::string> take_chunk();

  hal::FileDescriptor socket_;
  std::string input_;
  std::string events_;
};

}  // namespace sterild::test
