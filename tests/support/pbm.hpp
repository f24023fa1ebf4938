#pragma once

#include <string>

#include "displays/text/bitmap.hpp"

namespace sterild::test {

inline std::string plain_pbm(const Bitmap& bitmap) {
  const auto [width, height] = bitmap.size();
  auto file = "P1\n" + std::to_string(width) + " " + std::to_string(height) + "\n";
  for (int y = 0; y < height; ++y) {
    for (int x = 0; x < width; ++x) file += bitmap.at({x, y}) ? '1' : '0';
    file += '\n';
  }
  return file;
}

}  // namespace sterild::test
