#include "daemon/protocol/messages.hpp"

#include "daemon/values/json_fields.hpp"

namespace sterild::protocol {
namespace {

using json::Value;

struct ErrorData {
  std::string reason;
  void each_field(json::Fields& field) { field.if_set("reason", reason); }
};
struct Error {
  std::int64_t code = 0;
  std::string message;
  Value data;  // JSON-RPC allows any value here
  void each_field(json::Fields& field) {
    field("code", code);
    field("message", message);
    field("data", data);
  }
};

std::string envelope(const std::optional<Value>& id, const Value::Members& content) {
  Value::Members members{{"jsonrpc", Value{std::string{"2.0"}}}};
  if (id) members.emplace_back("id", *id);
  members.insert(members.end(), content.begin(), content.end());
  return Value::object(std::move(members)).line();
}

bool is_id(const Value& id) { return id.text() || id.number() || id.is_null(); }

bool is_json_rpc(const Value& message) { return message.member("jsonrpc").value_or(Value{}).text() == "2.0"; }

std::optional<Voucher> voucher_in(const Value& message) try {
  auto voucher = json::read<std::optional<Voucher>>(message.member("by").value_or(Value{}));
  if (voucher) check_vouched_name(voucher->name);
  return voucher;
} catch (const std::invalid_argument& wrong) {
  throw Refused{refusals::invalid_request, std::string{R"("by": )"} + wrong.what()};
}

}  // namespace

Value parse_message(std::string_view text) try {
  return Value::parse(text, json::Limits{});
} catch (const json::OverLimit& excess) {
  throw Refused{refusals::invalid_request, excess.what()};
} catch (const std::invalid_argument& wrong) {
  throw Refused{refusals::parse_error, wrong.what()};
}

Request request_in(const Value& message) {
  const auto require = [](bool holds, const char* otherwise) {
    if (!holds) throw Refused{refusals::invalid_request, otherwise};
  };
  const auto id = message.member("id");
  const auto method = message.member("method").value_or(Value{}).text();
  const auto params = message.member("params").value_or(Value::object({}));
  require(message.is_object(), "a request must be an object");
  require(is_json_rpc(message), R"(a request needs "jsonrpc":"2.0")");
  require(method.has_value(), R"(a request needs a "method" that is a string)");
  require(!id || is_id(*id), R"("id" must be a string, a number or null)");
  require(params.is_object() || params.is_array(), R"("params" must be an object)");
  return {id, *method, params, voucher_in(message)};
}

Value id_in(const Value& message) {
  const auto id = message.member("id");
  return id && is_id(*id) ? *id : Value{};
}

std::string request_line(const Request& request) {
  Value::Members content{{"method", Value{request.method}}, {"params", request.params}};
  if (request.by) content.emplace_back("by", json::write(*request.by));
  return envelope(request.id, content);
}

std::string result_line(const Value& id, const Value& result) { return envelope(id, {{"result", result}}); }

std::string error_line(const Value& id, const Refused& refused) {
  const Error error{refused.code().number, refused.what(), json::write(ErrorData{std::string{refused.code().name}})};
  return envelope(id, {{"error", json::write(error)}});
}

Incoming parse_incoming(std::string_view line) try {
  const auto message = Value::parse(line);
  if (!is_json_rpc(message)) throw std::invalid_argument{"not JSON-RPC"};
  if (const auto result = message.member("result")) return *result;
  if (const auto member = message.member("error")) {
    const auto error = json::read<Error>(*member);
    const auto data = error.data.is_object() ? json::read<ErrorData>(error.data) : ErrorData{};
    return Refused{{static_cast<int>(error.code), data.reason}, error.message};
  }
  return request_in(message);
} catch (const Refused& malformed) {
  throw std::invalid_argument{malformed.what()};
}

}  // namespace sterild::protocol
