#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "daemon/settings/setting.hpp"

namespace sterild::settings {

// What the keys of a settings file come to, in one spelling and with their defaults. It is what a reload compares, and
// what the records keep.
struct Values {
  Values() = default;
  explicit Values(const Setting& setting);

  // The keys directly under this one that have changes which only a restart applies.
  [[nodiscard]] std::vector<std::string> needs_restart(const Values& wanted) const;
  // Takes over what a reload applies.
  void take(const Values& wanted);

  // Each value under its whole path, as in `programs.tools.dose`.
  [[nodiscard]] std::vector<std::pair<std::string, std::string>> flattened() const;

  bool operator==(const Values&) const = default;

  std::string key;  // an item of a list goes by its name, or else by its place
  std::optional<std::string> value;
  bool reloads = false;
  std::vector<Values> parts;
};

}  // namespace sterild::settings
