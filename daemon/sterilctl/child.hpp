#pragma once

#include <sys/types.h>

#include <filesystem>
#include <string>
#include <vector>

#include "hal/file_descriptor.hpp"

namespace sterild::cli {

// Another program, which is looked for on the PATH. It is ended with this object, if it still runs.
class Child {
 public:
  struct Ending {
    bool has_succeeded = false;
    std::string output;  // its errors included
  };

  // Throws hal::Error if it can't be started.
  explicit Child(std::vector<std::string> command);
  Child(const Child&) = delete;
  Child& operator=(const Child&) = delete;
  ~Child();

  [[nodiscard]] Ending wait();

 private:
  pid_t id_ = 0;
  hal::FileDescriptor output_;
};

// Runs the command to its end. Throws Failure, with what it printed, unless it succeeds.
std::string output_of(const std::vector<std::string>& command);

// The daemon that goes with this sterilctl.
[[nodiscard]] std::filesystem::path own_daemon();

}  // namespace sterild::cli
