#include "daemon/reports/plot.hpp"

#include "tests/support/testing.hpp"

namespace sterild::reports {
namespace {

TEST(Plot, ALonePointAtTheOriginGetsReadableAxes) {
  const auto svg = plot({{0, 0}}, "Cycle", "Light");
  EXPECT_THAT(svg, HasSubstr(R"(text-anchor="middle">1</text>)"));
  EXPECT_THAT(svg, testing::Not(HasSubstr("e-0")));
  EXPECT_THAT(svg, testing::Not(HasSubstr(">0.5<")));
}

}  // namespace
}  // namespace sterild::reports
