#pragma once

#include <nlohmann/json_fwd.hpp>

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "daemon/api/peer.hpp"
#include "daemon/cabinet/status.hpp"
#include "daemon/protocol/refused.hpp"
#include "hal/time.hpp"

namespace sterild {
using Json = nlohmann::ordered_json;
}

namespace sterild::rpc {

[[nodiscard]] Refused bad_parameter(std::string_view name, std::string_view why);

// One request. Its method answers it once, now or later; or throws Refused now.
class Call {
 public:
  using OnResult = std::function<void(const Json&)>;
  using OnError = std::function<void(const Refused&)>;

  Call(std::shared_ptr<const Json> params, std::shared_ptr<Peer> peer, OnResult on_result, OnError on_error);

  // A parameter that is null counts as absent. One of the wrong type throws Refused.
  [[nodiscard]] const Json* find(const std::string& name) const;
  [[nodiscard]] std::optional<std::string> text(const std::string& name) const;
  [[nodiscard]] std::string required_text(const std::string& name) const;
  [[nodiscard]] std::optional<Duration> duration(const std::string& name) const;
  [[nodiscard]] std::optional<bool> flag(const std::string& name) const;
  [[nodiscard]] std::optional<std::int64_t> integer(const std::string& name, std::int64_t least,
                                                    std::int64_t most) const;

  // A string, by a function that throws std::invalid_argument.
  template <typename Parse>
  [[nodiscard]] auto parsed(const std::string& name, Parse parse) const -> std::optional<decltype(parse(name))> {
    try {
      const auto value = text(name);
      return value ? std::optional{parse(*value)} : std::nullopt;
    } catch (const std::invalid_argument& wrong) {
      throw bad_parameter(name, wrong.what());
    }
  }

  // The index of a required word among `words`.
  [[nodiscard]] std::size_t choice(const std::string& name, const std::vector<std::string_view>& words) const;

  [[nodiscard]] const std::shared_ptr<Peer>& peer() const { return peer_; }

  [[nodiscard]] Actor actor() const { return {"socket", peer_->uid(), peer_->is_outdated()}; }

  void succeed(const Json& result) const { on_result_(result); }
  void fail(const Refused& refused) const { on_error_(refused); }

 private:
  std::shared_ptr<const Json> params_;
  std::shared_ptr<Peer> peer_;
  OnResult on_result_;
  OnError on_error_;
};

}  // namespace sterild::rpc
