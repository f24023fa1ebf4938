#include "daemon/sterilctl/analysis/statistics.hpp"

#include <fmt/core.h>

#include <cmath>
#include <numeric>

namespace sterild::cli {
namespace {

double sum_of(const std::vector<double>& values) { return std::accumulate(values.begin(), values.end(), 0.0); }

// Formats a value to three decimals, or to as many more as a small value needs.
std::string figure(std::optional<double> value, std::string_view unit) {
  if (!value) return "needs two readings";
  return fmt::format("{:.{}f} {}", *value, *value != 0 && std::abs(*value) < 0.01 ? 6 : 3, unit);
}

}  // namespace

TimerStatistics timer_statistics(const std::vector<double>& seconds, Duration set) {
  const auto n = static_cast<double>(seconds.size());
  const double set_s = in_seconds(set);
  const double mean = sum_of(seconds) / n;
  TimerStatistics result{std::ssize(seconds), set_s, mean, set_s - mean, (set_s - mean) / set_s * 100};
  if (n > 1) {
    double squares = 0;
    for (const double reading : seconds) squares += (reading - mean) * (reading - mean);
    result.standard_deviation = std::sqrt(squares / (n - 1));
    result.uncertainty = *result.standard_deviation / std::sqrt(n);
  }
  return result;
}

ColonyStatistics colony_statistics(const ColonyCounts& counts) {
  const auto n = static_cast<double>(counts.before.size());
  const double before = sum_of(counts.before);
  const double after = sum_of(counts.after);
  if (before == 0)
    throw std::invalid_argument{"has no colonies before treatment, so there is no reduction to work out"};
  return {.samples = std::ssize(counts.before),
          .mean_before = before / n,
          .mean_after = after / n,
          .reduction_percent = (1 - after / before) * 100,
          .log_reduction = std::log10(before / (after == 0 ? 1 : after)),
          .is_bound = after == 0};
}

std::string timer_table(const TimerStatistics& result) {
  return fmt::format(
      "Runs          {}\nSet           {}\nMean          {}\nDeviation     {}\nError         {}\nSD            "
      "{}\nUncertainty   {}",
      result.runs, figure(result.set, "s"), figure(result.mean, "s"), figure(result.deviation, "s"),
      figure(result.error_percent, "%"), figure(result.standard_deviation, "s"), figure(result.uncertainty, "s"));
}

std::string colony_table(const ColonyStatistics& result) {
  const bool bound = result.is_bound;
  return fmt::format(
      "Samples         {}\nMean before     {:g}\nMean after      {:g}\nReduction       {:.{}f} %\nLog reduction   "
      "{}{:.2f}{}",
      result.samples, result.mean_before, result.mean_after, result.reduction_percent,
      !bound && result.reduction_percent > 99.99 ? 6 : 2, bound ? "more than " : "", result.log_reduction,
      bound ? ", since nothing survived" : "");
}

void fields(json::Fields& field, TimerStatistics& result) {
  field("n", result.runs);
  field("set_s", result.set);
  field("mean_s", result.mean);
  field("deviation_s", result.deviation);
  field("error_percent", result.error_percent);
  field("sd_s", result.standard_deviation);
  field("uncertainty_s", result.uncertainty);
  field.if_set("measured_by", result.measured_by);
}

void fields(json::Fields& field, ColonyStatistics& result) {
  field("n", result.samples);
  field("mean_before", result.mean_before);
  field("mean_after", result.mean_after);
  field("reduction_percent", result.reduction_percent);
  field("log_reduction", result.log_reduction);
  field("log_reduction_is_bound", result.is_bound);
}

}  // namespace sterild::cli
