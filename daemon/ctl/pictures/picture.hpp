#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "displays/text/canvas.hpp"

namespace sterild::ctl {

struct Colour {
  std::uint8_t red = 0;
  std::uint8_t green = 0;
  std::uint8_t blue = 0;

  static constexpr Colour of(std::uint32_t rgb) {
    return {static_cast<std::uint8_t>(rgb >> 16U), static_cast<std::uint8_t>(rgb >> 8U),
            static_cast<std::uint8_t>(rgb)};
  }
};

// A colour picture. What is drawn outside it is left out.
class Picture {
 public:
  Picture(Size size, Colour background) : size_{size}, pixels_(size.area(), background) {}

  [[nodiscard]] Size size() const { return size_; }

  void fill(text::Box box, Colour colour, int corner_radius = 0);
  void write(Point corner, std::u32string_view line, Colour colour);
  void paste(Point corner, const Picture& other);

  // Throws Failure.
  void save_png(const std::string& path) const;

 private:
  void set(Point point, Colour colour);

  Size size_;
  std::vector<Colour> pixels_;
};

}  // namespace sterild::ctl
