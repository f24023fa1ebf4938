#include "daemon/gateway/mqtt/connector.hpp"

#include <fmt/core.h>

#include <utility>

namespace sterild::gateway::mqtt {

Connector::Connector(Options options, EventLoop& loop, Log& log, std::function<void(Session*)> on_session)
    : options_{std::move(options)},
      loop_{loop},
      log_{log},
      on_session_{std::move(on_session)},
      retry_{loop.timer([this] { dial(); })},
      settled_{loop.timer([this] {
        back_off_.reset();
        const auto news = "connected to the broker at " + options_.broker();
        failures_.any() ? failures_.report_recovery(news) : log_.info(news);
      })},
      worker_{loop.worker("dialler")} {}

void Connector::dial_as(std::string client_id, Message will) {
  client_id_ = std::move(client_id);
  will_ = std::move(will);
  hang_up();
  retry_->set(loop_.now());
}

// Looking the name up and connecting may each take minutes, so a worker does them.
void Connector::dial() {
  if (std::exchange(is_dialling_, true)) return;
  worker_->run([this, options = options_, client_id = client_id_, will = will_]() -> Task {
    std::shared_ptr<Handle> handle;
    std::string why_not;
    try {
      handle = std::make_shared<Handle>(options, client_id, will);
    } catch (const Lost& lost) {
      why_not = lost.what();
    }
    return [this, client_id, handle, why_not] {
      is_dialling_ = false;
      if (client_id != client_id_) return dial();
      handle ? begin(handle) : lose(why_not);
    };
  });
}

void Connector::begin(std::shared_ptr<Handle> handle) {
  retry_->set(never);
  const auto on_admitted = [this] {
    settled_->set(loop_.now() + settling_time);
    on_session_(&*session_);
  };
  session_.emplace(std::move(handle), loop_, log_, on_admitted, std::bind_front(&Connector::lose, this));
}

void Connector::hang_up() {
  settled_->set(never);
  on_session_(nullptr);
  session_.reset();
}

void Connector::lose(const std::string& why) {
  failures_.report(fmt::format("cannot use the broker at {}: {}; the records wait, and the gateway keeps trying",
                               options_.broker(), why));
  hang_up();
  retry_->set(loop_.now() + back_off_.next());
}

}  // namespace sterild::gateway::mqtt
