#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <variant>

#include "daemon/protocol/refused.hpp"
#include "daemon/protocol/remote.hpp"

// JSON-RPC 2.0's envelopes. A message is one line, which these functions give and take without its newline.
namespace sterild::protocol {

struct Request {
  std::optional<json::Value> id;  // nullopt for a notification, which gets no answer
  std::string method;
  json::Value params;
  std::optional<Voucher> by;
};

// Parses text from a client, within limits. Throws Refused.
[[nodiscard]] json::Value parse_message(std::string_view text);
// Throws Refused if the value is not a request.
[[nodiscard]] Request request_in(const json::Value& message);
// The id that an error about `message` must carry. The id is null if none can be made out.
[[nodiscard]] json::Value id_in(const json::Value& message);

[[nodiscard]] std::string request_line(const Request& request);
[[nodiscard]] std::string result_line(const json::Value& id, const json::Value& result);
// With a null id, the error answers no request in particular.
[[nodiscard]] std::string error_line(const json::Value& id, const Refused& refused);

// What the daemon sends: a result, an error or a notification.
using Incoming = std::variant<json::Value, Refused, Request>;
// Throws std::invalid_argument.
[[nodiscard]] Incoming parse_incoming(std::string_view line);

}  // namespace sterild::protocol
