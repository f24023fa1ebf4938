#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace sterild::reports {

struct PlotPoint {
  double x = 0;
  double y = 0;
};

// An SVG line chart whose axes begin at zero. The titles go in as markup.
[[nodiscard]] std::string plot(const std::vector<PlotPoint>& points, std::string_view x_title,
                               std::string_view y_title);

struct Bar {
  std::string name;
  double value = 0;
};

// An SVG chart of level bars, of which the first stands out, with a line at `mark`. All texts go in as markup.
[[nodiscard]] std::string bar_chart(const std::vector<Bar>& bars, double mark, std::string_view mark_title,
                                    std::string_view title);

}  // namespace sterild::reports
