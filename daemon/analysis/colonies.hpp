#pragma once

#include "daemon/analysis/colony_sheet.hpp"

namespace sterild::analysis {

// How far a treatment reduced the counts of paired samples, as in the study of the original device.
struct ColonyStatistics {
  static constexpr std::size_t most_rows_listed = 1000;

  struct Sample {
    std::int64_t line = 0;
    std::string unused;  // the row's other cells
    std::optional<double> log_reduction;
    bool is_bound = false;
    void each_field(json::Fields& field) {
      field("line", line);
      field("label", unused);
      field("log_reduction", log_reduction);
      field("is_bound", is_bound);
    }
  };

  std::int64_t samples = 0;
  double mean_before = 0;
  double mean_after = 0;
  double reduction_percent = 0;
  double log_reduction = 0;
  // The true reduction is more: some counts are limits, or nothing survived and one survivor has been assumed.
  bool is_bound = false;
  std::optional<double> low;  // of the 95 % interval, which needs two samples
  std::optional<double> high;
  Sources sources;
  std::vector<std::string> unlike_columns;
  std::vector<Sample> rows;
  void each_field(json::Fields& field) {
    field("n", samples);
    field("mean_before", mean_before);
    field("mean_after", mean_after);
    field("reduction_percent", reduction_percent);
    field("log_reduction", log_reduction);
    field("log_reduction_is_bound", is_bound);
    field("low", low);
    field("high", high);
    sources.each_field(field);
    field("pooled_despite", unlike_columns);
    field("rows", rows);
  }
};

// Reads a table's bytes. Anything wrong or ambiguous throws std::invalid_argument.
[[nodiscard]] ColonyStatistics colony_statistics(const std::string& bytes, const ColonyOptions& options = {});
[[nodiscard]] std::string colony_table(const ColonyStatistics& result);

}  // namespace sterild::analysis
