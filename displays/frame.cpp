#include "displays/frame.hpp"

namespace sterild::displays {

Glass glass_of(const std::vector<text::Cell>& cells, Size size) {
  using text::cell_size;
  const auto cell_at = [&](int column, int row) -> const text::Cell& { return cells[size.index_of({column, row})]; };

  Glass glass{Bitmap::from({size.width * cell_size.width, size.height * cell_size.height}, [&](Point dot) {
    const auto& dots = cell_at(dot.x / cell_size.width, dot.y / cell_size.height).dots;
    const auto from_right = cell_size.width - 1 - dot.x % cell_size.width;
    return (dots[static_cast<std::size_t>(dot.y % cell_size.height)] & (1U << from_right)) != 0;
  })};
  for (int row = 0; row < size.height; ++row) {
    auto& line = glass.lines.emplace_back();
    for (int column = 0; column < size.width; ++column) line += cell_at(column, row).character;
  }
  return glass;
}

}  // namespace sterild::displays
