#pragma once

#include <array>
#include <atomic>
#include <string>
#include <vector>

#include "hal/clock.hpp"
#include "hal/file_descriptor.hpp"
#include "hal/gpio.hpp"

namespace sterild::mock {

// One write to output lines, or one change of an input.
struct LineEvent {
  Instant at;
  Levels levels;             // of every line in the request, afterwards
  Levels::Mask changed = 0;  // a request counts as changing all its lines

  [[nodiscard]] bool changes(Pin pin) const { return (changed & Levels::mask(pin)) != 0; }
  [[nodiscard]] bool raises(Pin pin) const { return changes(pin) && levels.is_high(pin); }
  [[nodiscard]] bool lowers(Pin pin) const { return changes(pin) && !levels.is_high(pin); }
};

// Something wired to the pins, such as a chip's model. A probe is called on the thread that writes.
class Probe : public Interface {
 public:
  virtual void observe(const LineEvent& event) noexcept = 0;
};

enum class EdgeReport { delivered, lost };

// A GPIO chip in memory. Like a Raspberry Pi's, it leaves a released output driven. Reads and writes take no lock.
// A tone shows as the high level.
class Chip final : public hal::Chip {
 public:
  explicit Chip(const hal::Clock& clock) : clock_{clock} {}

  [[nodiscard]] std::string description() const override { return "the simulated chip"; }
  [[nodiscard]] bool posts_writes() const override { return posting_clock_ != nullptr; }
  [[nodiscard]] std::optional<std::string> holder(Pin pin) override;
  std::unique_ptr<hal::Outputs> request_outputs(Levels initial, const std::string& purpose,
                                                const hal::Drive& drive) override;
  std::unique_ptr<hal::Input> request_input(Pin pin, Pull pull, const std::string& purpose) override;

  // `probe` sees every event of a request that holds one of `pins`. Attach before other threads use the chip.
  void attach(Probe& probe, Levels::Mask pins) { probes_.push_back({&probe, pins}); }

  [[nodiscard]] Level level(Pin pin) const noexcept;

  // Marks the pins as in use. Throws hal::Error if one of them is in use already.
  void hold(const std::vector<Pin>& pins, const std::string& purpose);

  // The outside world sets an input.
  void drive(Pin pin, Level level, EdgeReport report = EdgeReport::delivered);

  // The same with no edge, from any thread, a probe's included.
  void force(Pin pin, Level level) noexcept { set({pin, level}); }

  // Reports a pulse on an input that has just ended.
  void pulse(Pin pin, Duration width);

  // Reports an edge, whatever the level is.
  void report(Pin pin, hal::Edge edge);

  // While a pin is broken, reading it and writing its request fail.
  void set_broken(Pin pin, bool broken) noexcept;
  // Makes the reading of edges fail for these inputs, while their levels can still be read.
  void set_broken_edges(Levels::Mask pins) noexcept { broken_edges_ = pins; }
  // From now on, writes are posted as on a Pi 5: every third one is held up for a microsecond, and those behind it
  // follow 50 ns apart. A flush waits on `clock`, which must be the chip's own.
  void post_writes(hal::Clock& clock) { posting_clock_ = &clock; }

 private:
  class Outputs;
  class Input;

  struct Line {
    std::string holder;
    bool driven = false;
    hal::FileDescriptor edges;  // the writing end, while requested as an input
  };
  struct Attachment {
    Probe* probe;
    Levels::Mask pins;
  };

  void set(Levels levels, Levels::Mask counted_as_changed = 0, Instant not_before = {}) noexcept;
  void report(Pin pin, std::span<const hal::Edge> edges);

  const hal::Clock& clock_;
  hal::Clock* posting_clock_ = nullptr;
  std::array<Line, Pin::limit> lines_;
  std::vector<Attachment> probes_;
  std::atomic<Levels::Mask> high_{0};
  std::atomic<Levels::Mask> broken_{0};
  std::atomic<Levels::Mask> broken_edges_{0};
};

}  // namespace sterild::mock
