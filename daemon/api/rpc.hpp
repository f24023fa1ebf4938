#pragma once

#include <functional>
#include <map>
#include <memory>
#include <vector>

#include "daemon/api/call.hpp"
#include "daemon/protocol/messages.hpp"
#include "daemon/protocol/methods.hpp"

namespace sterild::rpc {

constexpr std::size_t largest_batch = 64;
// Once a batch's answers are longer than this, the rest of its requests are refused.
constexpr std::size_t longest_batch_answer = std::size_t{256} * 1024;

// Serves lines of JSON-RPC 2.0, by handing each request to its method.
class Dispatcher {
 public:
  // The handler is given the method's Parameters and a Call<Result>.
  template <typename Parameters, typename Result, typename Handler>
  void add(protocol::Method<Parameters, Result> method, const Handler& handler) {
    add(method.name, json::names_in<Parameters>(), [handler](const json::Value& params, const UntypedCall& call) {
      handler(parameters_in<Parameters>(params), Call<Result>{call});
    });
  }

  // The method exists, and always refuses.
  template <typename Parameters, typename Result>
  void refuse(protocol::Method<Parameters, Result> method, const Refused& refused) {
    refuse(method.name, json::names_in<Parameters>(), refused);
  }

  // A LineHandler.
  void handle(std::string_view line, const std::shared_ptr<Peer>& peer, std::function<void()> done) const;

 private:
  using UntypedHandler = std::function<void(const json::Value& params, const UntypedCall&)>;
  struct Method {
    // Any other parameter is refused: a misspelt `duration` must not start the default program.
    std::vector<std::string_view> parameters;
    UntypedHandler handler;
  };
  class Exchange;

  template <typename Parameters>
  static Parameters parameters_in(const json::Value& params) try {
    return json::read<Parameters>(params);
  } catch (const std::invalid_argument& wrong) {
    throw Refused{refusals::invalid_params, wrong.what()};
  }

  void add(std::string_view name, std::vector<std::string_view> parameters, UntypedHandler handler);
  void refuse(std::string_view name, std::vector<std::string_view> parameters, const Refused& refused);
  void serve(const protocol::Request& request, const UntypedCall& call) const;

  std::map<std::string_view, Method> methods_;
};

}  // namespace sterild::rpc
