#pragma once

#include <functional>

// What is taken from Boost.Math, which is slow to compile.
namespace sterild::analysis {

// The multiple of a standard error that gives a two-sided 95 % interval.
[[nodiscard]] double student_t_95(double degrees_of_freedom);
// The chance of a ratio of mean squares as high as this. Each is given as its sum of squares and its degrees of
// freedom.
[[nodiscard]] double f_test(double explained, double explained_freedom, double residual, double residual_freedom);
// Where the function is least, between the two ends.
[[nodiscard]] double minimum_of(const std::function<double(double)>& function, double low, double high);

}  // namespace sterild::analysis
