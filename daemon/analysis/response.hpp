#pragma once

#include "daemon/analysis/study.hpp"

// What a dose-response study shows. docs/dose-response.md gives the methods.
namespace sterild::analysis {

struct DoseResult {
  double dose = 0;
  std::int64_t samples = 0;
  std::optional<double> log_reduction;  // none if it has a bound on both sides
  std::optional<double> low;            // of the 95 % interval
  std::optional<double> high;
  std::optional<std::string> bound;  // `more_than` or `less_than`
  bool is_bound = false;
  bool is_fitted = false;
  void each_field(json::Fields& field) {
    field("dose_mj_cm2", dose);
    field("n", samples);
    field("log_reduction", log_reduction);
    field("low", low);
    field("high", high);
    field("is_bound", is_bound);
    field("bound", bound);
    field("is_fitted", is_fitted);
  }
};

// log N = log N0 - k D. No dose is given that lies past the highest that was fitted.
struct LinearFit {
  std::optional<double> log_n0;
  std::optional<double> k;
  std::optional<double> d90;
  std::optional<double> low;
  std::optional<double> high;
  std::optional<bool> fits;  // none with too few doses to tell
  std::optional<double> misfit_p;
  void each_field(json::Fields& field) {
    field("d90_mj_cm2", d90);
    field("low", low);
    field("high", high);
    field("fits", fits);
    field("lack_of_fit_p", misfit_p);
    field("k_log10_cm2_mj", k);
    field("log10_n0", log_n0);
  }
};

// log N = log N0 - (D / delta)^p
struct WeibullFit {
  double log_n0 = 0;
  double delta = 0;
  double p = 0;
  void each_field(json::Fields& field) {
    field("delta_mj_cm2", delta);
    field("p", p);
    field("log10_n0", log_n0);
  }
};

struct GroupResponse : StudyGroup {
  std::vector<DoseResult> doses;
  double highest_fitted = 0;
  LinearFit linear;
  std::optional<WeibullFit> weibull;
  void each_field(json::Fields& field) {
    field("name", name);
    field("doses", doses);
    field("highest_fitted_mj_cm2", highest_fitted);
    field("linear", linear);
    field("weibull", weibull);
  }
};

struct Response {
  std::vector<GroupResponse> groups;
  Sources sources;
  void each_field(json::Fields& field) {
    std::int64_t base = 10;
    field("log_base", base);
    field("groups", groups);
    sources.each_field(field);
  }
};

// Throws std::invalid_argument for a group that has no control, or nothing else.
[[nodiscard]] Response response_of(Study study);

// Both have a plot of each group. The second is a printable HTML file.
[[nodiscard]] std::string response_table(const Response& response);
[[nodiscard]] std::string response_report(const Response& response, const std::string& file);

}  // namespace sterild::analysis
