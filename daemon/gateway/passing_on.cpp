#include "daemon/gateway/passing_on.hpp"

namespace sterild::gateway {

protocol::Request single_request_in(const json::Value& message) {
  if (message.is_array()) throw Refused{refusals::invalid_request, "send one request at a time, and no batch"};
  return protocol::request_in(message);
}

std::optional<Refused> why_not_passed_on(const std::string& method, const std::string& instead_of_subscribe) {
  if (protocol::reach_of(method) == protocol::Reach::none) return protocol::out_of_reach(method);
  if (method == protocol::methods::subscribe.name)
    return Refused{refusals::not_allowed, instead_of_subscribe + " to follow the status"};
  return std::nullopt;
}

json::Value with_epoch(const json::Value& params, const cycle::Freshness& freshness) {
  constexpr std::int64_t of_no_daemon = -1;
  const auto epoch = freshness.is_in_doubt ? of_no_daemon : freshness.epoch;
  if (!epoch || !params.items().empty() || !params.member("epoch").value_or(json::Value{}).is_null()) return params;
  auto members = params.members();
  std::erase_if(members, [](const auto& member) { return member.first == "epoch"; });
  members.emplace_back("epoch", json::Value{*epoch});
  return json::Value::object(std::move(members));
}

json::Value call_for(const protocol::Request& request, client::Client& client) {
  const bool may_hold_a_button = protocol::reach_of(request.method) == protocol::Reach::simulates;
  return client.call(request.method, request.params,
                     may_hold_a_button ? protocol::methods::sim_press.patience : protocol::usual_patience);
}

}  // namespace sterild::gateway
