#pragma once

#include <nlohmann/json.hpp>

#include <optional>
#include <string>

namespace sterild {

using Json = nlohmann::ordered_json;

template <typename T>
Json or_null(const std::optional<T>& value) {
  return value ? Json(*value) : Json();
}

// On one line, and valid UTF-8 whatever the strings hold.
inline std::string to_line(const Json& json) { return json.dump(-1, ' ', false, Json::error_handler_t::replace); }

}  // namespace sterild
