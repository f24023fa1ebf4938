#pragma once

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <chrono>
#include <cstdlib>
#include <ostream>

namespace testing::internal {

// So that a failure shows a time, not its bytes.
template <typename Rep, typename Period>
class UniversalPrinter<std::chrono::duration<Rep, Period>> {
 public:
  // NOLINTNEXTLINE(readability-identifier-naming): GoogleTest's name
  static void Print(std::chrono::duration<Rep, Period> time, std::ostream* out) {
    *out << std::chrono::nanoseconds{time}.count() << " ns";
  }
};

}  // namespace testing::internal

namespace sterild {

using testing::AllOf;
using testing::Contains;
using testing::Each;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;
using testing::SizeIs;
using testing::StartsWith;

// How much a long test does: `usual`, unless this variable of the environment says otherwise.
inline int amount(const char* variable, int usual) {
  const char* value = ::secure_getenv(variable);
  return value == nullptr ? usual : std::stoi(value);
}

// The message of the exception that `action` throws.
template <typename Action>
std::string error_of(Action action) {
  try {
    action();
  } catch (const std::exception& error) {
    return error.what();
  }
  return "no error";
}

}  // namespace sterild
