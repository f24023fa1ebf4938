#include "daemon/api/call.hpp"

#include <fmt/core.h>

#include <utility>

namespace sterild::rpc {

UntypedCall::UntypedCall(std::shared_ptr<Peer> peer, OnResult on_result, OnError on_error)
    : ends_{std::make_shared<Ends>(Ends{std::move(peer), std::move(on_result), std::move(on_error)})} {}

Actor UntypedCall::actor() const { return {"socket", peer()->uid(), peer()->is_outdated(), peer().get()}; }

Refused bad_parameter(std::string_view name, std::string_view why) {
  return {refusals::invalid_params, fmt::format("{}: {}", name, why)};
}

}  // namespace sterild::rpc
