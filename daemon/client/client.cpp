#include "daemon/client/client.hpp"

namespace sterild::client {

json::Value Client::call(std::string_view method, const json::Value& parameters, Duration patience) {
  // Between two calls, the daemon speaks only to say why it hangs up.
  if (!connection_.is_open() || connection_.has_input()) connection_.open();
  connection_.send(method, parameters);

  const auto deadline = Instant::clock::now() + patience;
  while (const auto message = connection_.receive(deadline)) {
    if (const auto* result = std::get_if<json::Value>(&*message)) return *result;
    if (const auto* refused = std::get_if<Refused>(&*message)) throw Refused{*refused};
  }
  connection_.lose("does not answer");  // closing keeps a late answer from passing for the next call's
}

// A typed call can't be misspelt, so a daemon that does not know the method is an older one.
json::Value Client::call_typed(std::string_view method, const json::Value& parameters, Duration patience) try {
  return call(method, parameters, patience);
} catch (const Refused& refused) {
  if (refused.code().number != refusals::method_not_found.number) throw;
  throw Refused{refused.code(), "the daemon is too old for this; upgrade it, or restart it if it has been upgraded"};
}

}  // namespace sterild::client
