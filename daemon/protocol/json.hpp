#pragma once

#include <nlohmann/json.hpp>

#include <optional>
#include <string>

#include "daemon/protocol/words.hpp"

namespace sterild {

using Json = nlohmann::ordered_json;

template <typename T>
Json or_null(const std::optional<T>& value) {
  return value ? Json(*value) : Json();
}

// For an enumeration of cabinet/names.hpp.
template <typename Enum>
Json name_or_null(std::optional<Enum> value) {
  return value ? Json(name_of(*value)) : Json();
}

// On one line, and valid UTF-8 whatever the strings hold.
inline std::string to_line(const Json& json) { return json.dump(-1, ' ', false, Json::error_handler_t::replace); }

}  // namespace sterild
