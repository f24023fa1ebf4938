#pragma once

#include <vector>

#include "daemon/analysis/colonies.hpp"
#include "daemon/values/json_fields.hpp"
#include "hal/time.hpp"

// The two checks of the study in which the original device was validated.
namespace sterild::analysis {

// Times are in seconds.
struct TimerStatistics {
  std::int64_t runs = 0;
  double set = 0;
  double mean = 0;
  double deviation = 0;  // the set time less the mean, so it is positive for a timer that runs short
  double error_percent = 0;
  std::optional<double> standard_deviation;  // this and the uncertainty need two readings
  std::optional<double> uncertainty;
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
    field.if_set("measured_by", measured_by);
    if (sources) sources->each_field(field);
  }
};
[[nodiscard]] TimerStatistics timer_statistics(const std::vector<double>& seconds, Duration set);

struct ColonyStatistics {
  std::int64_t samples = 0;
  double mean_before = 0;
  double mean_after = 0;
  double reduction_percent = 0;
  double log_reduction = 0;
  // The true reduction is more: some counts are limits, or nothing survived and one survivor has been assumed.
  bool is_bound = false;
  Sources sources;
  std::vector<std::string> unlike_conditions;  // the headings of columns that differ between the pooled rows
  void each_field(json::Fields& field) {
    field("n", samples);
    field("mean_before", mean_before);
    field("mean_after", mean_after);
    field("reduction_percent", reduction_percent);
    field("log_reduction", log_reduction);
    field("log_reduction_is_bound", is_bound);
    sources.each_field(field);
    field("pooled_despite", unlike_conditions);
  }
};
[[nodiscard]] ColonyStatistics colony_statistics(const ColonyCounts& counts);

[[nodiscard]] std::string timer_table(const TimerStatistics& result);
[[nodiscard]] std::string colony_table(const ColonyStatistics& result);

}  // namespace sterild::analysis
