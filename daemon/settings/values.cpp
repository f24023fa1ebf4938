#include "daemon/settings/values.hpp"

#include <algorithm>
#include <map>

#include "daemon/values/quoting.hpp"

namespace sterild::settings {
namespace {

using PartsByKey = std::map<std::string_view, const Values*>;

PartsByKey parts_by_key(const Values& values) {
  PartsByKey parts;
  for (const auto& part : values.parts) parts.emplace(part.key, &part);
  return parts;
}

// The values under a key that only a restart applies, as one text.
std::string fixed_text(const Values& values) {
  if (values.reloads) return "";
  auto text = values.value.value_or("");
  for (const auto& part : values.parts) text += part.key + '{' + fixed_text(part) + '}';
  return text;
}

void flatten(const Values& values, const std::string& path, std::vector<std::pair<std::string, std::string>>& all) {
  if (values.value) all.emplace_back(path, text::escaped(*values.value));
  for (const auto& part : values.parts) flatten(part, (path.empty() ? "" : path + '.') + text::escaped(part.key), all);
}

}  // namespace

Values::Values(const Setting& setting)
    : key{setting.key}, value{setting.value ? setting.value : setting.usual}, reloads{setting.reloads} {
  parts.reserve(setting.parts.size());
  for (const auto& each : setting.parts) {
    auto& part = parts.emplace_back(each);
    if (!part.key.empty()) continue;
    const auto name = std::ranges::find(part.parts, "name", &Values::key);
    part.key = name != part.parts.end() && name->value ? *name->value : std::to_string(parts.size());
  }
}

std::vector<std::string> Values::needs_restart(const Values& wanted) const {
  std::vector<std::string> keys;
  const auto own = parts_by_key(*this);
  for (const auto& part : wanted.parts) {
    const auto same = own.find(part.key);
    if (same == own.end() || fixed_text(*same->second) != fixed_text(part)) keys.push_back(part.key);
  }
  return keys;
}

void Values::take(const Values& wanted) {
  const auto others = parts_by_key(wanted);
  for (auto& part : parts) {
    const auto same = others.find(part.key);
    if (same != others.end()) part.reloads ? void(part = *same->second) : part.take(*same->second);
  }
}

std::vector<std::pair<std::string, std::string>> Values::flattened() const {
  std::vector<std::pair<std::string, std::string>> all;
  flatten(*this, "", all);
  return all;
}

}  // namespace sterild::settings
