#pragma once

#include <nlohmann/json.hpp>

#include "daemon/protocol/panel.hpp"

// The tests look at answers as an outside program does: by the fields' names, and not through the product's types.
namespace sterild {

using Json = nlohmann::ordered_json;

inline std::string to_line(const Json& json) { return json.dump(); }

template <typename T>
Json as_json(const T& value) {
  return Json::parse(json::write(value).line());
}

inline Bitmap bitmap_from(const Json& rows) { return json::read<Bitmap>(json::Value::parse(rows.dump())); }

}  // namespace sterild
