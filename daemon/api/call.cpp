#include "daemon/api/call.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "daemon/protocol/json.hpp"
#include "daemon/values/duration.hpp"
#include "daemon/values/quoting.hpp"
#include "daemon/values/suggest.hpp"

namespace sterild::rpc {

Refused bad_parameter(std::string_view name, std::string_view why) {
  return {refusals::invalid_params, fmt::format("{}: {}", name, why)};
}

Call::Call(std::shared_ptr<const Json> params, std::shared_ptr<Peer> peer, OnResult on_result, OnError on_error)
    : params_{std::move(params)},
      peer_{std::move(peer)},
      on_result_{std::move(on_result)},
      on_error_{std::move(on_error)} {}

const Json* Call::find(const std::string& name) const {
  const auto found = params_->find(name);
  return found == params_->end() || found->is_null() ? nullptr : &*found;
}

std::optional<std::string> Call::text(const std::string& name) const {
  const auto* value = find(name);
  if (value == nullptr) return std::nullopt;
  if (!value->is_string()) throw bad_parameter(name, "must be a string");
  return value->get<std::string>();
}

std::string Call::required_text(const std::string& name) const {
  if (auto value = text(name)) return *value;
  throw bad_parameter(name, "is missing");
}

std::optional<Duration> Call::duration(const std::string& name) const {
  const auto* value = find(name);
  if (value == nullptr) return std::nullopt;
  if (!value->is_string()) throw bad_parameter(name, "must be a string with a unit, such as \"90s\"");
  return parsed(name, parse_duration);
}

std::optional<bool> Call::flag(const std::string& name) const {
  const auto* value = find(name);
  if (value == nullptr) return std::nullopt;
  if (!value->is_boolean()) throw bad_parameter(name, "must be true or false");
  return value->get<bool>();
}

std::optional<std::int64_t> Call::integer(const std::string& name, std::int64_t least, std::int64_t most) const {
  const auto* value = find(name);
  if (value == nullptr) return std::nullopt;
  if (value->is_number_integer() && value->get<double>() >= static_cast<double>(least) &&
      value->get<double>() <= static_cast<double>(most)) {
    return value->get<std::int64_t>();
  }
  throw bad_parameter(name, fmt::format("must be a whole number from {} to {}", least, most));
}

std::size_t Call::choice(const std::string& name, const std::vector<std::string_view>& words) const {
  const auto word = required_text(name);
  const auto found = std::ranges::find(words, word);
  if (found == words.end())
    throw bad_parameter(name, fmt::format("{} is not known; {}", text::quote(word), suggest(word, words)));
  return static_cast<std::size_t>(found - words.begin());
}

}  // namespace sterild::rpc
