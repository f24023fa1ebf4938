#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>

#include "daemon/gateway/address.hpp"
#include "daemon/loop/event_loop.hpp"
#include "daemon/protocol/messages.hpp"

namespace sterild::gateway {

enum class HttpStatus : std::uint16_t {
  ok = 200,
  no_content = 204,
  moved = 301,
  see_other = 303,
  bad_request = 400,
  unauthorised = 401,
  forbidden = 403,
  not_found = 404,
  wrong_method = 405,
  too_large = 413,
  wrong_type = 415,
  too_many_attempts = 429,
  head_too_large = 431,
  unavailable = 503,
};

// Headers, cookies or a link's parameters, by name.
struct NamedTexts {
  std::multimap<std::string, std::string> all;

  [[nodiscard]] std::optional<std::string> operator[](const std::string& name) const {
    const auto found = all.find(name);
    return found != all.end() ? std::optional{found->second} : std::nullopt;
  }
};

struct HttpRequest {
  std::string method;
  std::string path;
  NamedTexts headers;  // whose names are in lower case
  NamedTexts query;
  std::string body;
  Address peer;
  Address own;
  Instant arrived_at;  // at this machine, however much later it was read; in doubt, an earlier time
};

struct HttpResponse {
  HttpStatus status = HttpStatus::ok;
  std::string type;
  std::string body;
  std::map<std::string, std::string> headers;  // these replace any of the usual ones
  std::optional<Refused> refused;              // what the body says, for a browser to be told in words
};

// Every refusal has the form of a JSON-RPC error, whatever was asked for.
[[nodiscard]] inline HttpResponse refusal(HttpStatus status, const Refused& refused, const json::Value& id = {}) {
  return {status, "application/json", protocol::error_line(id, refused) + '\n', {}, refused};
}

// One request, which is answered now or later. Once its client has gone, answering does nothing.
class Exchange : public Interface {
 public:
  [[nodiscard]] virtual const HttpRequest& request() const = 0;

  virtual void respond(HttpResponse response) = 0;

  // Responds with a body that write() adds to. `on_drained` is called whenever all of it so far has been sent.
  virtual void begin(HttpResponse response, Task on_drained) = 0;
  virtual void write(std::string_view bytes) = 0;
  // A body that is not whole ends so that the client can tell.
  virtual void end(bool is_whole) = 0;

  [[nodiscard]] virtual std::size_t unsent() const = 0;
  [[nodiscard]] virtual bool is_open() const = 0;
};

}  // namespace sterild::gateway
