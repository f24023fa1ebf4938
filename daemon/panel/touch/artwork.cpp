#include "daemon/panel/touch/artwork.hpp"

#include <algorithm>
#include <cmath>

#include "daemon/panel/screens/message.hpp"

namespace sterild::touch {
namespace {

using settings::TouchButton;
using settings::TouchRole;
using Shape = Picture::Shape;

bool near_line(double x, double y, std::array<double, 4> ends, double width) {
  const auto [x0, y0, x1, y1] = ends;
  const double along = std::clamp(
      ((x - x0) * (x1 - x0) + (y - y0) * (y1 - y0)) / ((x1 - x0) * (x1 - x0) + (y1 - y0) * (y1 - y0)), 0.0, 1.0);
  return std::hypot(x - x0 - along * (x1 - x0), y - y0 - along * (y1 - y0)) < width;
}

bool tick(double x, double y) {
  return near_line(x, y, {-0.7, 0.05, -0.2, 0.55}, 0.17) || near_line(x, y, {-0.2, 0.55, 0.75, -0.55}, 0.17);
}

bool warning_sign(double x, double y) {
  const bool mark = near_line(x, y, {0, -0.25, 0, 0.22}, 0.1) || std::hypot(x, y - 0.55) < 0.12;
  return y < 0.85 && std::abs(x) < (y + 0.9) * 0.57 && !mark;
}

bool tube(double x, double y) { return near_line(x, y, {0, -0.65, 0, 0.65}, 0.22); }

bool lit_tube(double x, double y) {
  const double side = std::abs(x);
  return tube(x, y) || near_line(side, y, {0.45, 0, 0.85, 0}, 0.06) ||
         near_line(side, std::abs(y), {0.42, 0.4, 0.75, 0.65}, 0.06);
}

bool door_frame(double x, double y) {
  return std::abs(x) < 0.62 && std::abs(y) < 0.88 && (std::abs(x) > 0.52 || y < -0.78);
}

bool closed_door(double x, double y) {
  return door_frame(x, y) || (std::abs(x) < 0.44 && y > -0.7 && y < 0.88 && std::hypot(x - 0.25, y - 0.1) > 0.09);
}

bool open_door(double x, double y) {
  const double skew = (x + 0.44) * 0.3;
  return door_frame(x, y) ||
         (x > -0.44 && x < 0.05 && y > -0.7 + skew && y < 0.85 + skew && std::hypot(x + 0.1, y - 0.2) > 0.07);
}

Shape symbol_of(TouchButton button) {
  switch (button) {
    case TouchButton::program:
      return [](double x, double y) {
        return near_line(x, y, {-0.7, 0, 0.7, 0}, 0.13) || near_line(x, std::abs(y), {-0.7, 0.55, 0.7, 0.55}, 0.13);
      };
    case TouchButton::start: return [](double x, double y) { return x > -0.6 && std::abs(y) < (0.8 - x) * 0.58; };
    case TouchButton::pause:
      return [](double x, double y) { return std::abs(x) > 0.2 && std::abs(x) < 0.65 && std::abs(y) < 0.75; };
    case TouchButton::stop: return [](double x, double y) { return std::max(std::abs(x), std::abs(y)) < 0.7; };
    case TouchButton::ack: break;
  }
  return tick;
}

void draw_banner(Picture& picture, Colour colour, screens::Tone tone) {
  if (tone == screens::Tone::calm) return;
  const auto [width, height] = picture.size();
  const int side = height * 2 / 3;
  for (const int x : {height / 4, width - height / 4 - side}) {
    picture.paint({{x, height / 6}, {side, side}}, colour, tone == screens::Tone::done ? tick : warning_sign);
  }
}

void draw_face(Picture& picture, Colour colour, TouchButton button, bool enabled) {
  const auto [width, height] = picture.size();
  const int side = height * 2 / 5;
  picture.fill({{0, 0}, picture.size()}, colour, 12);
  picture.paint({{(width - side) / 2, height / 6}, {side, side}},
                colour.towards(Colour::of(0xFFFFFF), enabled ? 1 : 0.2), symbol_of(button));
}

Picture draw(TouchRole role, TouchButton button, std::size_t state, const lt7688::StoredItem& item) {
  Picture picture{item.box.size, item.background};
  const text::Box whole{{0, 0}, item.box.size};
  switch (role) {
    case TouchRole::background: picture.fill({{16, 102}, {whole.size.width - 32, 238}}, item.colour, 14); break;
    case TouchRole::banner: draw_banner(picture, item.colour, static_cast<screens::Tone>(state)); break;
    case TouchRole::lamp: picture.paint(whole, item.colour, state == 1 ? lit_tube : tube); break;
    case TouchRole::door:
      picture.paint(whole, item.colour, static_cast<cycle::Door>(state) == cycle::Door::open ? open_door : closed_door);
      break;
    default: draw_face(picture, item.colour, button, role == TouchRole::area || state == 1);
  }
  return picture;
}

bool has_picture(const lt7688::StoredItem& item) {
  return item.command < 0x90 || lt7688::Op{item.command} == lt7688::Op::arm_button;
}

}  // namespace

lt7688::Flash flash_for(const settings::TouchLayout& layout) {
  lt7688::Flash flash;
  for (const auto& field : layout) {
    for (std::size_t state = 0; state < field.items.size(); ++state) {
      const auto& item = field.items[state];
      if (std::ranges::any_of(
              flash, [&](const auto& other) { return other.command == item.command && other.number == item.number; }))
        continue;
      flash.push_back(item);
      if (has_picture(item))
        flash.back().picture = [role = field.role, button = field.button, state, item] {
          return draw(role, button, state, item);
        };
    }
  }
  return flash;
}

}  // namespace sterild::touch
