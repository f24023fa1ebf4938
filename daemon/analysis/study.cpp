#include "daemon/analysis/study.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>

#include "daemon/analysis/likeness.hpp"
#include "daemon/analysis/plates.hpp"

namespace sterild::analysis {
namespace {

constexpr double usual_counting_limit = 300;

// The plates of one sample. Those that could be counted are weighed by how much of the sample each had.
struct Pool {
  double colonies = 0;
  double share = 0;
  double below = HUGE_VAL;
  double above = 0;
  double least = 0;  // every plate allows a count between these, with room for chance and for careless diluting
  double most = HUGE_VAL;
  bool are_colonies = true;

  void add(const Plate& plate) {
    const double chance = plate.is_colonies ? 3 * std::sqrt(plate.value + 1) : 0;
    if (plate.kind != PlateCount::Kind::less_than) least = std::max(least, (plate.value - chance) * plate.factor / 2);
    if (plate.kind != PlateCount::Kind::more_than) most = std::min(most, (plate.value + chance) * plate.factor * 2);
    are_colonies = are_colonies && plate.is_colonies;
    if (plate.kind == PlateCount::Kind::less_than) below = std::min(below, plate.value * plate.factor);
    if (plate.kind == PlateCount::Kind::more_than) above = std::max(above, plate.value * plate.factor);
    if (plate.kind != PlateCount::Kind::exact) return;
    colonies += plate.value;
    share += 1 / plate.factor;
  }
  // The limit of a clear sample is one colony in all that was plated.
  [[nodiscard]] Observation observation(double dose, int line) const {
    if (colonies > 0)
      return {dose, std::log10(colonies / share), line, Observation::Kind::counted,
              are_colonies ? static_cast<float>(1 / (colonies * std::pow(std::numbers::ln10, 2))) : 0};
    const double limit = share > 0 ? std::min(below, 1 / share) : below;
    const bool is_clear = limit < HUGE_VAL && limit > 0;
    return {dose, std::log10(is_clear ? limit : std::max(above, 1.0)), line,
            is_clear ? Observation::Kind::below : Observation::Kind::above};
  }
};

class StudyReader {
 public:
  StudyReader(const std::string& bytes, const StudyOptions& options) : table_{bytes}, options_{options} {
    const auto& counts = options.count ? options.count : options.log_count;
    auto& rows = table_.rows;
    auto first = rows.begin() + static_cast<std::ptrdiff_t>(row_that_heads(rows, *counts));
    const std::vector<Row> titles{rows.begin(), first};
    headings_.join(*first++);
    const auto dose = options.dose ? options.dose : options.cycle;
    const auto is_unit = [](std::string_view cell) {
      return cell == "-" || (dose_unit_in(cell) && !has_a_digit(cell.substr(0, 1)));
    };
    if (first != rows.end() && is_unit(first->at(headings_.called(*dose))) &&
        !number_in(first->at(headings_.called(*counts))))
      headings_.join(*first++);
    rows.erase(rows.begin(), first);
    if (rows.empty())
      throw std::invalid_argument{fmt::format("has headings on line {}, but no plates beneath them", headings_.line)};

    plates_ = {*named_column(headings_, counts, count_heading),
               named_column(headings_, options.dilution, dilution_heading),
               named_column(headings_, options.volume, volume_heading)};
    auto& base = plates_.count.meaning.log_base;
    if (base && options.count)
      reject(headings_, plates_.count.place, "speaks of logarithms; if it holds those, name it with --log-count");
    if (options.log_count) base = base.value_or(10);
    plates_.check(headings_);
    reject_ones_beside_zeros(rows, {&plates_, 1});
    plates_.add_places_to(used_);
    dose_ = *use(dose);
    sample_ = use(options.sample);
    by_ = use(options.by);
    std::ranges::sort(used_);
    name_what_is_passed_over(titles, headings_, rows, used_, sources_);
    plates_.check_for_logarithms(headings_, rows, sources_);
  }

  Study read() {
    const auto as_written = [this](const Row& row) {
      return std::vector{number_in(row.at(dose_)).value_or(0),
                         number_in(row.at(plates_.count.place)).value_or(plate_in(row).value)};
    };
    set_summaries_aside(table_.rows, used_, as_written, sources_);
    sources_.take(headings_, table_.rows, used_);
    const double unit = options_.dose ? unit_of_doses() : 0;
    sources_.read_as =
        fmt::format("{} against {}", plates_.formula(headings_),
                    options_.dose ? fmt::format("{} × {:g} in mJ/cm²", text::quote(headings_.at(dose_)), unit)
                                  : "each cycle's recorded dose");
    name_unused_factors();
    // Sorting brings together the rows of each group, of each dose in it, and of each sample in that.
    auto& rows = table_.rows;
    const auto dose_of = [&](const Row& row) {
      if (options_.dose) need_cell(headings_, row, dose_);
      const auto known = doses_.find(row.at(dose_));
      if (known != doses_.end()) return known->second;
      if (doses_.size() == Study::most_doses)
        reject(row, dose_, fmt::format("is one dose too many; a study may have {}", Study::most_doses));
      return doses_[row.at(dose_)] = read_cell(row, dose_, [&](const auto& text) { return dose_in(text, unit); });
    };
    const auto key = [&](const Row& row) { return std::tuple{cell(row, by_), dose_of(row), cell(row, sample_)}; };
    for (const auto& row : rows) key(row);
    std::ranges::sort(rows, {}, [&](const Row& row) { return std::pair{key(row), row.line}; });

    Study study;
    std::size_t kept = 0;
    for (auto row = rows.begin(); row != rows.end();) {
      const Row first = *row;
      if (study.groups.empty() || (by_ && study.groups.back().name != first.at(*by_))) begin_group(study, first);
      Pool pool;
      const auto is_another = [&](const Row& each) { return !sample_ || key(each) != key(first); };
      for (const auto end = std::find_if(row + 1, rows.end(), is_another); row != end; ++row) pool.add(plate_in(*row));
      if (pool.least > pool.most)
        sources_.caution(
            fmt::format("The plates of the sample on line {} contradict each other. Check their counts and dilutions.",
                        first.line));
      study.groups.back().observations.push_back(pool.observation(dose_of(first), first.line));
      rows[kept++] = first;
    }
    rows.resize(kept);
    compare_samples(study);
    study.sources = sources_;
    return study;
  }

 private:
  std::optional<std::size_t> use(const std::optional<std::string>& name) {
    if (!name) return std::nullopt;
    const auto column = headings_.called(*name);
    if (std::ranges::count(used_, column) > 0)
      reject(headings_, column, "is named by two options; give each its own column");
    return used_.emplace_back(column);
  }

  [[nodiscard]] std::string_view cell(const Row& row, std::optional<std::size_t> column) const {
    if (column) need_cell(headings_, row, *column);
    return column ? row.at(*column) : "";
  }

  double unit_of_doses() {
    const auto factor = read_cell(headings_, dose_, count_heading);
    if (factor.log_base || factor.scale != 1 || factor.dilution)
      reject(headings_, dose_, "has a factor or a logarithm; give the doses themselves");
    const auto stated = dose_unit_in(headings_.at(dose_));
    if (stated && options_.unit && stated != options_.unit)
      reject(headings_, dose_, "states another unit than --unit does; leave that option out, or correct the heading");
    if (!stated && !options_.unit)
      sources_.caution(text::quote(headings_.at(dose_)) +
                       " states no unit of dose, so a bare number was taken as mJ/cm². Say otherwise with --unit.");
    return stated.value_or(options_.unit.value_or(1));
  }

  double dose_in(const std::string& text, double unit) {
    if (options_.cycle) {
      if (text.empty()) sources_.caution("A plate with no cycle was taken as a control, at dose 0.");
      const auto id = text.empty() ? 0 : number_in(text.substr(text.starts_with('#') ? 1 : 0));
      if (!id || *id != std::floor(*id))
        throw std::invalid_argument{"is not a cycle's number; see `sterilctl history`, and write 0 for a control"};
      return *id == 0 ? 0 : options_.dose_of_cycle(static_cast<std::int64_t>(*id), sources_);
    }
    Scanner scanner{text};
    const auto amount = take_amount(scanner);
    const auto own_unit = dose_unit_in(scanner.rest());
    if (!amount || (!scanner.is_at_end() && !own_unit))
      throw std::invalid_argument{"is not a dose; write a number from 0 up, and 0 for a control"};
    return amount->value * own_unit.value_or(unit);
  }

  Plate plate_in(const Row& row) {
    if (!options_.counting_limit && says_uncountable(plain(row.at(plates_.count.place))) &&
        !std::exchange(has_assumed_limit_, true))
      sources_.caution(
          "An uncountable plate was taken to have more than 300 colonies. Say otherwise with --counting-limit.");
    return plates_.read(headings_, row, options_.counting_limit.value_or(usual_counting_limit));
  }

  void begin_group(Study& study, const Row& row) const {
    if (study.groups.size() == Study::most_groups)
      reject(row, *by_, fmt::format("is one group too many; a study may have {}", Study::most_groups));
    study.groups.push_back({by_ ? std::optional{std::string{row.at(*by_)}} : std::nullopt});
  }

  void name_unused_factors() {
    for (std::size_t column = 0; column < headings_.names.size(); ++column) {
      const auto role = read_heading(plain(headings_.at(column)), std::nullopt).role;
      if (role == ColonyHeading::Role::other || std::ranges::count(used_, column) > 0) continue;
      sources_.caution(fmt::format("{} was not used. If the counts do not allow for it, name it with --{}.",
                                   text::quote(headings_.at(column)),
                                   role == ColonyHeading::Role::dilution ? "dilution" : "volume"));
    }
  }

  // Each sample that was counted is compared with the median of its own dose.
  void compare_samples(const Study& study) {
    std::vector<float> gaps;
    auto& rows = table_.rows;
    auto row = rows.begin();
    for (const auto& [name, all] : study.groups) {
      for (auto first = all.begin(); first != all.end();) {
        const auto last = std::ranges::upper_bound(first, all.end(), first->dose, {}, &Observation::dose);
        const auto begin = gaps.size();
        for (; first != last; ++first, ++row) {
          if (first->kind != Observation::Kind::counted) continue;
          rows[gaps.size()] = *row;
          gaps.push_back(static_cast<float>(first->log_count));
        }
        subtract_median(std::span{gaps}.subspan(begin));
      }
    }
    if (gaps.empty()) return;
    const Comparison table{
        headings_,
        Rows{rows}.first(gaps.size()),
        used_,
        0.3,
        1.5,
        [&](std::size_t place) { return Estimate{gaps[place]}; },
        [](const Estimate& gap) { return fmt::format("{:+.2f} log beside the same dose", gap.value); }};
    name_far_rows(table, sources_);
    name_unlike_groups(table, sources_);
  }

  static void subtract_median(std::span<float> values) {
    std::vector sorted(values.begin(), values.end());
    std::ranges::sort(sorted);
    for (auto& value : values) value -= (sorted[sorted.size() / 2] + sorted[(sorted.size() - 1) / 2]) / 2;
  }

  Table table_;
  const StudyOptions& options_;
  Headings headings_;
  PlateColumns plates_;
  std::size_t dose_ = 0;
  std::optional<std::size_t> sample_;
  std::optional<std::size_t> by_;
  std::vector<std::size_t> used_;
  std::map<std::string_view, double> doses_;  // by their cells
  bool has_assumed_limit_ = false;
  Sources sources_;
};

}  // namespace

std::optional<double> dose_unit_in(std::string_view text) {
  constexpr auto units = std::to_array<std::pair<std::string_view, double>>({{"mjcm2", 1},
                                                                             {"mwscm2", 1},
                                                                             {"ujcm2", 1e-3},
                                                                             {"uwscm2", 1e-3},
                                                                             {"jcm2", 1000},
                                                                             {"jm2", 0.1},
                                                                             {"wsm2", 0.1},
                                                                             {"kjm2", 100},
                                                                             {"mjm2", 1e-4},
                                                                             {"мджсм2", 1},
                                                                             {"джм2", 0.1}});
  const auto whole = plain(text.substr(0, 200));
  for (const auto word : words_in(whole)) {
    auto rest = whole.substr(static_cast<std::size_t>(word.data() - whole.data()));
    if (const auto per = rest.find(" per "); per != std::string::npos) rest.erase(per, 4);
    std::erase_if(rest, [](char byte) { return !is_letter(byte) && !is_digit(byte); });
    for (const auto& [name, size] : units) {
      if (rest.starts_with(name)) return size;
    }
  }
  return std::nullopt;
}

Study read_study(const std::string& bytes, const StudyOptions& options) { return StudyReader{bytes, options}.read(); }

}  // namespace sterild::analysis
