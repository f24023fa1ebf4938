#include "daemon/protocol/bitmap_json.hpp"

namespace sterild {

Json bitmap_json(const Bitmap& bitmap) {
  auto rows = Json::array();
  for (int y = 0; y < bitmap.size().height; ++y) {
    std::string row;
    for (int x = 0; x < bitmap.size().width; ++x) row += bitmap.at({x, y}) ? '#' : '.';
    rows.push_back(row);
  }
  return rows;
}

std::optional<Bitmap> bitmap_from(const Json& rows) {
  if (!rows.is_array() || rows.empty()) return std::nullopt;
  std::vector<std::string> lines;
  for (const auto& row : rows) {
    if (!row.is_string()) return std::nullopt;
    const auto& line = lines.emplace_back(row.get<std::string>());
    if (line.size() != lines.front().size() || line.find_first_not_of("#.") != std::string::npos) return std::nullopt;
  }
  return Bitmap::from({static_cast<int>(lines.front().size()), static_cast<int>(lines.size())}, [&](Point dot) {
    return lines[static_cast<std::size_t>(dot.y)][static_cast<std::size_t>(dot.x)] == '#';
  });
}

}  // namespace sterild
