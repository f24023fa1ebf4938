#pragma once

#include <functional>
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

  void repair(std::size_t lcd);
  [[nodiscard]] std::size_t size() const { return members_.size(); }

 private:
  struct Member {
    std::unique_ptr<Driver> driver;
    std::optional<Frame> frame;
  };

  void attempt(const std::function<void()>& work);
  void start();

  Bus bus_;
  std::vector<Member> members_;
  Levels::Mask reset_lines_ = 0;
  bool started_ = false;
  std::optional<std::string> problem_;
};

}  // namespace sterild::displays
