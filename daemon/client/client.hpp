#pragma once

#include <type_traits>

#include "daemon/client/connection.hpp"
#include "daemon/protocol/methods.hpp"

namespace sterild::client {

// Calls the daemon's methods, one at a time. It connects for the first call, and again whenever it finds that the
// daemon has hung up. It never sends a request twice: a repeated `start` would not be a fresh request.
class Client {
 public:
  explicit Client(std::filesystem::path socket) : connection_{std::move(socket)} {}

  void vouch_for(std::optional<protocol::Voucher> by) { connection_.vouch_for(std::move(by)); }

  // Throws Refused or Unreachable.
  template <typename Parameters, typename Result>
  json::Received<Result> call(protocol::Method<Parameters, Result> method,
                              const std::type_identity_t<Parameters>& parameters = {}) {
    return connection_.understand<Result>(call_typed(method.name, json::write(parameters), method.patience));
  }

  // Calls a method by its name and with untyped JSON, for a request that is only being passed on.
  json::Value call(std::string_view method, const json::Value& parameters,
                   Duration patience = protocol::usual_patience);

 private:
  json::Value call_typed(std::string_view method, const json::Value& parameters, Duration patience);

  Connection connection_;
};

}  // namespace sterild::client
