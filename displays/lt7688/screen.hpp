#pragma once

#include <string>
#include <vector>

#include "displays/lt7688/flash.hpp"

namespace sterild::lt7688 {

// The module's glass. It keeps what has been drawn and is not yet covered, and turns that into pixels on demand.
class Screen {
 public:
  struct Mark {
    StoredItem item;
    std::string bytes;  // of text
    int length = 0;     // of a bar

    [[nodiscard]] text::Box extent() const;
  };

  void draw(Mark mark);
  void clear() { marks_.clear(); }

  // The marks are in order from the bottom up.
  [[nodiscard]] const std::vector<Mark>& marks() const { return marks_; }

  // At a brightness of 0 to 15.
  [[nodiscard]] Picture render(int brightness) const;

 private:
  std::vector<Mark> marks_;
};

}  // namespace sterild::lt7688
