#include "daemon/api/rpc.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>
#include <utility>

#include "daemon/protocol/json.hpp"
#include "daemon/values/quoting.hpp"
#include "daemon/values/suggest.hpp"

namespace sterild::rpc {
namespace {

Json response(const Json& id, const char* member, const Json& value) {
  return {{"jsonrpc", "2.0"}, {"id", id}, {member, value}};
}

Json error_response(const Json& id, const Refused& refused) {
  return response(
      id, "error",
      {{"code", refused.code().number}, {"message", refused.what()}, {"data", {{"reason", refused.code().name}}}});
}

Json parse(std::string_view line) {
  std::vector<std::set<std::string>> keys(deepest_nesting + 1);
  std::size_t values = 0;
  const auto guard = [&](int depth, Json::parse_event_t event, const Json& parsed) {
    if (depth >= deepest_nesting)
      throw Refused{refusals::invalid_request, fmt::format("JSON may nest {} deep at most", deepest_nesting)};
    const auto level = static_cast<std::size_t>(depth);
    using Event = Json::parse_event_t;
    // The parser's time grows with the square of either.
    if (event == Event::value || event == Event::object_start || event == Event::array_start) ++values;
    if (values > most_values || (event == Event::key && keys[level].size() == most_members)) {
      throw Refused{refusals::invalid_request,
                    fmt::format("a line may hold {} values at most, and an object {}", most_values, most_members)};
    }
    if (event == Event::object_start) keys[level + 1].clear();
    if (event == Event::key && !keys[level].insert(parsed.get<std::string>()).second) {
      throw Refused{refusals::invalid_request,
                    fmt::format("{} is given twice", text::quote(parsed.get<std::string>()))};
    }
    return true;
  };
  try {
    // The parser would take a NUL for the end, and never see what follows it.
    if (line.find('\0') == std::string_view::npos) return Json::parse(line, guard);
    throw Refused{refusals::parse_error, "not valid JSON: the line has a NUL byte"};
  } catch (const Json::exception& error) {
    const std::string_view what = error.what();
    const auto cause = what.substr(0, what.find("; last read")).substr(what.find(' ') + 1, 200);
    throw Refused{refusals::parse_error, fmt::format("not valid JSON: {}", text::escaped(cause))};
  }
}

bool is_id(const Json& id) { return id.is_string() || id.is_number() || id.is_null(); }

std::optional<std::string_view> flaw_in(const Json& request) {
  if (!request.is_object()) return "a request must be an object";
  if (request.value("jsonrpc", Json()) != "2.0") return R"(a request needs "jsonrpc":"2.0")";
  if (!request.value("method", Json()).is_string()) return R"(a request needs a "method" that is a string)";
  if (!is_id(request.value("id", Json()))) return R"("id" must be a string, a number or null)";
  if (!request.value("params", Json::object()).is_structured()) return R"("params" must be an object)";
  return std::nullopt;
}

}  // namespace

// The requests of one line. They run in order, each once the one before it has been answered.
class Dispatcher::Exchange : public std::enable_shared_from_this<Exchange> {
 public:
  Exchange(const Dispatcher& dispatcher, Json message, std::shared_ptr<Peer> peer, std::function<void()> done)
      : dispatcher_{dispatcher},
        is_batch_{message.is_array()},
        requests_(is_batch_ ? std::move(message) : Json::array({std::move(message)})),
        peer_{std::move(peer)},
        done_{std::move(done)} {}

  void advance() {
    if (next_ < requests_.size()) return run(requests_[next_++]);
    if (!responses_.empty()) peer_->send(is_batch_ ? "[" + responses_ + "]" : std::move(responses_));
    done_();
  }

 private:
  void run(const Json& request) {
    const auto id = request.is_object() ? request.value("id", Json()) : Json();
    if (const auto flaw = flaw_in(request)) {
      return finish(error_response(is_id(id) ? id : Json(), {refusals::invalid_request, std::string{*flaw}}), true);
    }

    const bool wanted = request.contains("id");  // a notification gets no answer
    const auto self = shared_from_this();
    const Call call{std::make_shared<Json>(request.value("params", Json::object())), peer_,
                    [self, id, wanted](const Json& result) { self->finish(response(id, "result", result), wanted); },
                    [self, id, wanted](const Refused& refused) { self->finish(error_response(id, refused), wanted); }};
    try {
      if (wanted && responses_.size() > longest_batch_answer)
        throw Refused{refusals::overloaded,
                      fmt::format("not run: a batch's answers may be {} KiB at most", longest_batch_answer / 1024)};
      dispatcher_.find(request).handler(call);
    } catch (const Refused& refused) {
      call.fail(refused);
    } catch (const std::exception& error) {
      call.fail({refusals::internal_error, error.what()});
    }
  }

  void finish(const Json& answer, bool wanted) {
    if (wanted) responses_ += (responses_.empty() ? "" : ",") + to_line(answer);
    if (next_ == requests_.size()) return advance();
    peer_->later([self = shared_from_this()] { self->advance(); });
  }

  const Dispatcher& dispatcher_;
  bool is_batch_;
  Json requests_;
  std::shared_ptr<Peer> peer_;
  std::function<void()> done_;
  std::size_t next_ = 0;
  std::string responses_;  // with commas between
};

void Dispatcher::add(const std::string& method, std::vector<std::string_view> parameters, Handler handler) {
  methods_.emplace(method, Method{std::move(parameters), std::move(handler)});
}

void Dispatcher::handle(std::string_view line, const std::shared_ptr<Peer>& peer, std::function<void()> done) const {
  if (line.find_first_not_of(" \t\r\n") == std::string_view::npos) return done();
  Json message;
  try {
    message = parse(line);
    if (message.is_array() && (message.empty() || message.size() > largest_batch)) {
      throw Refused{refusals::invalid_request, fmt::format("a batch holds 1 to {} requests", largest_batch)};
    }
  } catch (const Refused& refused) {
    peer->send(error_line(refused));
    return done();
  }
  std::make_shared<Exchange>(*this, std::move(message), peer, std::move(done))->advance();
}

const Dispatcher::Method& Dispatcher::find(const Json& request) const {
  const auto name = request["method"].get<std::string>();
  const auto found = methods_.find(name);
  if (found == methods_.end()) {
    std::vector<std::string_view> names;
    for (const auto& known : methods_) names.emplace_back(known.first);
    throw Refused{refusals::method_not_found,
                  fmt::format("there is no method {}; {}", text::quote(name), suggest(name, names))};
  }

  const auto& known = found->second.parameters;
  const auto params = request.value("params", Json::object());
  if (params.is_array() && !params.empty()) throw bad_parameter("params", "must be given by name, in an object");
  for (const auto& parameter : params.items()) {
    if (std::ranges::count(known, parameter.key()) > 0) continue;
    throw bad_parameter(text::quote(parameter.key()), known.empty()
                                                          ? name + " takes no parameters"
                                                          : "unknown parameter; " + suggest(parameter.key(), known));
  }
  return found->second;
}

std::string error_line(const Refused& refused) { return to_line(error_response(Json(), refused)); }

std::string notification_line(const std::string& method, const Json& params) {
  return to_line({{"jsonrpc", "2.0"}, {"method", method}, {"params", params}});
}

}  // namespace sterild::rpc
