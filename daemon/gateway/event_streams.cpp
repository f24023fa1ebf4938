#include "daemon/gateway/event_streams.hpp"

#include <fmt/core.h>

namespace sterild::gateway {
namespace {

std::string event_for(const StatusFeed::News& news) {
  const auto* away = std::get_if<StatusFeed::Away>(&news);
  if (away == nullptr) return "data: " + std::get<json::Value>(news).line();
  const auto unknown = json::Value::object(
      {{"state", json::Value{std::string{"unknown"}}}, {"lamp", {}}, {"message", json::Value{away->why}}});
  return "event: away\ndata: " + unknown.line();
}

}  // namespace

EventStreams::EventStreams(EventLoop& loop, StatusFeed& feed, const Tokens& tokens)
    : loop_{loop}, feed_{feed}, tokens_{tokens}, timer_{loop.timer([this] { tick(); })} {
  feed.listen(std::bind_front(&EventStreams::send, this));
}

void EventStreams::open(const std::shared_ptr<Exchange>& exchange, const Token& token) {
  if (exchange->request().query["once"]) {
    std::erase_if(waiting_once_, [](const auto& each) { return !each->is_open(); });
    if (waiting_once_.size() >= most) throw Refused{refusals::overloaded, "too many are waiting for the status"};
    if (streams_.empty() && waiting_once_.empty()) timer_->set(loop_.now() + period);
    waiting_once_.push_back(exchange);
    return feed_.ask();
  }
  const auto room = token.role == Role::operate ? most : most - kept_for_operators;
  if (streams_.size() >= room) end_where([](const Stream& stream) { return !stream.exchange->is_open(); });
  if (streams_.size() >= room)
    throw Refused{refusals::overloaded, fmt::format("{} streams are open already; close one", streams_.size())};
  if (streams_.empty()) timer_->set(loop_.now() + period);
  // The header keeps a proxy in front from holding events back.
  exchange->begin({.type = "text/event-stream", .headers = {{"X-Accel-Buffering", "no"}}}, {});
  streams_.push_back({exchange, token.hash, loop_.now()});
  feed_.ask();
}

void EventStreams::tick() {
  end_where([hashes = tokens_.hashes()](const Stream& stream) {
    return !stream.exchange->is_open() || !hashes.contains(stream.token_hash);
  });
  if (streams_.empty() && waiting_once_.empty()) return;
  timer_->set(loop_.now() + period);
  feed_.ask();
}

void EventStreams::end_where(const std::function<bool(const Stream&)>& is_over) {
  std::erase_if(streams_, [&](const Stream& stream) {
    if (!is_over(stream)) return false;
    stream.exchange->end(stream.exchange->unsent() == 0);
    return true;
  });
}

// The id is the stream's age in milliseconds, by which a client can tell an event that was long on its way.
void EventStreams::send(const StatusFeed::News& news) {
  end_where([](const Stream& stream) { return stream.exchange->unsent() > largest_backlog; });
  if (streams_.empty() && waiting_once_.empty()) return;
  const auto event = event_for(news);
  for (const auto& each : std::exchange(waiting_once_, {}))
    each->respond({.type = "text/event-stream", .body = event + "\n\n"});
  for (const auto& stream : streams_)
    stream.exchange->write(fmt::format("id: {}\n{}\n\n", (loop_.now() - stream.opened_at) / 1ms, event));
}

}  // namespace sterild::gateway
