#include "daemon/protocol/picture_json.hpp"

#include <algorithm>

namespace sterild {

Json picture_json(const Picture& picture) {
  std::vector<std::uint32_t> runs;
  for (const auto pixel : picture.pixels()) {
    if (runs.empty() || runs.back() != pixel.rgb()) runs.insert(runs.end(), {0, pixel.rgb()});
    ++runs[runs.size() - 2];
  }
  return {{"width", picture.size().width}, {"height", picture.size().height}, {"runs", runs}};
}

Picture picture_from(const Json& json) {
  Picture picture{{json["width"], json["height"]}, {}};
  auto rest = picture.pixels();
  const auto& runs = json["runs"];
  for (std::size_t run = 0; run + 1 < runs.size(); run += 2) {
    const auto count = std::min(runs[run].get<std::size_t>(), rest.size());
    std::ranges::fill(rest.first(count), Colour::of(runs[run + 1]));
    rest = rest.subspan(count);
  }
  return picture;
}

}  // namespace sterild
