#pragma once

#include <optional>
#include <vector>

#include "displays/lt7688/commands.hpp"

// A frame, either way, is AA, the body, its CRC-16/XMODEM, and E4 1B 11 EE. It has no length and no escaping.
namespace sterild::lt7688 {

// Throws std::invalid_argument for a command that the table does not allow, or that would end its frame early.
[[nodiscard]] Bytes encode(const Command& command);

// Older firmware numbers its errors differently.
enum class Code : std::uint8_t {
  done = 0x00,
  bad_parameter = 0x01,
  unknown_or_blank = 0x02,
  overflow = 0x03,
  bad_crc = 0x04,
  no_such_item = 0x05,
  busy = 0x55,
  online = 0x5A,
};

struct Reply {
  Op op;
  std::uint8_t item;
  Code code;

  bool operator==(const Reply&) const = default;
};

struct Touch {
  Op op;  // the command that armed the touch area, or Op::icon
  std::uint8_t item;
  bool pressed;

  bool operator==(const Touch&) const = default;
};

// Also the reply to arming a slider, which has the same form.
struct Slide {
  std::uint8_t item;
  std::uint8_t value;

  bool operator==(const Slide&) const = default;
};

struct Version {
  Bytes firmware;
  unsigned baud;
  Size size;

  bool operator==(const Version&) const = default;
};

// Also the reply to running stored command 0, which is what the module does at power-on.
struct PoweredOn {
  Code code;

  bool operator==(const PoweredOn&) const = default;
};

// Older firmware's way, which names no command.
struct Busy {
  bool operator==(const Busy&) const = default;
};

struct Damaged {
  bool operator==(const Damaged&) const = default;
};

using Event = std::variant<Reply, Touch, Slide, Version, PoweredOn, Busy, Damaged>;

// The module's verdict, if `event` answers `command`.
[[nodiscard]] std::optional<Code> verdict_on(const Command& command, const Event& event);

[[nodiscard]] std::string_view explain(Code code);
[[nodiscard]] std::string explain(const Event& event);

// Takes bytes in any pieces. After noise or a bad CRC it finds the next whole frame.
class Parser {
 public:
  [[nodiscard]] std::vector<Event> feed(std::string_view bytes);

 private:
  Bytes pending_;
};

}  // namespace sterild::lt7688
