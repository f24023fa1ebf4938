#pragma once

#include <functional>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "daemon/api/call.hpp"

// JSON-RPC 2.0, one message a line.
namespace sterild::rpc {

constexpr int deepest_nesting = 16;
constexpr std::size_t most_values = 4096;  // in a line
constexpr std::size_t most_members = 64;   // in an object
constexpr std::size_t largest_batch = 64;
// Once a batch's answers are longer than this, the rest of its requests are refused.
constexpr std::size_t longest_batch_answer = std::size_t{256} * 1024;

class Dispatcher {
 public:
  using Handler = std::function<void(const Call&)>;

  // Any other parameter is refused: a misspelt `duration` must not start the default program.
  void add(const std::string& method, std::vector<std::string_view> parameters, Handler handler);

  // A LineHandler.
  void handle(std::string_view line, const std::shared_ptr<Peer>& peer, std::function<void()> done) const;

 private:
  struct Method {
    std::vector<std::string_view> parameters;
    Handler handler;
  };
  class Exchange;

  [[nodiscard]] const Method& find(const Json& request) const;

  std::map<std::string, Method> methods_;
};

// An error that answers no request in particular.
[[nodiscard]] std::string error_line(const Refused& refused);

[[nodiscard]] std::string notification_line(const std::string& method, const Json& params);

}  // namespace sterild::rpc
