#include "daemon/analysis/timer_statistics.hpp"

#include <cmath>
#include <numeric>

namespace sterild::analysis {

TimerStatistics timer_statistics(const std::vector<double>& seconds, Duration set) {
  const auto n = static_cast<double>(seconds.size());
  const double set_s = in_seconds(set);
  const double mean = std::accumulate(seconds.begin(), seconds.end(), 0.0) / n;
  TimerStatistics result{std::ssize(seconds), set_s, mean, set_s - mean, (set_s - mean) / set_s * 100};
  result.readings.assign(seconds.begin(), seconds.begin() + std::min<std::ptrdiff_t>(std::ssize(seconds), 1000));
  if (n > 1) {
    double squares = 0;
    for (const double reading : seconds) squares += (reading - mean) * (reading - mean);
    result.standard_deviation = std::sqrt(squares / (n - 1));
    result.uncertainty = *result.standard_deviation / std::sqrt(n);
  }
  return result;
}

std::string timer_table(const TimerStatistics& result) {
  // To three decimals, or to as many more as a small value needs.
  const auto figure = [](std::optional<double> value, std::string_view unit = "s") {
    return value ? fmt::format("{:.{}f} {}", *value, *value != 0 && std::abs(*value) < 0.01 ? 6 : 3, unit)
                 : "needs two readings";
  };
  return fmt::format("Runs          {}\nSet           {}\nMean          {}\nDeviation     {}\n", result.runs,
                     figure(result.set), figure(result.mean), figure(result.deviation)) +
         fmt::format("Error         {}\nSD            {}\nUncertainty   {}", figure(result.error_percent, "%"),
                     figure(result.standard_deviation), figure(result.uncertainty)) +
         (result.sources ? result.sources->in_words(14) : "");
}

}  // namespace sterild::analysis
