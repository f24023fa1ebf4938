#pragma once

#include <stdexcept>
#include <string>

namespace sterild::cli {

enum class Exit { success = 0, refused = 1, usage = 2, unreachable = 3 };

class Failure : public std::runtime_error {
 public:
  Failure(Exit code, const std::string& message) : std::runtime_error{message}, code_{code} {}

  [[nodiscard]] Exit code() const { return code_; }

 private:
  Exit code_;
};

}  // namespace sterild::cli
