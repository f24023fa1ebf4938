#pragma once

#include <array>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <system_error>

#include "hal/interface.hpp"
#include "hal/pins.hpp"
#include "hal/time.hpp"

namespace sterild::hal {

// A square wave from the kernel's PWM, for a buzzer that makes no tone of its own.
struct Tone {
  Duration period{};
  std::string chip;                 // such as pwmchip0; empty for the one on a Raspberry Pi's header
  std::optional<unsigned> channel;  // if not given, the one that a Raspberry Pi has on the pin

  bool operator==(const Tone&) const = default;
};

// How output lines are driven, if not plainly.
struct Drive {
  std::optional<Pull> pull;  // which a pin keeps after the kernel has made it an input again
  std::optional<Tone> tone;  // in place of the high level, on a single line
};

// Output lines held in one request. Writing never throws, and allocates only for a tone.
class Outputs : public Interface {
 public:
  // One write to the chip, which sets the lines one after another in no promised order.
  [[nodiscard]] virtual std::error_code write(Levels changes) noexcept = 0;
  // Returns once earlier writes have reached the pins. Only a chip that posts its writes needs this.
  [[nodiscard]] virtual std::error_code flush() noexcept { return {}; }
};

struct Edge {
  Instant at;
  // The kernel reads this after the interrupt, so both edges of a brief pulse can carry the resting level.
  Level level = Level::low;
};

// The kernel queues this many edges for a line. Beyond that, the oldest or the newest are lost.
using EdgeBuffer = std::array<Edge, 16>;

// An input line that reports both edges. Its calls neither block, allocate nor throw, and give nullopt on failure.
class Input : public Interface {
 public:
  [[nodiscard]] virtual std::optional<Level> read() noexcept = 0;
  [[nodiscard]] virtual std::optional<std::span<const Edge>> take_edges(EdgeBuffer& buffer) noexcept = 0;

  // Readable while edges wait.
  [[nodiscard]] virtual int fd() const noexcept = 0;
};

// Requests throw hal::Error. `purpose` is what other programs see as the holder. A chip outlives its requests.
class Chip : public Interface {
 public:
  [[nodiscard]] virtual std::string description() const = 0;
  // Whether a write may return before it has reached the pins. Such writes keep their order, but can bunch up.
  [[nodiscard]] virtual bool posts_writes() const { return false; }

  // Who has the pin: empty for a kernel driver that gives no name, and nullopt for nobody.
  [[nodiscard]] virtual std::optional<std::string> holder(Pin pin) = 0;

  // The lines take `initial` in the request itself, with no other level before it.
  [[nodiscard]] virtual std::unique_ptr<Outputs> request_outputs(Levels initial, const std::string& purpose,
                                                                 const Drive& drive) = 0;
  [[nodiscard]] virtual std::unique_ptr<Input> request_input(Pin pin, Pull pull, const std::string& purpose) = 0;
};

// Gives the chip that a name such as "auto" stands for, or throws hal::Error.
using ChipSource = std::function<std::shared_ptr<Chip>(const std::string& wanted)>;

}  // namespace sterild::hal
