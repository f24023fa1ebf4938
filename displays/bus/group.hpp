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
  // Throws hal::Error if the lines can't be had.
  Group(hal::Chip& chip, hal::Clock& clock, const std::vector<Lcd>& lcds);

  void show(std::size_t lcd, const Frame& frame) override;
  void repair() override;
  [[nodiscard]] Glass intended(std::size_t lcd) const override { return members_[lcd].driver->intended(); }
  [[nodiscard]] std::optional<std::string> problem() const override { return problem_; }

  // For sending a frame in pieces: tell the driver what is wanted, and then call send_a_piece() until that returns
  // false.
  [[nodiscard]] Driver& driver(std::size_t lcd) { return *members_[lcd].driver; }
  [[nodiscard]] bool send_a_piece();
  void catch_up();

  [[nodiscard]] std::size_t size() const { return members_.size(); }

 private:
  struct Member {
    std::unique_ptr<Driver> driver;
    Instant next_turn;
  };

  void start();

  const hal::Clock& clock_;
  Bus bus_;
  std::vector<Member> members_;
  Levels::Mask reset_lines_ = 0;
  bool started_ = false;
  std::optional<std::string> problem_;
};

}  // namespace sterild::displays
