#include "daemon/gateway/mqtt/session.hpp"

#include <fcntl.h>
#include <mosquitto.h>

#include <utility>

#include "daemon/values/quoting.hpp"

namespace sterild::gateway::mqtt {

Session::Session(std::shared_ptr<Handle> handle, EventLoop& loop, Log& log, Task on_admitted,
                 std::function<void(const std::string&)> on_lost)
    : handle_{std::move(handle)},
      loop_{loop},
      log_{log},
      on_admitted_{std::move(on_admitted)},
      on_lost_{std::move(on_lost)},
      answer_due_{loop.now() + patience},
      socket_{::fcntl(handle_->fd(), F_DUPFD_CLOEXEC, 0)},
      timer_{loop.timer([this] { exchange(); })} {
  if (socket_) watch_ = loop.watch(socket_.get(), [this] { exchange(); });
  if (!socket_) why_lost_ = "the gateway has run out of file descriptors";
  timer_->set(loop.now());
}

void Session::publish(const Message& message, std::function<void(bool)> on_answer) {
  send([&] { return handle_->publish(message); },
       {"write to " + text::escaped(message.topic), message.topic.size() + message.payload.size(),
        std::move(on_answer)});
}

void Session::subscribe(const std::string& filter, std::function<void(const Message&)> on_message) {
  subscriptions_.emplace_back(filter, std::move(on_message));
  send([&] { return handle_->subscribe(filter); }, {"read " + text::escaped(filter)});
}

void Session::probe(Task on_answer) {
  send([&] { return handle_->probe(); },
       {.on_answer = [tell = std::move(on_answer)](bool /*is_accepted*/) { tell(); }});
}

std::size_t Session::backlog() const {
  std::size_t size = 0;
  for (const auto& [id, awaited] : awaited_) size += awaited.size;
  return size;
}

void Session::send(const std::function<Handle::PacketId()>& request, Awaited awaited) {
  try {
    if (!why_lost_) awaited_[request()] = std::move(awaited);
  } catch (const Lost& lost) {
    why_lost_ = lost.what();
  }
  answer_due_ = std::min(answer_due_, loop_.now() + patience);
  plan();
}

void Session::exchange() {
  try {
    if (why_lost_) throw Lost{*why_lost_};
    for (const auto& news : handle_->exchange()) std::visit([this](const auto& each) { take(each); }, news);
    if (loop_.now() >= answer_due_) throw Lost{"it does not answer"};
  } catch (const Lost& lost) {
    return std::exchange(on_lost_, {})(lost.what());
  }
  plan();
}

void Session::take(Handle::Admitted /*admitted*/) {
  if (!on_admitted_) return;
  answer_due_ = never;
  std::exchange(on_admitted_, {})();
}

void Session::take(const Handle::Answer& answer) {
  const auto entry = awaited_.extract(answer.to);
  if (entry.empty()) return;
  answer_due_ = awaited_.empty() ? never : loop_.now() + patience;
  const auto& [act, size, on_answer] = entry.mapped();
  if (answer.refusal) {
    refused_.try_emplace(act, log_).first->second.report(
        "the broker does not let the gateway " + act + " (" + *answer.refusal +
        (answer.refusal->ends_with("too large") ? "); raise its limit on a message's size"
                                                : "); check its access list"));
  } else if (const auto mended = refused_.extract(act)) {
    mended.mapped().report_recovery("the broker now lets the gateway " + act);
  }
  if (on_answer) on_answer(!answer.refusal);
}

void Session::take(const Message& message) {
  for (const auto& [filter, on_message] : subscriptions_) {
    bool matches = false;
    ::mosquitto_topic_matches_sub(filter.c_str(), message.topic.c_str(), &matches);
    if (matches) return on_message(message);
  }
}

// The loop watches only for input, so output that did not fit into the socket is tried again shortly.
void Session::plan() {
  Duration wait = Handle::keep_alive / 10;
  if (handle_->has_output()) wait = 10ms;
  if (why_lost_) wait = 0s;
  if (loop_.now() < planned_for_ && planned_for_ <= loop_.now() + wait) return;
  planned_for_ = loop_.now() + wait;
  timer_->set(planned_for_);
}

}  // namespace sterild::gateway::mqtt
