#pragma once

#include <cstddef>
#include <optional>
#include <string>

#include "displays/frame.hpp"
#include "hal/interface.hpp"

namespace sterild::displays {

// What is asked of one display. Any wish, even an empty one, has a display that has failed tried again.
struct Wish {
  std::optional<Frame> frame;
  std::optional<bool> dim;  // only an OLED heeds this
  bool repair = false;      // undoes whatever electrical noise has done
};

// LCDs and OLEDs, numbered in the order given. No call throws for a failed write.
class Lcds : public Interface {
 public:
  virtual void ask(std::size_t lcd, const Wish& wish) = 0;

  [[nodiscard]] virtual std::size_t size() const = 0;
  [[nodiscard]] virtual Glass intended(std::size_t lcd) const = 0;
  // Why the display can't be written to, from a failed write until it has been started again.
  [[nodiscard]] virtual std::optional<std::string> problem(std::size_t lcd) const = 0;

  void show(std::size_t lcd, const Frame& frame) { ask(lcd, {frame}); }
  void repair() {
    for (std::size_t lcd = 0; lcd < size(); ++lcd) ask(lcd, {.repair = true});
  }
};

}  // namespace sterild::displays
