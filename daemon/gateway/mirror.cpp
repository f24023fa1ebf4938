#include "daemon/gateway/mirror.hpp"

#include <fmt/core.h>

#include <map>

namespace sterild::gateway {
namespace {

// An LCD's dots have the colours 0 and 1, and the page gives them those of glass.
Picture picture_of(const protocol::PanelDisplay& display) {
  if (display.picture || !display.rows) return display.picture.value_or(Picture{});
  Picture picture{display.rows->size(), {}};
  for (int y = 0; y < picture.size().height; ++y) {
    for (int x = 0; x < picture.size().width; ++x)
      picture.pixels()[picture.size().index_of({x, y})].blue = display.rows->at({x, y}) ? 1 : 0;
  }
  return picture;
}

}  // namespace

json::Value mirror_of(const protocol::Panel& panel, std::string_view known) {
  constexpr int band_height = 16;
  std::vector<json::Value> displays;
  std::map<std::string, json::Value> bands;
  for (const auto& display : panel.displays) {
    const auto whole = picture_of(display);
    std::vector<std::string> digests;
    for (int top = 0; top < whole.size().height; top += band_height) {
      Picture band{{whole.size().width, std::min(band_height, whole.size().height - top)}, {}};
      std::ranges::copy(whole.pixels().subspan(whole.size().index_of({0, top}), band.size().area()),
                        band.pixels().begin());
      const auto packed = json::write(band);
      const auto& digest =
          digests.emplace_back(fmt::format("{:08x}", std::hash<std::string>{}(packed.line()) & UINT32_MAX));
      if (known.find(digest) == std::string_view::npos) bands.emplace(digest, packed);
    }
    displays.push_back(json::Value::object({{"name", json::write(display.name)},
                                            {"model", json::write(display.model)},
                                            {"lines", json::write(display.lines)},
                                            {"is_dots", json::write(!display.picture)},
                                            {"bands", json::write(digests)}}));
  }
  return json::Value::object(
      {{"displays", json::Value::array(displays)}, {"bands", json::Value::object({bands.begin(), bands.end()})}});
}

}  // namespace sterild::gateway
