#include "daemon/api/subscribers.hpp"

#include "daemon/api/public_status.hpp"

namespace sterild {

Subscribers::Subscribers(EventLoop& loop) : loop_{loop}, next_{loop.timer([this] { send_latest(); })} {}

void Subscribers::add(const std::shared_ptr<Peer>& peer) {
  forget_those_gone();
  peers_.insert(peer);
  peer->keep_open();
}

void Subscribers::tell(const Status& status) {
  const bool ends_cycle = latest_.under_way() && !status.under_way();
  latest_ = status;
  const auto allowed_at = rested_at_ - (longest_flurry - 1) * period;
  ends_cycle || allowed_at <= loop_.now() ? send_latest() : next_->set(allowed_at);
}

void Subscribers::send_latest() {
  next_->set(never);
  forget_those_gone();
  if (peers_.empty()) return;
  rested_at_ = std::min(std::max(rested_at_, loop_.now()) + period, loop_.now() + longest_flurry * period);
  const auto line = protocol::request_line(
      {.method = std::string{protocol::methods::status.name}, .params = json::write(public_status(latest_))});
  for (const auto& peer : peers_) peer.lock()->send(line);
}

void Subscribers::forget_those_gone() {
  std::erase_if(peers_, [](const auto& peer) { return peer.expired(); });
}

}  // namespace sterild
