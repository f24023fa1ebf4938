#pragma once

#include <array>
#include <bitset>
#include <cstdint>
#include <optional>
#include <vector>

#include "displays/text/bitmap.hpp"

// The memory of a 128x64 display: eight pages, each a row of bytes whose bit 0 is the top dot.
namespace sterild::displays {

constexpr Size graphic_size{128, 64};

using Page = std::array<std::uint8_t, graphic_size.width>;
using Pages = std::array<Page, graphic_size.height / 8>;

[[nodiscard]] Pages to_pages(const Bitmap& picture);

// What a display of 128 columns has yet to be sent. A round of the pages that have changed takes turns with the repair
// of one page, so that neither holds up the other.
class PageBacklog {
 public:
  struct Work {
    std::size_t index = 0;
    Page wanted{};
    std::optional<Page> shown;  // nullopt if the glass may show anything

    struct Run {
      std::size_t begin;
      std::size_t size;
    };
    // The columns to send. A run goes on through up to `widest_gap` columns that are right already.
    [[nodiscard]] std::vector<Run> runs(std::size_t widest_gap) const;
  };

  explicit PageBacklog(int height = graphic_size.height) : size_{graphic_size.width, height} { distrust(); }

  [[nodiscard]] std::size_t pages() const { return static_cast<std::size_t>(size_.height / 8); }
  void want(const Bitmap& picture) { wanted_ = to_pages(picture); }
  void distrust() { trusted_ = PageSet{}.set() << pages(); }
  // The display's memory has been cleared.
  void cleared();

  [[nodiscard]] bool empty() const { return trusted_.all() && shown_ == wanted_; }
  // The page then counts as shown. Only while there is work.
  [[nodiscard]] Work take();

  [[nodiscard]] Bitmap wanted() const;

 private:
  using PageSet = std::bitset<std::tuple_size_v<Pages>>;

  Size size_;
  Pages wanted_{};
  Pages shown_{};
  PageSet trusted_;
  PageSet round_;
  bool owes_repair_ = false;
};

}  // namespace sterild::displays
