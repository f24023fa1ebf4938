#include "displays/bus/pages.hpp"

#include <bit>
#include <utility>

namespace sterild::displays {

std::vector<PageBacklog::Work::Run> PageBacklog::Work::runs(std::size_t widest_gap) const {
  std::vector<Run> all;
  for (std::size_t column = 0; column < wanted.size(); ++column) {
    if (shown && wanted[column] == (*shown)[column]) continue;
    if (all.empty() || column > all.back().begin + all.back().size + widest_gap) all.push_back({column, 0});
    all.back().size = column + 1 - all.back().begin;
  }
  return all;
}

Pages to_pages(const Bitmap& picture) {
  Pages pages{};
  for (int y = 0; y < graphic_size.height; ++y) {
    for (int x = 0; x < graphic_size.width; ++x) {
      if (!picture.at({x, y})) continue;
      pages[static_cast<std::size_t>(y / 8)][static_cast<std::size_t>(x)] |= static_cast<std::uint8_t>(1U << (y % 8));
    }
  }
  return pages;
}

Bitmap PageBacklog::wanted() const {
  return Bitmap::from(size_, [&](Point dot) {
    return (wanted_[static_cast<std::size_t>(dot.y / 8)][static_cast<std::size_t>(dot.x)] & (1U << (dot.y % 8))) != 0;
  });
}

void PageBacklog::cleared() {
  shown_ = {};
  trusted_.set();
}

PageBacklog::Work PageBacklog::take() {
  PageSet changed;
  for (std::size_t page = 0; page < changed.size(); ++page) changed[page] = shown_[page] != wanted_[page];
  const auto first_of = [](const PageSet& pages) {
    return static_cast<std::size_t>(std::countr_zero(pages.to_ulong()));
  };

  round_ &= changed;
  if (round_.none() && !trusted_.all() && (changed.none() || owes_repair_)) {
    const auto page = first_of(~trusted_);
    trusted_.set(page);
    owes_repair_ = false;
    return {page, shown_[page] = wanted_[page]};
  }

  if (round_.none()) round_ = changed;
  const auto page = first_of(round_);
  round_.reset(page);
  owes_repair_ = !trusted_.all();
  return {page, wanted_[page], std::exchange(shown_[page], wanted_[page])};
}

}  // namespace sterild::displays
