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

}  // namespace sterild::client
