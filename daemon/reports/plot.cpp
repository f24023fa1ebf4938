#include "daemon/reports/plot.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace sterild::reports {
namespace {

// Four to six round steps that reach past `most`.
struct Axis {
  Axis(double most, double least_reach) {
    const double reach = std::max(most * 1.05, least_reach);
    step = std::pow(10, std::floor(std::log10(reach / 6)));
    for (const double factor : {2.0, 2.5, 2.0}) step *= reach / step > 6 ? factor : 1;
    steps = static_cast<int>(std::ceil(reach / step));
  }

  [[nodiscard]] double share(double value) const { return value / (step * steps); }

  double step;
  int steps;
};

}  // namespace

std::string plot(const std::vector<PlotPoint>& points, std::string_view x_title, std::string_view y_title) {
  constexpr double left = 64;
  constexpr double width = 620;
  constexpr double bottom = 190;
  constexpr double height = 176;
  const Axis across{std::ranges::max(points, {}, &PlotPoint::x).x, 4};  // so that the steps are whole
  const Axis up{std::ranges::max(points, {}, &PlotPoint::y).y, 0.004};
  const auto x_of = [&](double value) { return left + width * across.share(value); };
  const auto y_of = [&](double value) { return bottom - height * up.share(value); };

  auto svg = fmt::format(R"(<svg viewBox="0 0 700 232" role="img" aria-label="{} against {}">)", y_title, x_title);
  for (int tick = 0; tick <= up.steps; ++tick) {
    svg += fmt::format(
        R"(<path class="grid" d="M{0} {1:.1f}h{2}"/><text x="{3}" y="{1:.1f}" dy="4" text-anchor="end">{4:g}</text>)",
        left, y_of(tick * up.step), width, left - 8, tick * up.step);
  }
  for (int tick = 0; tick <= across.steps; ++tick) {
    svg += fmt::format(R"(<text x="{:.1f}" y="{}" text-anchor="middle">{:g}</text>)", x_of(tick * across.step),
                       bottom + 17, tick * across.step);
  }
  svg += fmt::format(
      R"x(<text x="{}" y="227" text-anchor="middle">{}</text><text transform="translate(14 102) rotate(-90)" text-anchor="middle">{}</text>)x",
      left + width / 2, x_title, y_title);

  std::string line;
  for (const auto& [x, y] : points) {
    line += fmt::format("{:.1f},{:.1f} ", x_of(x), y_of(y));
    if (points.size() <= 70) svg += fmt::format(R"(<circle cx="{:.1f}" cy="{:.1f}" r="3"/>)", x_of(x), y_of(y));
  }
  return fmt::format(R"({}<polyline points="{}"/></svg>)", svg, line);
}

std::string bar_chart(const std::vector<Bar>& bars, double mark, std::string_view mark_title, std::string_view title) {
  constexpr double left = 12;
  constexpr double width = 670;
  constexpr int top = 22;
  constexpr int row = 38;
  const int bottom = top + row * static_cast<int>(bars.size());
  const Axis across{std::ranges::max(bars, {}, &Bar::value).value, 1e-6};
  const auto x_of = [&](double value) { return left + width * across.share(value); };

  auto svg = fmt::format(R"(<svg viewBox="0 0 700 {}" role="img" aria-label="{}">)", bottom + 42, title);
  for (int tick = 0; tick <= across.steps; ++tick) {
    svg += fmt::format(
        R"(<path class="grid" d="M{0:.1f} {1}V{2}"/><text x="{0:.1f}" y="{3}" text-anchor="middle">{4:g}</text>)",
        x_of(tick * across.step), top, bottom, bottom + 17, tick * across.step);
  }
  for (int y = top; const auto& [name, value] : bars) {
    svg += fmt::format(R"(<text x="{}" y="{}">{}: {:.3g}</text><rect{} x="{}" y="{}" width="{:.1f}" height="14"/>)",
                       left + 4, y + 14, name, value, y == top ? " class=\"worst\"" : "", left, y + 19,
                       x_of(value) - left);
    y += row;
  }
  return fmt::format(
      R"({0}<path class="mark" d="M{1:.1f} {2}V{3}"/><text x="{1:.1f}" y="12" text-anchor="{4}">{5}: {6:.3g}</text><text x="{7}" y="{8}" text-anchor="middle">{9}</text></svg>)",
      svg, x_of(mark), top - 6, bottom, across.share(mark) < 0.1 ? "start" : "middle", mark_title, mark,
      left + width / 2, bottom + 37, title);
}

}  // namespace sterild::reports
