#pragma once

#include <filesystem>
#include <fstream>
#include <thread>

#include "hal/mock/line_record.hpp"

namespace sterild {

// Writes the mock chip's lines to a Value Change Dump, for PulseView or GTKWave, from a thread of its own.
class VcdWriter {
 public:
  // The writer must be made before any of `pins` is requested. Throws hal::Error if the file can't be created.
  VcdWriter(const std::filesystem::path& file, mock::Chip& chip, Levels::Mask pins, Instant start);

  // Writes the rest. Throws hal::Error if the dump is not whole.
  void close();

 private:
  void drain();

  std::filesystem::path path_;
  std::ofstream file_;
  mock::LineRecord record_;
  Levels::Mask pins_;
  Instant start_;
  Duration written_until_{};
  std::jthread thread_;
};

}  // namespace sterild
