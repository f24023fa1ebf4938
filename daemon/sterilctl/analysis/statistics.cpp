#include "daemon/sterilctl/analysis/statistics.hpp"

#include <fmt/core.h>

#include <cmath>
#include <numeric>

namespace sterild::cli {
namespace {

double sum_of(const std::vector<double>& values) { return std::accumulate(values.begin(), values.end(), 0.0); }

// To three decimals, or to as many more as it takes to show a small value.
std::string figure(const Json& value, std::string_view unit) {
  if (value.is_null()) return "needs two readings";
  const auto number = value.get<double>();
  return fmt::format("{:.{}f} {}", number, number != 0 && std::abs(number) < 0.01 ? 6 : 3, unit);
}

}  // namespace

Json timer_statistics(const std::vector<double>& seconds, Duration set) {
  const auto n = static_cast<double>(seconds.size());
  const double set_s = std::chrono::duration<double>{set}.count();
  const double mean = sum_of(seconds) / n;
  double squares = 0;
  for (const double reading : seconds) squares += (reading - mean) * (reading - mean);
  const auto sd = n > 1 ? Json(std::sqrt(squares / (n - 1))) : Json();
  return {{"n", seconds.size()},
          {"set_s", set_s},
          {"mean_s", mean},
          {"deviation_s", set_s - mean},
          {"error_percent", (set_s - mean) / set_s * 100},
          {"sd_s", sd},
          {"uncertainty_s", n > 1 ? Json(sd.get<double>() / std::sqrt(n)) : Json()}};
}

Json colony_statistics(const ColonyCounts& counts) {
  const auto n = static_cast<double>(counts.before.size());
  const double before = sum_of(counts.before);
  const double after = sum_of(counts.after);
  if (before == 0)
    throw std::invalid_argument{"has no colonies before treatment, so there is no reduction to work out"};
  return {{"n", counts.before.size()},
          {"mean_before", before / n},
          {"mean_after", after / n},
          {"reduction_percent", (1 - after / before) * 100},
          {"log_reduction", std::log10(before / (after == 0 ? 1 : after))},
          {"log_reduction_is_bound", after == 0}};
}

std::string timer_table(const Json& result) {
  return fmt::format(
      "Runs          {}\nSet           {}\nMean          {}\nDeviation     {}\nError         {}\nSD            "
      "{}\nUncertainty   {}",
      result["n"].get<int>(), figure(result["set_s"], "s"), figure(result["mean_s"], "s"),
      figure(result["deviation_s"], "s"), figure(result["error_percent"], "%"), figure(result["sd_s"], "s"),
      figure(result["uncertainty_s"], "s"));
}

std::string colony_table(const Json& result) {
  const bool bound = result["log_reduction_is_bound"];
  const auto percent = result["reduction_percent"].get<double>();
  return fmt::format(
      "Samples         {}\nMean before     {:g}\nMean after      {:g}\nReduction       {:.{}f} %\nLog reduction   "
      "{}{:.2f}{}",
      result["n"].get<int>(), result["mean_before"].get<double>(), result["mean_after"].get<double>(), percent,
      !bound && percent > 99.99 ? 6 : 2, bound ? "more than " : "", result["log_reduction"].get<double>(),
      bound ? ", since nothing survived" : "");
}

}  // namespace sterild::cli
