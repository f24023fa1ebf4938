#pragma once

#include "daemon/analysis/table.hpp"
#include "hal/time.hpp"

namespace sterild::analysis {

// How true a timer ran, as in the study of the original device. Times are in seconds.
struct TimerStatistics {
  std::int64_t runs = 0;
  double set = 0;
  double mean = 0;
  double deviation = 0;  // the set time less the mean, so it is positive for a timer that runs short
  double error_percent = 0;
  std::optional<double> standard_deviation;  // this and the uncertainty need two readings
  std::optional<double> uncertainty;
  std::vector<double> readings;  // the first thousand
  std::optional<std::string> measured_by;
  std::optional<Sources> sources;  // of readings from a file
  void each_field(json::Fields& field) {
    field("n", runs);
    field("set_s", set);
    field("mean_s", mean);
    field("deviation_s", deviation);
    field("error_percent", error_percent);
    field("sd_s", standard_deviation);
    field("uncertainty_s", uncertainty);
    field("readings_s", readings);
    field.if_set("measured_by", measured_by);
    if (sources) sources->each_field(field);
  }
};

[[nodiscard]] TimerStatistics timer_statistics(const std::vector<double>& seconds, Duration set);
[[nodiscard]] std::string timer_table(const TimerStatistics& result);

}  // namespace sterild::analysis
