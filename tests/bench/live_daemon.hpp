#pragma once

#include <future>
#include <optional>

#include "daemon/client/client.hpp"
#include "daemon/sterild/daemon.hpp"
#include "tests/bench/tap.hpp"
#include "tests/support/json.hpp"
#include "tests/support/scenario.hpp"
#include "tests/support/scratch.hpp"

namespace sterild::bench {

// The whole daemon with five displays, in this process so that its pins can be timed.
class LiveDaemon {
 public:
  // `changes` are as for cabinet_yaml().
  explicit LiveDaemon(Duration write_cost = 0ns, const std::vector<std::string>& changes = {});
  LiveDaemon(const LiveDaemon&) = delete;
  LiveDaemon& operator=(const LiveDaemon&) = delete;
  ~LiveDaemon();

  Json call(const std::string& method, const Json& params = Json::object()) {
    return as_json(client_->call(method, json::Value::parse(params.dump())));
  }
  // Throws if a chip model has seen its datasheet breached.
  void check_timing();

  [[nodiscard]] mock::Chip& chip() { return *chip_; }
  [[nodiscard]] std::string socket() const { return scratch.path("socket"); }
  [[nodiscard]] std::string remote_socket() const { return scratch.path("remote"); }

  const test::Scratch scratch;
  const settings::Settings settings;
  Tap relay;
  Tap bus;

 private:
  test::RecordingLog log_;
  Signals signals_;
  mock::Chip* chip_ = nullptr;
  std::future<void> running_;
  std::optional<client::Client> client_;
};

}  // namespace sterild::bench
