#include "daemon/analysis/response.hpp"

#include <algorithm>
#include <cmath>

#include "daemon/analysis/distributions.hpp"

namespace sterild::analysis {
namespace {

// The samples of one dose. A sample that could not be counted stands at its limit.
struct Level {
  double dose = 0;
  double count = 0;
  double mean = 0;
  double squares = 0;  // about the mean
  double below = 0;    // how many samples are only limits
  double above = 0;
  double variance = 0;  // the sum of what counting alone gives each sample

  [[nodiscard]] double variance_of_mean() const { return variance / count / count; }
  [[nodiscard]] bool is_exact() const { return below + above == 0; }
};
using Levels = std::vector<Level>;

Levels levels_of(const std::vector<Observation>& observations) {
  Levels levels;
  for (const auto& each : observations) {
    if (levels.empty() || levels.back().dose != each.dose) levels.push_back({each.dose});
    auto& level = levels.back();
    const double step = each.log_count - level.mean;
    level.mean += step / ++level.count;
    level.squares += step * (each.log_count - level.mean);
    level.variance += double{each.variance};
    level.below += each.kind == Observation::Kind::below ? 1 : 0;
    level.above += each.kind == Observation::Kind::above ? 1 : 0;
  }
  return levels;
}

struct Scatter {
  double squares = 0;
  double freedom = 0;
};

// Of replicates about the means of their own doses.
Scatter pure_error(const Levels& levels) {
  Scatter scatter;
  for (const auto& level : levels) {
    if (level.is_exact()) scatter = {scatter.squares + level.squares, scatter.freedom + level.count - 1};
  }
  return scatter;
}

DoseResult reduction_at(const Level& level, const Level& control, Scatter error) {
  constexpr double most_behind_a_clear_plate = 3;
  DoseResult result{level.dose, static_cast<std::int64_t>(level.count), control.mean - level.mean};
  if (level.dose == 0) return result;
  const bool may_be_more = level.below + control.above > 0;
  const bool may_be_less = level.above > 0;
  result.is_bound = may_be_more || may_be_less;
  if (may_be_more != may_be_less) result.bound = may_be_more ? "more_than" : "less_than";
  if (error.freedom > 0) {
    const double reach = std::max(
        student_t_95(error.freedom) * std::sqrt(error.squares / error.freedom * (1 / level.count + 1 / control.count)),
        1.96 * std::sqrt(level.variance_of_mean() + control.variance_of_mean()));
    if (!may_be_less)
      result.low = *result.log_reduction - reach - std::log10(most_behind_a_clear_plate) * level.below / level.count;
    if (!may_be_more) result.high = *result.log_reduction + reach;
  }
  if (may_be_more && may_be_less) result.log_reduction.reset();
  return result;
}

// The least-squares line of `y` on `x`, through every sample. Replicates enter by their mean and their number.
struct Line {
  Line(const Levels& levels, const auto& x, const auto& y) {
    double mean_x = 0;
    double mean_y = 0;
    for (const auto& level : levels) {
      count += level.count;
      mean_x += (x(level) - mean_x) * level.count / count;
      mean_y += (y(level) - mean_y) * level.count / count;
    }
    for (const auto& level : levels) {
      spread += level.count * std::pow(x(level) - mean_x, 2);
      slope += level.count * (x(level) - mean_x) * (y(level) - mean_y);
    }
    slope = spread > 0 ? slope / spread : 0;
    intercept = mean_y - slope * mean_x;
    for (const auto& level : levels) misfit += level.count * std::pow(y(level) - at(x(level)), 2);
  }
  [[nodiscard]] double at(double x) const { return intercept + slope * x; }

  double count = 0;
  double spread = 0;  // the sum of squares of x
  double slope = 0;
  double intercept = 0;
  double misfit = 0;  // the sum of squares of the doses' means about the line
};

double dose_of(const Level& level) { return level.dose; }
double mean_of(const Level& level) { return level.mean; }

// With replicates at most doses, the line's misfit is weighed against their scatter. Otherwise a square term is tested.
std::optional<double> chance_of_misfit(const Levels& levels, const Line& line) {
  const auto error = pure_error(levels);
  const auto doses = static_cast<double>(levels.size());
  if (doses < 3 || line.count < 4) return std::nullopt;
  if (2 * error.freedom >= doses) return f_test(line.misfit, doses - 2, error.squares, error.freedom);
  const auto square = [](const Level& level) { return level.dose * level.dose; };
  const Line trend{levels, dose_of, square};
  const Line bend{levels, [&](const Level& level) { return square(level) - trend.at(level.dose); },
                  [&](const Level& level) { return level.mean - line.at(level.dose); }};
  return f_test(line.misfit - bend.misfit, 1, bend.misfit + error.squares, line.count - 3);
}

LinearFit linear_fit(const Levels& levels) {
  constexpr double negligible_misfit = 0.01;  // in log units, as the rounding of counts gives
  const Line line{levels, dose_of, mean_of};
  LinearFit fit{.log_n0 = line.intercept, .k = -line.slope, .misfit_p = chance_of_misfit(levels, line)};
  if (fit.misfit_p) fit.fits = fit.misfit_p >= 0.05 || std::sqrt(line.misfit / line.count) < negligible_misfit;
  const auto first_log_at = [&](double k) {
    return k * levels.back().dose >= 1 - 1e-9 ? std::optional{1 / k} : std::nullopt;
  };
  fit.d90 = first_log_at(*fit.k);
  if (line.count < 3) return fit;
  const double reach = student_t_95(line.count - 2) *
                       std::sqrt((line.misfit + pure_error(levels).squares) / (line.count - 2) / line.spread);
  fit.low = first_log_at(*fit.k + reach).value_or(levels.back().dose);
  fit.high = first_log_at(*fit.k - reach);
  return fit;
}

// For a fixed p it is a straight line, so only p is searched for.
std::optional<WeibullFit> weibull_fit(const Levels& levels) {
  const double top = levels.back().dose;
  const auto line_for = [&](double log_p) {
    return Line{levels, [&](const Level& level) { return std::pow(level.dose / top, std::exp(log_p)); }, mean_of};
  };
  const double log_p = minimum_of([&](double each) { return line_for(each).misfit; }, std::log(0.05), std::log(20));
  const auto line = line_for(log_p);
  if (-line.slope < 1) return std::nullopt;
  return WeibullFit{line.intercept, top / std::pow(-line.slope, 1 / std::exp(log_p)), std::exp(log_p)};
}

void check_design(const StudyGroup& group) {
  const auto& all = group.observations;
  const auto where =
      fmt::format("line {}: {}", all.front().line, group.name ? "the group " + text::quote(*group.name) : "the study");
  if (all.front().dose > 0) throw std::invalid_argument{where + " has no control; add untreated plates, at dose 0"};
  if (all.back().dose == 0)
    throw std::invalid_argument{where + " has too few doses, since it has only controls; add treated plates"};
  const auto clear = std::ranges::find(all, Observation::Kind::below, &Observation::kind);
  if (clear != all.end() && clear->dose == 0) {
    throw std::invalid_argument{fmt::format(
        "line {}: this control has no colonies, so no reduction can be shown; count a less dilute plate, or "
        "pool it with the sample's other plates by --sample",
        clear->line)};
  }
}

// Past the first clear sample, only the lucky survivors could be counted, and they would make a false tail.
GroupResponse group_response(StudyGroup group, Sources& sources) {
  check_design(group);
  const auto levels = levels_of(group.observations);
  const auto clear = std::ranges::find_if(levels, [](const Level& level) { return level.below > 0; });
  GroupResponse result{std::move(group)};
  const auto caution = [&](const std::string& sentence) {
    sources.caution((result.name ? text::quote(*result.name) + ": " : "") + sentence);
  };
  Levels fitted;
  for (const auto& level : levels) {
    auto& row = result.doses.emplace_back(reduction_at(level, levels.front(), pure_error(levels)));
    row.is_fitted = level.is_exact() && (clear == levels.end() || level.dose < clear->dose);
    if (row.is_fitted) fitted.push_back(level);
    if (level.above > 0)
      caution(fmt::format("The fits leave out {:.4g} mJ/cm², where a sample was too numerous to count.", level.dose));
  }
  if (clear != levels.end())
    caution(fmt::format("The fits stop below {:.4g} mJ/cm², where a sample was clear.", clear->dose));
  if (fitted.size() < 2) return result;
  result.highest_fitted = fitted.back().dose;
  result.linear = linear_fit(fitted);
  if (fitted.size() >= 4) result.weibull = weibull_fit(fitted);
  const auto error = pure_error(fitted);
  const auto steadiest = std::ranges::min(fitted, {}, [](const Level& level) { return level.variance / level.count; });
  if (error.freedom > 1 && error.squares / error.freedom < steadiest.variance / steadiest.count / 10)
    caution("The replicates agree better than the counting of colonies allows, so the D90's interval is too narrow.");
  if (result.linear.fits == false) caution("A straight line does not describe these data, so do not rely on the D90.");
  return result;
}

}  // namespace

Response response_of(Study study) {
  Response response{.sources = std::move(study.sources)};
  for (std::size_t doses = 0; auto& group : study.groups) {
    doses += response.groups.emplace_back(group_response(std::move(group), response.sources)).doses.size();
    if (doses > Study::most_doses)
      throw std::invalid_argument{
          fmt::format("has over {} doses, in all groups together; give fewer at a time", Study::most_doses)};
  }
  return response;
}

}  // namespace sterild::analysis
