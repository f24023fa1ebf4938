// A dose-response study in the terminal and on paper. Both have the same figures, words and plot.

#include <algorithm>
#include <cmath>
#include <set>

#include "daemon/analysis/plate_values.hpp"
#include "daemon/analysis/response.hpp"
#include "daemon/reports/document.hpp"
#include "daemon/reports/html.hpp"

namespace sterild::analysis {
namespace {

constexpr const char* scope = "This describes this experiment, and claims nothing of other loads or higher doses.";
constexpr const char* method =
    "Logarithms are to base 10. The plates of a sample are pooled, and each sample is one point. A dose's log "
    "reduction is the controls' mean "
    "logarithm less its own, and is rounded down. Its 95 % interval is by Student's t, with the scatter of all "
    "replicates. A clear sample stands at one colony, "
    "an uncountable one at its limit, and either makes its dose's result a bound. The line, log N = log N0 − k·D, and "
    "the Weibull curve, log N = log N0 − (D/δ)^p, are "
    "fitted by least squares to the doses that have no bound and are below any clear sample. D90 is 1/k. The error of "
    "the dose itself comes on top of every interval.";

std::array<std::string, 4> cells_of(const DoseResult& row) {
  std::array<std::string, 4> cells{fmt::format("{:.4g}", row.dose), std::to_string(row.samples),
                                   row.dose == 0 ? "control" : "not known"};
  if (row.dose > 0 && row.log_reduction)
    cells[2] = (!row.bound                 ? ""
                : row.bound == "more_than" ? "more than "
                                           : "less than ") +
               log_figure(*row.log_reduction);
  if (row.low) cells[3] = log_figure(*row.low) + (row.high ? fmt::format(" to {:.2f}", *row.high) : " or more");
  if (row.high && !row.low) cells[3] = fmt::format("{:.2f} or less", *row.high);
  return cells;
}

reports::Facts fits_of(const GroupResponse& group) {
  const auto& line = group.linear;
  if (!line.k) return {{"D90", "there are too few doses with counts to fit"}};
  const auto dose = [&](std::optional<double> value) {
    return value ? fmt::format("{:.3g}", *value) : fmt::format("more than {:.4g}", group.highest_fitted);
  };
  const auto& curve = group.weibull;
  return {{"D90", dose(line.d90) + " mJ/cm²" +
                      (line.low && line.low < group.highest_fitted
                           ? fmt::format("; its 95 % interval is {} to {}", dose(line.low), dose(line.high))
                           : "")},
          {"k", fmt::format("{:.3g} cm²/mJ, to base 10, up to {:.4g} mJ/cm²", *line.k, group.highest_fitted)},
          {"Straight line",
           !line.fits ? "can't be tested with so few doses"
           : *line.fits && line.misfit_p < 0.05
               ? "misses by under 0.01 log"
               : fmt::format("{} (p = {:.2g})", *line.fits ? "no misfit is seen" : "DOES NOT FIT", *line.misfit_p)},
          {"Weibull", curve ? fmt::format("δ = {:.3g} mJ/cm², p = {:.2f}", curve->delta, curve->p)
                            : "needs four doses with counts, and one log of reduction"}};
}

// Places are shares of the axes, from the top left. The marks are rounded, so that many samples cost no more than a
// few.
struct Picture {
  enum class Mark : std::uint8_t { line, weibull, counted, below, above };
  static constexpr int steps = 600;

  explicit Picture(const GroupResponse& group) : right{group.doses.back().dose} {
    const auto [least, most] = std::ranges::minmax(group.observations, {}, &Observation::log_count);
    top = std::floor(most.log_count) + 1;
    bottom = std::ceil(least.log_count) - 1;
    for (int step = 0; step <= steps && right * step / steps <= group.highest_fitted; ++step) {
      const double dose = right * step / steps;
      if (group.linear.k) add(Mark::line, dose, *group.linear.log_n0 - *group.linear.k * dose);
      if (const auto& curve = group.weibull)
        add(Mark::weibull, dose, curve->log_n0 - std::pow(dose / curve->delta, curve->p));
    }
    for (const auto& each : group.observations)
      add(static_cast<Mark>(2 + static_cast<int>(each.kind)), each.dose, each.log_count);
  }
  void add(Mark mark, double dose, double log_count) {
    if (log_count >= bottom && log_count <= top)
      marks.emplace(mark, std::lround(dose / right * steps), std::lround((top - log_count) / (top - bottom) * steps));
  }

  double right = 0;
  double top = 0;
  double bottom = 0;
  std::set<std::tuple<Mark, long, long>> marks;
};

std::string in_terminal(const Picture& picture) {
  constexpr long columns = 60;
  const long decades = std::lround(picture.top - picture.bottom);
  const long rows_per_decade = std::max(16 / decades, 1L);
  const long rows = decades * rows_per_decade;
  std::vector<std::vector<std::string_view>> grid(static_cast<std::size_t>(rows + 1),
                                                  std::vector<std::string_view>(columns + 1, " "));
  const auto place = [](long share, long size) {
    return static_cast<std::size_t>((share * size + Picture::steps / 2) / Picture::steps);
  };
  for (const auto& [mark, across, down] : picture.marks) {
    if (mark != Picture::Mark::weibull)
      grid[place(down, rows)][place(across, columns)] =
          std::array{"·", "", "●", "v", "^"}.at(static_cast<std::size_t>(mark));
  }
  std::string words = "log10 count";
  for (long row = 0; const auto& cells : grid) {
    words += row % rows_per_decade == 0 ? fmt::format("\n{:4} ┤", std::lround(picture.top) - row / rows_per_decade)
                                        : "\n     │";
    for (const auto cell : cells) words += cell;
    words.erase(words.find_last_not_of(' ') + 1);
    ++row;
  }
  return words +
         fmt::format(
             "\n     └{:─<61}\n      0{:^53}{:>7.4g}\n      ● sample   v clear   ^ uncountable   · straight line\n", "",
             "dose, mJ/cm²", picture.right);
}

std::string on_paper(const Picture& picture) {
  std::string svg = R"(<svg viewBox="-50 -14 680 300" role="img" aria-label="The counts against the dose">)";
  const long decades = std::lround(picture.top - picture.bottom);
  for (long step = 0; step <= decades; ++step) {
    svg +=
        fmt::format(R"(<path class="grid" d="M0 {0}H600"/><text x="-10" y="{0}" dy="4" text-anchor="end">{1}</text>)",
                    240 * step / decades, std::lround(picture.top) - step);
  }
  for (int step = 0; step <= 4; ++step)
    svg +=
        fmt::format(R"(<text x="{}" y="258" text-anchor="middle">{:.4g}</text>)", 150 * step, picture.right * step / 4);
  std::array<std::string, 2> curves;
  for (const auto& [mark, across, share] : picture.marks) {
    const double down = static_cast<double>(share) * 0.4;
    if (mark < Picture::Mark::counted)
      curves.at(static_cast<std::size_t>(mark)) += across % 6 == 0 ? fmt::format("{},{:.1f} ", across, down) : "";
    if (mark == Picture::Mark::counted) svg += fmt::format(R"(<circle cx="{}" cy="{:.1f}" r="3.5"/>)", across, down);
    if (mark > Picture::Mark::counted)
      svg += fmt::format(R"(<path fill="none" stroke="#1a202c" d="M{} {:.1f}h10l-5 {}z"/>)", across - 5, down,
                         mark == Picture::Mark::below ? 9 : -9);
  }
  return svg +
         fmt::format(
             R"svg(<polyline points="{}"/><polyline class="mark" points="{}"/><text x="300" y="280" text-anchor="middle">Dose, mJ/cm²</text>
<text transform="translate(-36 120) rotate(-90)" text-anchor="middle">log10 count</text></svg>)svg",
             curves[0], curves[1]) +
         reports::paragraph("note",
                            "Dots are samples. ▽ is a clear one, and △ an uncountable one, each at its limit. The "
                            "solid line is the straight fit, and the dashed one is Weibull's.");
}

}  // namespace

std::string response_table(const Response& response) {
  std::string words;
  for (const auto& group : response.groups) {
    if (group.name) words += "== " + text::escaped(*group.name) + '\n';
    words += "Dose, mJ/cm²    n    Log10 reduction   95 % interval\n";
    for (const auto& row : group.doses) {
      const auto [dose, count, reduction, interval] = cells_of(row);
      words.append(text::trimmed(fmt::format("{:16}{:5}{:18}{}", dose, count, reduction, interval))) += '\n';
    }
    words += '\n' + in_terminal(Picture{group}) + '\n';
    for (const auto& [name, value] : fits_of(group)) words += fmt::format("{:16}{}\n", name, value);
    words += '\n';
  }
  return words + response.sources.in_words(16).substr(1) + '\n' + scope;
}

std::string response_report(const Response& response, const std::string& file) {
  using namespace reports;
  auto page = opening("UV-C dose response: " + printable(file), {.say = Phrases{}});
  for (const auto& caution : response.sources.cautions) page += paragraph("bad", caution);
  for (const auto& group : response.groups) {
    std::string rows;
    for (const auto& row : group.doses) {
      const auto [dose, count, reduction, interval] = cells_of(row);
      rows += table_row({dose, count, reduction, interval});
    }
    page += section(printable(group.name.value_or("Results")),
                    on_paper(Picture{group}) +
                        table({"Dose, mJ/cm²", "Samples", "Log10 reduction", "95 % interval"}, rows) +
                        facts_table(fits_of(group)));
  }
  const auto& sources = response.sources;
  const auto input = fmt::format("The {} rows on lines {} to {} were read as {}.", sources.row_count,
                                 sources.first_line, sources.last_line, sources.read_as);
  return page + section("Method", paragraph("", input) + paragraph("", method) + paragraph("", scope)) +
         signature_lines(Phrases{}) + closing(Phrases{});
}

}  // namespace sterild::analysis
