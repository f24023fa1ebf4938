#pragma once

#include <array>
#include <atomic>

#include "hal/gpio.hpp"

namespace sterild::hal {

// A chip that passes everything on to another, and remembers each line's level as it was last read or written. Any
// thread may ask for that, and nobody takes a lock.
class LevelTap final : public Chip {
 public:
  struct Seen {
    std::optional<Level> level;  // nullopt if the line has not been used, or its last use failed
    std::uint32_t changes = 0;
  };

  explicit LevelTap(Chip& chip) : chip_{chip} {}

  [[nodiscard]] Seen seen(Pin pin) const noexcept { return lines_[pin.number].seen(); }

  [[nodiscard]] std::string description() const override { return chip_.description(); }
  [[nodiscard]] std::optional<std::string> holder(Pin pin) override { return chip_.holder(pin); }
  std::unique_ptr<Outputs> request_outputs(Levels initial, const std::string& purpose, const Drive& drive) override;
  std::unique_ptr<Input> request_input(Pin pin, Pull pull, const std::string& purpose) override;

 private:
  class Line {
   public:
    void note(std::optional<Level> level) noexcept;
    [[nodiscard]] Seen seen() const noexcept;

   private:
    enum class Known : std::uint8_t { low, high, nothing };

    std::atomic<Known> known_{Known::nothing};
    std::atomic<std::uint32_t> changes_{0};
  };
  class TappedOutputs;
  class TappedInput;

  Chip& chip_;
  std::array<Line, Pin::limit> lines_;
};

}  // namespace sterild::hal
