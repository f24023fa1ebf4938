#include "daemon/analysis/distributions.hpp"

#include <boost/math/distributions/fisher_f.hpp>
#include <boost/math/distributions/students_t.hpp>
#include <boost/math/tools/minima.hpp>

namespace sterild::analysis {

using InDoubles = boost::math::policies::policy<boost::math::policies::promote_double<false>>;

double student_t_95(double degrees_of_freedom) {
  return quantile(boost::math::students_t_distribution<double, InDoubles>{degrees_of_freedom}, 0.975);
}

double f_test(double explained, double explained_freedom, double residual, double residual_freedom) {
  if (explained <= 0 || residual < explained * 1e-15) return explained > 0 ? 0 : 1;
  return cdf(complement(boost::math::fisher_f_distribution<double, InDoubles>{explained_freedom, residual_freedom},
                        explained / explained_freedom / (residual / residual_freedom)));
}

// Brent's method finds a local minimum, so a coarse scan comes first.
double minimum_of(const std::function<double(double)>& function, double low, double high) {
  constexpr int steps = 24;
  const double step = (high - low) / steps;
  std::pair best{function(low), low};
  for (int place = 1; place <= steps; ++place)
    best = std::min(best, {function(low + place * step), low + place * step});
  return boost::math::tools::brent_find_minima(function, std::max(low, best.second - step),
                                               std::min(high, best.second + step), 26)
      .first;
}

}  // namespace sterild::analysis
