#pragma once

#include <cstdint>
#include <string_view>

#include "hal/interface.hpp"

namespace sterild {

enum class Severity : std::uint8_t { info, warning, error };

// The daemon's log. Only the main thread writes to it, and writing never blocks.
class Log : public Interface {
 public:
  virtual void write(Severity severity, std::string_view message) = 0;

  void info(std::string_view message) { write(Severity::info, message); }
  void warn(std::string_view message) { write(Severity::warning, message); }
  void error(std::string_view message) { write(Severity::error, message); }
};

}  // namespace sterild
