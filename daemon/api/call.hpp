#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "daemon/api/peer.hpp"
#include "daemon/cabinet/status.hpp"
#include "daemon/protocol/refused.hpp"
#include "daemon/protocol/remote.hpp"
#include "daemon/values/json_fields.hpp"

namespace sterild::rpc {

// A request that is being served. The handler answers once, now or later, or else throws Refused before it returns.
class UntypedCall {
 public:
  using OnResult = std::function<void(const json::Value&)>;
  using OnError = std::function<void(const Refused&)>;

  UntypedCall(std::shared_ptr<Peer> peer, std::optional<protocol::Voucher> by, OnResult on_result, OnError on_error);

  [[nodiscard]] const std::shared_ptr<Peer>& peer() const { return ends_->peer; }
  // A request that is vouched for counts as remote on either socket, in case a gateway has been given the wrong one.
  [[nodiscard]] bool is_remote() const { return peer()->is_remote() || ends_->by; }
  [[nodiscard]] Actor actor() const;

  void succeed(const json::Value& result) const { ends_->on_result(result); }
  void fail(const Refused& refused) const { ends_->on_error(refused); }

 private:
  struct Ends {
    std::shared_ptr<Peer> peer;
    std::optional<protocol::Voucher> by;
    OnResult on_result;
    OnError on_error;
  };

  std::shared_ptr<const Ends> ends_;
};

// A call that can be answered only with its method's type of result.
template <typename Result>
struct Call : UntypedCall {
  void succeed(const Result& result) const { UntypedCall::succeed(json::write(result)); }
};

[[nodiscard]] Refused bad_parameter(std::string_view name, std::string_view why);

// Parses a text parameter with `parse`, and turns its std::invalid_argument into a refusal that names the parameter.
template <typename Parse>
[[nodiscard]] auto parsed(std::string_view name, const std::optional<std::string>& text, Parse parse)
    -> std::optional<decltype(parse(*text))> try {
  return text ? std::optional{parse(*text)} : std::nullopt;
} catch (const std::invalid_argument& wrong) {
  throw bad_parameter(name, wrong.what());
}

}  // namespace sterild::rpc
