#pragma once

#include <atomic>
#include <cstddef>
#include <vector>

#include "hal/mock/chip.hpp"
#include "hal/queue.hpp"

namespace sterild::mock {

// A logic analyser on the mock chip. Recording does not slow or block the threads that write.
class LineRecord final : public Probe {
 public:
  LineRecord(Chip& chip, Levels::Mask pins, std::size_t capacity = 4096) : events_{capacity} {
    chip.attach(*this, pins);
  }

  void observe(const LineEvent& event) noexcept override;

  // The events since the last call, oldest first.
  [[nodiscard]] std::vector<LineEvent> take();

  // Events that found the record full.
  [[nodiscard]] std::size_t dropped() const { return dropped_; }

 private:
  hal::Queue<LineEvent> events_;
  std::atomic<std::size_t> dropped_{0};
};

// Adds up how long an output was on, from its line events.
class OnTime {
 public:
  explicit OnTime(OutputLine line) : line_{line} {}

  void add(const std::vector<LineEvent>& events);

  // Over the periods that have ended.
  [[nodiscard]] Duration total() const { return total_; }
  [[nodiscard]] unsigned starts() const { return starts_; }

 private:
  OutputLine line_;
  std::optional<Instant> on_since_;
  Duration total_{};
  unsigned starts_ = 0;
};

}  // namespace sterild::mock
