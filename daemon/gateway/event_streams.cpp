#include "daemon/gateway/event_streams.hpp"

#include <fmt/core.h>

namespace sterild::gateway {
namespace {

std::vector<Token> readable_tokens(const Tokens& tokens) try {
  return tokens.list();
} catch (const std::runtime_error& /*the gate logs it*/) {
  return {};
}

std::string event_for(const StatusFeed::News& news) {
  const auto* away = std::get_if<StatusFeed::Away>(&news);
  if (away == nullptr) return "data: " + std::get<json::Value>(news).line();
  const auto unknown = json::Value::object(
      {{"state", json::Value{std::string{"unknown"}}}, {"lamp", {}}, {"message", json::Value{away->why}}});
  return "event: away\ndata: " + unknown.line();
}

}  // namespace

EventStreams::EventStreams(EventLoop& loop, const std::filesystem::path& socket, const Tokens& tokens, Log& log)
    : loop_{loop},
      tokens_{tokens},
      feed_{loop, socket, log, [this](const StatusFeed::News& news) { send(news); }},
      timer_{loop.timer([this] { tick(); })} {}

void EventStreams::open(const std::shared_ptr<Exchange>& exchange, const Token& token) {
  if (streams_.size() >= most) end_where([](const Stream& stream) { return !stream.exchange->is_open(); });
  if (streams_.size() >= most) {
    return exchange->respond(refusal(
        HttpStatus::unavailable, {refusals::overloaded, fmt::format("{} streams are open already; close one", most)}));
  }
  if (streams_.empty()) timer_->set(loop_.now() + period);
  // The header keeps a proxy in front from holding events back.
  exchange->begin({.type = "text/event-stream", .headers = {{"X-Accel-Buffering", "no"}}}, {});
  streams_.push_back({exchange, token.hash, loop_.now()});
  feed_.ask();
}

void EventStreams::tick() {
  end_where([tokens = readable_tokens(tokens_)](const Stream& stream) {
    return !stream.exchange->is_open() || std::ranges::count(tokens, stream.token_hash, &Token::hash) == 0;
  });
  if (streams_.empty()) return;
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
  if (streams_.empty()) return;
  const auto event = event_for(news);
  for (const auto& stream : streams_)
    stream.exchange->write(fmt::format("id: {}\n{}\n\n", (loop_.now() - stream.opened_at) / 1ms, event));
}

}  // namespace sterild::gateway
