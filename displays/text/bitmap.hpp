#pragma once

#include <cstddef>
#include <vector>

namespace sterild {

// A position, counted from the top left corner.
struct Point {
  int x = 0;
  int y = 0;

  bool operator==(const Point&) const = default;
};

// A width and a height, in dots or in character cells.
struct Size {
  int width = 0;
  int height = 0;

  [[nodiscard]] constexpr bool contains(Point point) const {
    return point.x >= 0 && point.y >= 0 && point.x < width && point.y < height;
  }

  // The point's index in storage that goes row after row.
  [[nodiscard]] constexpr std::size_t index_of(Point point) const {
    return static_cast<std::size_t>(point.y) * static_cast<std::size_t>(width) + static_cast<std::size_t>(point.x);
  }
  [[nodiscard]] constexpr std::size_t area() const { return index_of({0, height}); }

  bool operator==(const Size&) const = default;
};

// Dots that are on or off. Outside the bitmap they read as off and can't be set.
class Bitmap {
 public:
  Bitmap() = default;
  explicit Bitmap(Size size) : size_{size}, dots_(size.area()) {}

  [[nodiscard]] Size size() const { return size_; }
  [[nodiscard]] bool at(Point point) const { return size_.contains(point) && dots_[size_.index_of(point)]; }
  void set(Point point, bool on = true) {
    if (size_.contains(point)) dots_[size_.index_of(point)] = on;
  }

  // A bitmap whose dots are `is_on(Point)`.
  template <typename IsOn>
  [[nodiscard]] static Bitmap from(Size size, IsOn is_on) {
    Bitmap bitmap{size};
    for (int y = 0; y < size.height; ++y) {
      for (int x = 0; x < size.width; ++x) bitmap.set({x, y}, is_on(Point{x, y}));
    }
    return bitmap;
  }

  bool operator==(const Bitmap&) const = default;

 private:
  Size size_;
  std::vector<bool> dots_;
};

}  // namespace sterild
