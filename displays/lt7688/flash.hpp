#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <tuple>
#include <vector>

#include "displays/text/picture.hpp"

namespace sterild::lt7688 {

// Something that the vendor's tool has stored in the module's flash.
struct StoredItem {
  std::uint8_t command = 0;
  std::uint8_t number = 0;
  text::Box box;
  Colour colour;
  Colour background;
  int font = 32;  // a cell's height: 24 or 32
  int scale = 1;

  // The module never sees these two members. They tell the reader of the kit what an item is.
  std::string field;
  std::string state;

  std::function<Picture()> picture;  // made on demand, to keep pictures out of locked memory

  // How many bytes of text fit.
  [[nodiscard]] int columns() const { return box.size.width / (font / 2 * scale); }

  bool operator==(const StoredItem& other) const {
    const auto stored = [](const StoredItem& item) {
      return std::tie(item.command, item.number, item.box, item.colour, item.background, item.font, item.scale);
    };
    return stored(*this) == stored(other);
  }
};

using Flash = std::vector<StoredItem>;

}  // namespace sterild::lt7688
