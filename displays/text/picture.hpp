#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string_view>
#include <vector>

#include "displays/text/canvas.hpp"

namespace sterild {

struct Colour {
  std::uint8_t red = 0;
  std::uint8_t green = 0;
  std::uint8_t blue = 0;

  static constexpr Colour of(std::uint32_t rgb) {
    return {static_cast<std::uint8_t>(rgb >> 16U), static_cast<std::uint8_t>(rgb >> 8U),
            static_cast<std::uint8_t>(rgb)};
  }
  [[nodiscard]] constexpr std::uint32_t rgb() const {
    return std::uint32_t{red} << 16U | std::uint32_t{green} << 8U | blue;
  }

  // `share` of the way to `other`.
  [[nodiscard]] Colour towards(Colour other, double share) const;

  bool operator==(const Colour&) const = default;
};

// A colour picture. What is drawn outside it is left out.
class Picture {
 public:
  // Whether a point, which need not be a pixel's centre, is inside.
  using Shape = std::function<bool(double x, double y)>;

  Picture() = default;
  Picture(Size size, Colour background) : size_{size}, pixels_(size.area(), background) {}

  [[nodiscard]] Size size() const { return size_; }

  // Row after row.
  [[nodiscard]] std::span<const Colour> pixels() const { return pixels_; }
  [[nodiscard]] std::span<Colour> pixels() { return pixels_; }

  void fill(text::Box box, Colour colour, int corner_radius = 0);

  // Paints the shape with smooth edges. Its coordinates run from -1 to 1 across the box, y downwards.
  void paint(text::Box box, Colour colour, const Shape& shape);

  void write(Point corner, const text::Font& font, std::u32string_view line, Colour colour, int scale = 1);
  void paste(Point corner, const Picture& other);

  bool operator==(const Picture&) const = default;

 private:
  void blend(Point point, Colour colour, double share = 1);

  Size size_;
  std::vector<Colour> pixels_;
};

}  // namespace sterild
