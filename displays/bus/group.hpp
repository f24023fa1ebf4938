#pragma once

#include <memory>
#include <vector>

#include "displays/bus/bus.hpp"
#include "displays/bus/driver.hpp"
#include "displays/bus/lcds.hpp"
#include "displays/lcd.hpp"

namespace sterild::displays {

// Drives the LCDs on the caller's thread. They are started by the first call that needs them.
class Group final : public Lcds {
 public:
  // A display that took a time to fail is left alone for this many times as long, so that others get the bus.
  static constexpr int rest_after_failure = 5;

  // Throws hal::Error if the lines can't be had.
  Group(hal::Chip& chip, hal::Clock& clock, const std::vector<Lcd>& lcds, hal::DeviceSource devices = {});

  void ask(std::size_t lcd, const Wish& wish) override;
  [[nodiscard]] std::size_t size() const override { return members_.size(); }
  [[nodiscard]] Glass intended(std::size_t lcd) const override { return members_[lcd].driver->intended(); }
  [[nodiscard]] std::optional<std::string> problem(std::size_t lcd) const override { return members_[lcd].problem; }

  // For sending in pieces: note what is wanted, and then call send_a_piece() until that returns false.
  void note(std::size_t lcd, const Wish& wish);
  [[nodiscard]] bool send_a_piece();
  void catch_up();
  [[nodiscard]] bool is_behind(std::size_t lcd) const { return members_[lcd].is_behind(); }

 private:
  struct Member {
    enum class Stage : std::uint8_t { to_start, started, failed };

    std::unique_ptr<Driver> driver;
    bool has_lines = false;
    Stage stage = Stage::to_start;
    std::optional<std::string> problem;
    Instant next_turn;

    [[nodiscard]] bool is_behind() const {
      return stage == Stage::to_start || (stage == Stage::started && driver->is_behind());
    }
  };

  void serve(Member& member);
  void reset_lines();

  const hal::Clock& clock_;
  Bus bus_;
  std::vector<Member> members_;
  Levels::Mask reset_lines_ = 0;
  bool lines_are_reset_ = false;
};

}  // namespace sterild::displays
