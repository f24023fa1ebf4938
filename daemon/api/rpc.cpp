#include "daemon/api/rpc.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "daemon/values/quoting.hpp"
#include "daemon/values/suggest.hpp"

namespace sterild::rpc {
namespace {

json::Value parse_line(std::string_view line) {
  auto message = protocol::parse_message(line);
  if (const auto size = message.items().size(); message.is_array() && (size == 0 || size > largest_batch))
    throw Refused{refusals::invalid_request, fmt::format("a batch holds 1 to {} requests", largest_batch)};
  return message;
}

}  // namespace

// The requests of one line. They run in order, each once the one before it has been answered.
class Dispatcher::Exchange : public std::enable_shared_from_this<Exchange> {
 public:
  Exchange(const Dispatcher& dispatcher, const json::Value& message, std::shared_ptr<Peer> peer,
           std::function<void()> done)
      : dispatcher_{dispatcher},
        is_batch_{message.is_array()},
        requests_(is_batch_ ? message.items() : std::vector{message}),
        peer_{std::move(peer)},
        done_{std::move(done)} {}

  void advance() {
    if (next_ < requests_.size()) return run(requests_[next_++]);
    if (!responses_.empty()) peer_->send(is_batch_ ? "[" + responses_ + "]" : std::move(responses_));
    done_();
  }

 private:
  void run(const json::Value& message) {
    protocol::Request request;
    try {
      request = protocol::request_in(message);
    } catch (const Refused& malformed) {
      return finish(protocol::error_line(protocol::id_in(message), malformed));
    }

    const auto self = shared_from_this();
    const auto id = request.id;  // a notification has none, and gets no answer
    const UntypedCall call{
        peer_, request.by,
        [self, id](const json::Value& result) { self->finish(id ? protocol::result_line(*id, result) : ""); },
        [self, id](const Refused& refused) { self->finish(id ? protocol::error_line(*id, refused) : ""); }};
    try {
      if (id && responses_.size() > longest_batch_answer)
        throw Refused{refusals::overloaded,
                      fmt::format("not run: a batch's answers may be {} KiB at most", longest_batch_answer / 1024)};
      dispatcher_.serve(request, call);
    } catch (const Refused& refused) {
      call.fail(refused);
    } catch (const std::exception& error) {
      call.fail({refusals::internal_error, error.what()});
    }
  }

  void finish(const std::string& response) {
    if (!response.empty()) responses_ += (responses_.empty() ? "" : ",") + response;
    if (next_ == requests_.size()) return advance();
    peer_->later([self = shared_from_this()] { self->advance(); });
  }

  const Dispatcher& dispatcher_;
  bool is_batch_;
  std::vector<json::Value> requests_;
  std::shared_ptr<Peer> peer_;
  std::function<void()> done_;
  std::size_t next_ = 0;
  std::string responses_;  // with commas between
};

void Dispatcher::add(std::string_view name, std::vector<std::string_view> parameters, UntypedHandler handler) {
  methods_.emplace(name, Method{std::move(parameters), std::move(handler)});
}

void Dispatcher::refuse(std::string_view name, std::vector<std::string_view> parameters, const Refused& refused) {
  add(name, std::move(parameters),
      [refused](const json::Value& /*params*/, const UntypedCall& call) { call.fail(refused); });
}

void Dispatcher::handle(std::string_view line, const std::shared_ptr<Peer>& peer, std::function<void()> done) const {
  if (line.find_first_not_of(" \t\r\n") == std::string_view::npos) return done();
  json::Value message;
  try {
    message = parse_line(line);
  } catch (const Refused& refused) {
    peer->send(protocol::error_line({}, refused));
    return done();
  }
  std::make_shared<Exchange>(*this, message, peer, std::move(done))->advance();
}

void Dispatcher::serve(const protocol::Request& request, const UntypedCall& call) const {
  const auto& name = request.method;
  if (call.is_remote() && protocol::reach_of(name) == protocol::Reach::none) throw protocol::out_of_reach(name);
  const auto found = methods_.find(name);
  if (found == methods_.end()) {
    std::vector<std::string_view> names;
    names.reserve(methods_.size());
    for (const auto& known : methods_) names.push_back(known.first);
    throw Refused{refusals::method_not_found,
                  fmt::format("there is no method {}; {}", text::quote(name), suggest(name, names))};
  }

  const auto& [known, handler] = found->second;
  if (!request.params.items().empty()) throw bad_parameter("params", "must be given by name, in an object");
  for (const auto& [given, value] : request.params.members()) {
    if (std::ranges::count(known, given) > 0) continue;
    throw bad_parameter(text::quote(given),
                        known.empty() ? name + " takes no parameters" : "unknown parameter; " + suggest(given, known));
  }
  handler(request.params.is_object() ? request.params : json::Value::object({}), call);
}

}  // namespace sterild::rpc
