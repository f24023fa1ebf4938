#include "daemon/analysis/statistics.hpp"

#include <fmt/core.h>

#include <cmath>
#include <numeric>

#include "daemon/values/quoting.hpp"

namespace sterild::analysis {
namespace {

double sum_of(const std::vector<double>& values) { return std::accumulate(values.begin(), values.end(), 0.0); }

// Formats a value to three decimals, or to as many more as a small value needs.
std::string figure(std::optional<double> value, std::string_view unit) {
  if (!value) return "needs two readings";
  return fmt::format("{:.{}f} {}", *value, *value != 0 && std::abs(*value) < 0.01 ? 6 : 3, unit);
}

std::string quoted_list(const std::vector<std::string>& names) {
  std::string list;
  for (const auto& name : names) list += (list.empty() ? "" : ", ") + text::quote(name);
  return list;
}

// Each line begins with a newline, and `width` is that of the table's first column.
std::string source_lines(const Sources& sources, std::int64_t rows, int width) {
  const auto line = [&](std::string_view name, const std::string& value) {
    return value.empty() ? "" : fmt::format("\n{:{}}{}", name, width, value);
  };
  const auto place = rows == 1 ? fmt::format("line {}", sources.first_line)
                               : fmt::format("lines {} to {}", sources.first_line, sources.last_line);
  return line("Rows used", fmt::format("{}, on {}", rows, place)) +
         line("Columns used", quoted_list(sources.used_columns)) + line("Read as", sources.read_as) +
         line("Not used", quoted_list(sources.unused_columns));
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
          .log_reduction = std::log10(before / (after == 0 ? counts.one_survivor : after)),
          .is_bound = after == 0 || counts.has_limits,
          .sources = counts.sources,
          .unlike_conditions = counts.unlike_conditions};
}

std::string timer_table(const TimerStatistics& result) {
  return fmt::format(
             "Runs          {}\nSet           {}\nMean          {}\nDeviation     {}\nError         {}\nSD            "
             "{}\nUncertainty   {}",
             result.runs, figure(result.set, "s"), figure(result.mean, "s"), figure(result.deviation, "s"),
             figure(result.error_percent, "%"), figure(result.standard_deviation, "s"),
             figure(result.uncertainty, "s")) +
         (result.sources ? source_lines(*result.sources, result.runs, 14) : "");
}

std::string colony_table(const ColonyStatistics& result) {
  const bool none_survived = result.mean_after == 0;
  const auto* more = result.is_bound ? "more than " : "";
  const auto* why = none_survived ? ", since nothing survived" : ", since some counts are limits";
  const auto caution = fmt::format("\nCaution         The rows differ in {}, and were pooled as if they did not.",
                                   quoted_list(result.unlike_conditions));
  return fmt::format(
             "Samples         {}\nMean before     {:.7g}\nMean after      {:.7g}\nReduction       {}{:.{}f} %\nLog "
             "reduction   {}{:.2f}{}",
             result.samples, result.mean_before, result.mean_after, none_survived ? "" : more, result.reduction_percent,
             !none_survived && result.reduction_percent > 99.99 ? 6 : 2, more, result.log_reduction,
             result.is_bound ? why : "") +
         source_lines(result.sources, result.samples, 16) + (result.unlike_conditions.empty() ? "" : caution);
}

}  // namespace sterild::analysis
