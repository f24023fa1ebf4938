#include "daemon/api/served_socket.hpp"

#include <fmt/core.h>

#include <utility>

#include "daemon/safety/interlock.hpp"
#include "hal/error.hpp"

namespace sterild {

ServedSocket::ServedSocket(SocketClaim& claim, Instant door_watched_since, const rpc::Dispatcher& dispatcher,
                           AsioLoop& loop, Cabinet& cabinet, Log& log)
    : claim_{claim},
      dispatcher_{dispatcher},
      loop_{loop},
      cabinet_{cabinet},
      log_{log},
      prefix_{claim.kind() == SocketKind::remote ? "remote_" : ""},
      queue_is_outdated_{door_watched_since - claim.listening_since() > safety::Interlock::stall_time},
      timer_{loop.timer([this] { server_ ? keep_in_place() : serve(); })} {
  cabinet.observe([this](const Status& status) {
    if (std::exchange(door_epoch_, *status.freshness.door_epoch) == status.freshness.door_epoch) return;
    queue_is_outdated_ = true;
    if (server_) server_->outdate_requests();
  });
  // After a crash or a stuck relay, the cabinet needs a moment to learn that the chamber is dark. Clients wait in the
  // socket's queue until then, so that none is refused just for being early.
  const auto settling = cabinet.relay_has_just_opened() ? Cabinet::relay_noise_time : cabinet.time_to_settle();
  timer_->set(loop.now() + settling);
}

void ServedSocket::serve() {
  server_.emplace(loop_, claim_.take_listener(), claim_.kind(), std::bind_front(&rpc::Dispatcher::handle, &dispatcher_),
                  std::bind_front(&Cabinet::set_warning, &cabinet_, prefix_ + "descriptors"));
  if (queue_is_outdated_) server_->outdate_requests();
  timer_->set(next_beat(loop_.now(), check_period));
}

void ServedSocket::keep_in_place() {
  timer_->set(next_beat(loop_.now(), check_period));
  if (claim_.is_in_place()) return;
  try {
    claim_.claim();
    server_->listen_on(claim_.take_listener());
    cabinet_.set_warning(prefix_ + "socket", std::nullopt);
    log_.warn(fmt::format("the socket {} had been removed, and is back", claim_.path().string()));
  } catch (const hal::Error& error) {
    cabinet_.set_warning(prefix_ + "socket", fmt::format("the socket {} has been removed, and can't be put back: {}",
                                                         claim_.path().string(), error.what()));
  }
}

}  // namespace sterild
