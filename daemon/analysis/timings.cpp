#include "daemon/analysis/timings.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "daemon/analysis/cell.hpp"
#include "daemon/analysis/likeness.hpp"
#include "daemon/analysis/stopwatch.hpp"
#include "daemon/analysis/timer_sheet.hpp"
#include "daemon/values/duration.hpp"

namespace sterild::analysis {
namespace {

// The unit that a heading such as "time (min)" gives its numbers. "10 min trial" and "m:ss" give none.
std::optional<double> unit_in_heading(std::string_view heading) {
  const auto text = plain(heading);
  std::optional<double> found;
  for (const auto word : words_in(text)) {
    const auto before = std::string_view{text}.substr(0, static_cast<std::size_t>(word.data() - text.data()));
    const auto last = before.find_last_not_of(" -");
    const auto unit = time_unit(word);
    if (word == "ss") return std::nullopt;
    if (!unit || (last != std::string_view::npos && (is_digit(before[last]) || before[last] == '\''))) continue;
    if (found && found != unit) return std::nullopt;
    found = unit;
  }
  return found;
}

// As 9.58 may be.
bool may_be_minutes_and_seconds(std::string_view cell) {
  const auto mark = cell.find_first_of(".,");
  return mark != std::string::npos && mark + 3 == cell.size() && cell[mark + 1] < '6' && number_in(cell);
}

class TimingReader {
 public:
  TimingReader(TimerSheet& sheet, Duration set) : headings_{sheet.headings}, runs_{sheet.rows}, set_{set} {
    for (const auto& row : sheet.stray)
      sources_.caution(row_name(row, {1}) + " has a figure, but was not taken for a run.");
    auto width = headings_.names.size();
    for (const auto& run : runs_) width = std::max<std::size_t>(width, run.size);
    has_times_.resize(width);
    has_marks_.resize(width);
    for (const auto& run : runs_) {
      for (std::size_t column = 0; column < run.size; ++column) {
        const auto cell = run.at(column);
        if (!is_time(cell)) continue;
        has_times_[column] = true;
        has_marks_[column] =
            has_marks_[column] || cell.find_first_not_of(decimal_digits) < cell.find_last_of(decimal_digits);
      }
    }
  }

  Timings read(const std::optional<std::string>& wanted) {
    auto columns = parts_of_one_time();
    if (const auto named = wanted ? std::optional{headings_.called(*wanted, has_times_.size())} : std::nullopt) {
      if (std::ranges::count(columns, *named) == 0) columns = {*named};
    } else if (columns.empty()) {
      columns = {likeliest_column()};
    }
    std::vector<TimeNotation> notations;
    notations.reserve(columns.size());
    for (const auto column : columns) notations.push_back(checked_notation_of(column));
    const auto seconds_of = [&](const Row& run) {
      double total = 0;
      for (std::size_t part = 0; part < columns.size(); ++part) total += reading(run, columns[part], notations[part]);
      return total;
    };
    set_total_aside(seconds_of, columns);
    set_summaries_aside(
        runs_, columns, [&](const Row& run) { return std::vector{seconds_of(run)}; }, sources_, in_seconds(set_));
    std::vector<double> seconds(runs_.size());
    std::ranges::transform(runs_, seconds.begin(), seconds_of);
    check(seconds, columns.front());

    sources_.take(headings_, runs_, columns);
    columns.size() > 1 ? void(sources_.read_as = "the parts of one time") : explain_unit(columns.front());
    const double set = in_seconds(set_);
    const Comparison table{headings_,
                           runs_,
                           columns,
                           std::max(0.5, set / 2000),
                           std::max(4.0, set / 100),
                           [&](std::size_t run) { return Estimate{seconds[run]}; },
                           [](const Estimate& time) { return fmt::format("{:.2f} s", time.value); }};
    name_far_rows(table, sources_);
    name_unlike_groups(table, sources_);
    return {std::move(seconds), sources_};
  }

 private:
  [[nodiscard]] std::string name(std::size_t column) const { return text::quote(headings_.name_of(column)); }
  [[nodiscard]] bool is_near(double seconds) const {
    return seconds >= in_seconds(set_) / 10 && seconds <= in_seconds(set_) * 10;
  }

  // The times in a column, as far as its first cell that is not one. A thousand are enough to judge it by.
  [[nodiscard]] std::vector<double> times_in(std::size_t column) const {
    std::vector<double> times;
    const TimeNotation notation{unit_in_heading(headings_.at(column)).value_or(1)};
    for (const auto& run : runs_) {
      const auto seconds = seconds_in(run.at(column), notation);
      if (!seconds || times.size() == 1000) break;
      times.push_back(*seconds);
    }
    return times;
  }

  // A stopwatch's split times grow by a run each time. Apps list them in either order.
  [[nodiscard]] bool are_running_totals(const std::vector<double>& times) const {
    if (times.size() < 2 || !is_near(std::min(times.front(), times.back()))) return false;
    const double step = in_seconds(set_) * (times[1] > times[0] ? 1 : -1);
    const auto is_no_step = [&](double first, double second) { return std::abs((second - first) / step - 1) > 0.25; };
    return std::ranges::adjacent_find(times, is_no_step) == times.end();
  }

  // Neighbouring columns such as "min" and "sec", each of which holds less than one of the unit before it.
  [[nodiscard]] std::vector<std::size_t> parts_of_one_time() const {
    std::vector<std::size_t> parts;
    for (std::size_t column = 1; column < headings_.names.size(); ++column) {
      const auto larger = unit_in_heading(headings_.at(column - 1));
      const auto smaller = unit_in_heading(headings_.at(column));
      const auto fits = [&](const Row& run) {
        const auto whole = number_in(run.at(column - 1));
        const auto part = number_in(run.at(column));
        return whole && part && *whole == std::floor(*whole) && *part * *smaller < *larger;
      };
      const bool goes_on = smaller && larger > smaller && !names_the_set_time(headings_.at(column - 1)) &&
                           std::ranges::all_of(runs_, fits);
      if (!goes_on && !parts.empty()) break;
      if (goes_on && parts.empty()) parts.push_back(column - 1);
      if (goes_on) parts.push_back(column);
    }
    return parts;
  }

  void explain_unit(std::size_t column) {
    const auto unit = unit_in_heading(headings_.at(column));
    if (unit && unit != 1) sources_.read_as = fmt::format("a bare number is in units of {:g} s", *unit);
    if (unit || std::ranges::none_of(runs_, [&](const Row& run) { return number_in(run.at(column)).has_value(); }))
      return;
    sources_.read_as = name(column) + " states no unit, so a bare number was taken as seconds";
    if (!headings_.at(column).empty() && !is_a_heading_of_times(headings_.at(column)))
      sources_.caution(sources_.read_as + '.');
  }

  // Each run may have been rounded to the second.
  void set_total_aside(const auto& seconds_of, const std::vector<std::size_t>& columns) {
    const auto longest = std::ranges::max_element(runs_, {}, seconds_of);
    const double total = seconds_of(*longest);
    const double others = std::transform_reduce(runs_.begin(), runs_.end(), -total, std::plus{}, seconds_of);
    const double slack = std::min(static_cast<double>(runs_.size()), in_seconds(set_) / 10);
    if (runs_.size() < 3 || total < 1.5 * in_seconds(set_) || std::abs(total - others) > slack) return;
    sources_.caution(row_name(*longest, columns) +
                     " holds the sum of the other readings, so it is not counted as a run.");
    runs_.erase(longest);
  }

  [[nodiscard]] bool numbers_the_runs(std::size_t column) const {
    static const Vocabulary words{"run no n nr trial number lap id index"};
    const auto heading = plain(headings_.at(column));
    const bool is_far = !is_near(number_in(runs_.front().at(column)).value_or(0));
    if (counts_up(runs_, column) && (has_times_.size() > 1 || (runs_.size() > 1 && is_far))) return true;
    return (heading == "#" || words.covers(heading)) && !has_marks_[column] && (has_times_.size() > 1 || is_far);
  }

  // Each test in turn drops the columns that fail it, unless all do.
  [[nodiscard]] std::size_t likeliest_column() {
    std::vector<std::size_t> candidates;
    for (std::size_t column = 0; column < has_times_.size(); ++column) {
      if (has_times_[column] && !(has_times_.size() > 1 && names_the_set_time(headings_.at(column))) &&
          !numbers_the_runs(column))
        candidates.push_back(column);
    }
    const auto prefer = [&](const auto& passes) {
      if (std::ranges::any_of(candidates, passes)) std::erase_if(candidates, std::not_fn(passes));
    };
    const auto is_headed = [&](std::size_t column) { return is_a_heading_of_times(headings_.at(column)); };
    prefer([&](std::size_t column) { return !are_running_totals(times_in(column)); });
    prefer([&](std::size_t column) {
      return is_headed(column) || std::ranges::any_of(times_in(column), [&](double time) { return is_near(time); });
    });
    const auto others = candidates;
    if (!headings_.names.empty() && runs_.front().size <= headings_.names.size()) prefer(is_headed);
    if (candidates.size() > 1) {
      throw std::invalid_argument{
          fmt::format("has several columns that could be the readings, such as {} and {}; name one with --column",
                      name(candidates[0]), name(candidates[1]))};
    }
    for (const auto other : others) {
      const auto is_close = [&](double time) { return std::abs(std::log2(time / in_seconds(set_))) < 1; };
      if (other != candidates.front() && std::ranges::any_of(times_in(other), is_close))
        sources_.caution(name(other) + " could hold the readings too. If it does, name it with --column.");
    }
    // A column that is headed as the readings is the one to complain of, even if it holds none.
    for (std::size_t column = 0; column < has_times_.size() && (candidates.empty() || !is_headed(candidates.front()));
         ++column) {
      if (!has_times_[column] && is_headed(column) && !numbers_the_runs(column)) return column;
    }
    if (!candidates.empty()) return candidates.front();
    throw std::invalid_argument{"has no column of readings; add one, in seconds or m:ss"};
  }

  [[nodiscard]] TimeNotation checked_notation_of(std::size_t column) const {
    if (std::ranges::all_of(runs_, [&](const Row& run) { return run.at(column).empty(); }))
      throw std::invalid_argument{fmt::format("has no readings: {} is empty", name(column))};
    const auto heading = plain(headings_.at(column));
    if (contains(heading, "mmss"))
      reject(headings_, column, "has no mark between minutes and seconds; write them as m:ss");
    const auto needs_fraction = [&](const Row& run) { return !seconds_in(run.at(column)) && is_time(run.at(column)); };
    const TimeNotation notation{
        unit_in_heading(heading).value_or(1),
        (contains(heading, "ss:") && !contains(heading, "h:")) || std::ranges::any_of(runs_, needs_fraction)};
    if (notation.unit == 60 &&
        std::ranges::all_of(runs_, [&](const Row& run) { return may_be_minutes_and_seconds(run.at(column)); }))
      reject(runs_.front(), column,
             "may be decimal minutes, or minutes and seconds; write m:ss, or give three decimals");
    return notation;
  }

  [[nodiscard]] double reading(const Row& run, std::size_t column, TimeNotation notation) const {
    if (headings_.names.size() > 1 && run.size > headings_.names.size())
      reject(run, run.size - 1, "has no heading; if it follows a decimal comma, put that number in quotes");
    if (run.at(column).empty())
      reject(run, 0, fmt::format("is in a row with nothing under {}; fill that in, or remove the row", name(column)));
    const auto value = seconds_in(run.at(column), notation);
    if (!value) reject(run, column, "is not a time; write seconds, or m:ss");
    return *value;
  }

  void check(const std::vector<double>& seconds, std::size_t column) const {
    if (are_running_totals(seconds))
      throw std::invalid_argument{
          fmt::format("{} holds running totals, as a stopwatch's splits are; give each run's own time", name(column))};
    const auto first = plain(runs_.front().at(column));
    if (headings_.names.empty() && runs_.size() > 1 && seconds.front() == in_seconds(set_) &&
        !words_in(first).empty() && words_in(plain(runs_.back().at(column))).empty())
      reject(runs_.front(), column, "may be a heading or a reading; put a heading above it, or remove it");

    for (std::size_t index = 0; index < seconds.size(); ++index) {
      if (is_near(seconds[index])) continue;
      const bool has_three_parts = std::ranges::count(runs_[index].at(column), ':') == 2;
      reject(runs_[index], column,
             fmt::format("is nowhere near {}; {}", format_duration(set_),
                         has_three_parts ? "it reads as h:mm:ss, so write minutes and seconds as 9:59.25"
                                         : "write seconds or m:ss, or put its unit in the heading"));
    }
    for (std::size_t other = 0; other < headings_.names.size(); ++other) {
      if (other != column && names_the_set_time(headings_.at(other))) check_set_times(other);
    }
    reject_outliers(seconds, column);
  }

  // No timer varies so much. It is a slipped digit, or the lap that was under way when the stopwatch was stopped.
  void reject_outliers(const std::vector<double>& seconds, std::size_t column) const {
    constexpr double reaction_time = 5;
    const double best = std::ranges::min(seconds, {}, [&](double each) { return std::abs(each - in_seconds(set_)); });
    const auto odd = std::ranges::find_if(seconds, [&](double each) {
      return std::abs(each - best) > reaction_time && (each < best / 3 || each > best * 3);
    });
    if (odd != seconds.end()) {
      reject(
          runs_[static_cast<std::size_t>(odd - seconds.begin())], column,
          "is over three times more or less than another reading; correct it, or remove it if that run was not whole");
    }
  }

  // A set time with no unit may be in seconds or in minutes.
  void check_set_times(std::size_t column) const {
    const auto times = times_in(column);
    const double set = in_seconds(set_);
    const auto odd = std::ranges::find_if(
        times, [&](double time) { return std::abs(time - set) > 0.001 && std::abs(time * 60 - set) > 0.001; });
    const bool numbers_groups = plain(headings_.at(column)) == "set" && !times.empty() && times.front() == 1;
    if (odd != times.end() && !numbers_groups) {
      reject(runs_[static_cast<std::size_t>(odd - times.begin())], column,
             fmt::format("under {} is not the {} of --set; give one set time's runs at a time", name(column),
                         format_duration(set_)));
    }
  }

  const Headings& headings_;
  std::vector<Row>& runs_;
  Duration set_;
  Sources sources_;
  std::vector<bool> has_times_;  // for each column
  std::vector<bool> has_marks_;  // whether any of those times has more than one run of digits, as 9:58 and 598.5 have
};

}  // namespace

Timings read_timings(const std::string& bytes, Duration set, const std::optional<std::string>& column) {
  auto sheet = timer_sheet(bytes, in_seconds(set));
  return TimingReader{sheet, set}.read(column);
}

}  // namespace sterild::analysis
