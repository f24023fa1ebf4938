#pragma once

#include <functional>

#include "daemon/analysis/table.hpp"

// A dose-response study, as its table has it. Doses are in mJ/cm², and logarithms to base 10.
namespace sterild::analysis {

struct StudyOptions {
  // These name columns. There is either a dose or a cycle, and either a count or its logarithm.
  std::optional<std::string> dose;
  std::optional<std::string> cycle;
  std::optional<std::string> count;
  std::optional<std::string> log_count;
  std::optional<std::string> dilution;
  std::optional<std::string> volume;
  std::optional<std::string> sample;
  std::optional<std::string> by;
  std::optional<double> unit;  // of the doses
  std::optional<double> counting_limit;
  // Gives a cycle's dose, and may add a caution. It throws std::invalid_argument, whose message reads on from the id.
  std::function<double(std::int64_t id, Sources&)> dose_of_cycle;
};

// One independent sample, with all its plates pooled.
struct Observation {
  enum class Kind : std::uint8_t { counted, below, above };

  double dose = 0;
  double log_count = 0;  // or the limit that it is below or above
  int line = 0;          // of its first plate
  Kind kind = Kind::counted;
  float variance = 0;  // of the logarithm, by Poisson's law alone
};

struct StudyGroup {
  std::optional<std::string> name;
  std::vector<Observation> observations;  // by dose, the controls first
};

struct Study {
  static constexpr std::size_t most_groups = 100;
  static constexpr std::size_t most_doses = 1000;  // in all groups together

  std::vector<StudyGroup> groups;
  Sources sources;
};

// The mJ/cm² in the unit of dose that the text has, such as "J/m2" or "dose_mJ_cm2".
[[nodiscard]] std::optional<double> dose_unit_in(std::string_view text);

// Anything wrong or ambiguous throws std::invalid_argument.
[[nodiscard]] Study read_study(const std::string& bytes, const StudyOptions& options);

}  // namespace sterild::analysis
