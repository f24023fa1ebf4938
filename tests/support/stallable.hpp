#pragma once

#include <functional>
#include <memory>
#include <utility>

#include "hal/clock.hpp"
#include "hal/gpio.hpp"

namespace sterild::test {

// A chip and a clock through which a thread can be stalled before any one of its reads and writes.
class Stallable final : public hal::Chip, public hal::Clock {
 public:
  Stallable(hal::Chip& chip, hal::Clock& clock) : chip_{chip}, clock_{clock} {}

  // `stall` runs once, after that many more accesses. It moves the clock, and the world.
  void stall_after(int accesses, std::function<void()> stall) {
    accesses_left_ = accesses;
    stall_ = std::move(stall);
  }
  // Returns whether a stall was still to come.
  bool cancel_stall() { return bool{std::exchange(stall_, {})}; }
  // Whether the access under way is the one that a stall came before.
  [[nodiscard]] bool has_just_stalled() const { return just_stalled_; }

  [[nodiscard]] Instant now() const noexcept override { return access(), clock_.now(); }
  [[nodiscard]] WallTime wall() const noexcept override { return clock_.wall(); }
  [[nodiscard]] hal::TimeSource source() const override { return clock_.source(); }
  [[nodiscard]] std::string boot_id() const override { return clock_.boot_id(); }
  void wait_until(Instant deadline) noexcept override { clock_.wait_until(deadline); }

  [[nodiscard]] std::string description() const override { return chip_.description(); }
  [[nodiscard]] std::optional<std::string> holder(Pin pin) override { return chip_.holder(pin); }
  std::unique_ptr<hal::Outputs> request_outputs(Levels initial, const std::string& purpose,
                                                const hal::Drive& drive) override {
    return std::make_unique<Outputs>(*this, chip_.request_outputs(initial, purpose, drive));
  }
  std::unique_ptr<hal::Input> request_input(Pin pin, Pull pull, const std::string& purpose) override {
    return std::make_unique<Input>(*this, chip_.request_input(pin, pull, purpose));
  }

 private:
  struct Outputs final : hal::Outputs {
    Outputs(Stallable& stallable, std::unique_ptr<hal::Outputs> real) : owner{stallable}, lines{std::move(real)} {}
    std::error_code write(Levels changes) noexcept override { return owner.access(), lines->write(changes); }

    Stallable& owner;
    std::unique_ptr<hal::Outputs> lines;
  };

  struct Input final : hal::Input {
    Input(Stallable& stallable, std::unique_ptr<hal::Input> real) : owner{stallable}, line{std::move(real)} {}
    std::optional<Level> read() noexcept override { return owner.access(), line->read(); }
    std::optional<std::span<const hal::Edge>> take_edges(hal::EdgeBuffer& buffer) noexcept override {
      return owner.access(), line->take_edges(buffer);
    }
    [[nodiscard]] int fd() const noexcept override { return line->fd(); }

    Stallable& owner;
    std::unique_ptr<hal::Input> line;
  };

  void access() const {
    just_stalled_ = stall_ && accesses_left_-- == 0;
    if (just_stalled_) std::exchange(stall_, {})();
  }

  hal::Chip& chip_;
  hal::Clock& clock_;
  mutable std::function<void()> stall_;
  mutable int accesses_left_ = 0;
  mutable bool just_stalled_ = false;
};

}  // namespace sterild::test
