#pragma once

#include <sys/socket.h>

#include <thread>

#include "daemon/protocol/unix_socket.hpp"
#include "hal/error.hpp"
#include "tests/support/json.hpp"
#include "tests/support/scratch.hpp"

namespace sterild::test {

// Stands where a daemon would, and says what a test tells it to. It serves one connection at a time.
class ScriptedDaemon {
 public:
  struct Reply {
    std::vector<std::string> lines;
    bool hangs_up = false;
  };
  using Script = std::function<Reply(const std::string& method)>;

  explicit ScriptedDaemon(Script script) : script_{std::move(script)} {
    if (const int error_number = bind_to(listener_, socket)) throw hal::failure(error_number, "bind");
    ::listen(listener_.get(), 8);
    thread_ = std::thread{[this] {
      while (const hal::FileDescriptor client{::accept(listener_.get(), nullptr, nullptr)}) serve(client.get());
    }};
  }
  ScriptedDaemon(const ScriptedDaemon&) = delete;
  ScriptedDaemon& operator=(const ScriptedDaemon&) = delete;
  ~ScriptedDaemon() {
    ::shutdown(listener_.get(), SHUT_RDWR);
    thread_.join();
  }

  static std::string result(const Json& value) { return to_line({{"jsonrpc", "2.0"}, {"id", 1}, {"result", value}}); }
  static std::string notification(const std::string& method, const Json& params) {
    return to_line({{"jsonrpc", "2.0"}, {"method", method}, {"params", params}});
  }

  const Scratch scratch;
  const std::string socket = scratch.path("socket");
  std::atomic<int> requests = 0;
  std::atomic<int> hang_ups = 0;

 private:
  void serve(int client) {
    std::string line;
    for (char byte = 0; ::recv(client, &byte, 1, 0) == 1;) {
      line += byte;
      if (byte != '\n') continue;
      ++requests;
      const auto reply = script_(Json::parse(std::exchange(line, ""))["method"]);
      for (const auto& each : reply.lines) ::send(client, (each + '\n').data(), each.size() + 1, MSG_NOSIGNAL);
      if (!reply.hangs_up) continue;
      ::shutdown(client, SHUT_RDWR);
      return void(++hang_ups);
    }
  }

  Script script_;
  hal::FileDescriptor listener_ = unix_socket();
  std::thread thread_;
};

// A status as a later release might give it: with fields and words that this one has never heard of.
inline Json newer_status() {
  auto status = as_json(protocol::Status{.state = cycle::Phase::idle, .door = cycle::Door::closed});
  status.update(Json::parse(R"({"state":"venting","door":"ajar","cycle":7,"set_ms":9000,"exposed_ms":9000,
    "outcome":"vented","reason":"ozone","evidence":"camera","dose_source":"guessed","dose_mj_cm2":1.5,"humidity":{"percent":40},
    "fault":{"code":"fan_stalled","message":"the fan has stalled","cause_remains":true,"rpm":0},
    "warnings":[{"code":"filter","message":"change the filter","days":3}],
    "displays":[{"name":"eye","model":"hologram","ok":false,"condition":"dim","problem":"it is dim","lux":2}]})"));
  return status;
}

}  // namespace sterild::test
