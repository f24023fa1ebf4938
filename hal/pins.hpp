#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace sterild {

// A line's offset on its chip. On a Raspberry Pi that is its BCM number.
struct Pin {
  static constexpr unsigned limit = 64;

  unsigned number = 0;

  bool operator==(const Pin&) const = default;
};

inline std::string to_string(Pin pin) { return "GPIO" + std::to_string(pin.number); }

// The pin's place on a Raspberry Pi's 40-pin header, counting from 1.
constexpr std::optional<unsigned> header_place_of(Pin pin) {
  constexpr std::array<unsigned, 28> places{27, 28, 3,  5,  7,  29, 31, 26, 24, 21, 19, 23, 32, 33,
                                            8,  10, 36, 11, 12, 35, 38, 40, 15, 16, 18, 22, 37, 13};
  return pin.number < places.size() ? std::optional{places[pin.number]} : std::nullopt;
}

enum class Level : std::uint8_t { low, high };

constexpr Level operator!(Level level) { return level == Level::high ? Level::low : Level::high; }
constexpr Level high_if(bool condition) { return condition ? Level::high : Level::low; }

// A Raspberry Pi's own pulls, from power-on until something drives the pin. Unconfirmed for the Pi 5.
constexpr Level level_at_power_on(Pin pin) { return high_if(pin.number <= 8); }

enum class Pull : std::uint8_t { none, up, down };

constexpr Pull pull_away_from(Level level) { return level == Level::low ? Pull::up : Pull::down; }

// A Raspberry Pi has 1.8 kΩ resistors on its I2C pins, which no setting overcomes.
constexpr bool has_fixed_pull_up(Pin pin) { return pin.number == 2 || pin.number == 3; }

// The levels of some pins.
class Levels {
 public:
  using Mask = std::uint64_t;

  static constexpr Mask mask(Pin pin) { return Mask{1} << pin.number; }

  constexpr Levels() = default;
  constexpr Levels(Pin pin, Level level) : named_{mask(pin)}, high_{level == Level::high ? mask(pin) : 0} {}
  constexpr Levels(Mask named, Mask high) : named_{named}, high_{high & named} {}

  [[nodiscard]] constexpr Mask named() const { return named_; }
  [[nodiscard]] constexpr Mask high() const { return high_; }
  [[nodiscard]] constexpr bool has(Pin pin) const { return (named_ & mask(pin)) != 0; }
  [[nodiscard]] constexpr bool is_high(Pin pin) const { return (high_ & mask(pin)) != 0; }
  [[nodiscard]] constexpr Level at(Pin pin) const { return high_if(is_high(pin)); }

  // Where both name a pin, `changes` wins.
  [[nodiscard]] constexpr Levels with(Levels changes) const {
    return {named_ | changes.named_, (high_ & ~changes.named_) | changes.high_};
  }
  [[nodiscard]] constexpr Levels with(Pin pin, Level level) const { return with({pin, level}); }

  [[nodiscard]] std::vector<Pin> pins() const {
    std::vector<Pin> result;
    for (auto rest = named_; rest != 0; rest &= rest - 1) {
      result.push_back({static_cast<unsigned>(std::countr_zero(rest))});
    }
    return result;
  }

  bool operator==(const Levels&) const = default;

 private:
  Mask named_ = 0;
  Mask high_ = 0;
};

// How something that is either on or off is wired.
struct OutputLine {
  Pin pin;
  Level active = Level::high;

  [[nodiscard]] constexpr Levels levels(bool on) const { return {pin, on ? active : !active}; }

  bool operator==(const OutputLine&) const = default;
};

// How a contact is wired. `active` is the level of a closed door, a safe guard or a pressed button.
struct InputLine {
  Pin pin;
  Level active = Level::low;
  Pull pull = Pull::up;

  bool operator==(const InputLine&) const = default;
};

}  // namespace sterild
