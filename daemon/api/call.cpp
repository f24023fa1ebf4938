#include "daemon/api/call.hpp"

#include <fmt/core.h>

#include <utility>

namespace sterild::rpc {

UntypedCall::UntypedCall(std::shared_ptr<Peer> peer, std::optional<protocol::Voucher> by, OnResult on_result,
                         OnError on_error)
    : ends_{std::make_shared<Ends>(Ends{std::move(peer), std::move(by), std::move(on_result), std::move(on_error)})} {}

Actor UntypedCall::actor() const {
  Actor actor{.freshness = {.is_in_doubt = peer()->is_outdated()},
              .connection = static_cast<const Tester*>(peer().get()),
              .is_remote = is_remote()};
  const auto& by = ends_->by;
  actor.means = by ? name_of(by->means) : (actor.is_remote ? "remote" : "socket");
  if (by) actor.name = by->name;
  if (!by) actor.uid = peer()->uid();
  return actor;
}

Refused bad_parameter(std::string_view name, std::string_view why) {
  return {refusals::invalid_params, fmt::format("{}: {}", name, why)};
}

}  // namespace sterild::rpc
