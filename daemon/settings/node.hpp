#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

namespace sterild::settings {

// Both count from 1.
struct Place {
  int line = 1;
  int column = 1;
};

// A value in a YAML document. An alias shares the node that it names.
struct YamlNode {
  enum class Kind : std::uint8_t { null, scalar, list, mapping };
  using Shared = std::shared_ptr<const YamlNode>;
  struct Entry {
    Shared key;
    Shared value;
  };

  Kind kind = Kind::null;
  Place place;
  std::string scalar;
  std::vector<Shared> items;
  std::vector<Entry> entries;  // in the file's order, with any duplicates
};

}  // namespace sterild::settings
