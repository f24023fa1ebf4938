#include "displays/lt7688/codec.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <stdexcept>

namespace sterild::lt7688 {
namespace {

constexpr char frame_start = '\xAA';
constexpr std::string_view frame_end = "\xE4\x1B\x11\xEE";
constexpr std::size_t crc_size = 2;

constexpr std::size_t firmware_size = 5;
constexpr std::size_t version_body_size = 1 + firmware_size + 42 + 1;
constexpr std::size_t longest_frame = 1 + version_body_size + crc_size + frame_end.size();

constexpr unsigned pressed_code = 0x31;
constexpr unsigned released_code = 0x30;

unsigned big_endian(std::string_view bytes) {
  unsigned value = 0;
  for (const char byte : bytes) value = value << 8U | static_cast<unsigned char>(byte);
  return value;
}

Bytes two_bytes(int value) {
  if (value < 0 || value > 0xFFFF) throw std::invalid_argument{"a number must be from 0 to 65535"};
  return {static_cast<char>(value >> 8), static_cast<char>(value)};
}

Bytes crc_of(std::string_view body) {
  unsigned crc = 0;
  for (const char byte : body) {
    crc ^= big_endian({&byte, 1}) << 8U;
    for (int bit = 0; bit < 8; ++bit) crc = ((crc << 1U) ^ ((crc & 0x8000U) != 0 ? 0x1021U : 0U)) & 0xFFFFU;
  }
  return two_bytes(static_cast<int>(crc));
}

struct ParameterEncoder {
  Bytes operator()(std::monostate /*none*/) const { return {}; }
  Bytes operator()(Amount amount) const { return two_bytes(amount); }
  Bytes operator()(Point point) const { return two_bytes(point.x) + two_bytes(point.y); }
  Bytes operator()(Arc arc) const { return two_bytes(arc.start) + two_bytes(arc.sweep); }
  Bytes operator()(const Placement& placement) const {
    return (*this)(placement.at) + (placement.transparent ? '\1' : '\0') + two_bytes(placement.picture);
  }

  Bytes operator()(const Digits& digits) const {
    const auto& ascii = digits.ascii;
    if (ascii.find_first_not_of("0123456789.") != Bytes::npos || std::ranges::count(ascii, '.') > 1) {
      throw std::invalid_argument{"digits are 0 to 9, with one point at most"};
    }
    return (*this)(Text{ascii});
  }

  Bytes operator()(const Text& text) const {
    if (text.bytes.empty() || text.bytes.size() > Text::longest)
      throw std::invalid_argument{fmt::format("text must be 1 to {} bytes", Text::longest)};
    const auto is_control = [](unsigned char byte) { return (byte < ' ' && byte != '\r') || byte == 0x7F; };
    if (std::ranges::any_of(text.bytes, is_control)) throw std::invalid_argument{"text must have no control character"};
    return text.bytes;
  }
};

std::optional<Event> decode(std::string_view body) {
  const auto op = static_cast<Op>(body.front());
  if (body.size() == 1 && Code{static_cast<std::uint8_t>(op)} == Code::busy) return Busy{};
  if (body.size() == version_body_size && op == Op::version) {
    const auto info = body.substr(1 + firmware_size);
    return Version{
        Bytes{body.substr(1, firmware_size)},
        big_endian(info.substr(2, 3)),
        {static_cast<int>(big_endian(info.substr(10, 2))), static_cast<int>(big_endian(info.substr(12, 2)))}};
  }
  if (body.size() != 3) return std::nullopt;

  const auto item = static_cast<std::uint8_t>(body[1]);
  const auto code = static_cast<std::uint8_t>(body[2]);
  const bool touchable = op == Op::arm_button || op == Op::arm_area || op == Op::icon;
  if (touchable && (code == pressed_code || code == released_code)) return Touch{op, item, code == pressed_code};
  if (op == Op::slider) return Slide{item, code};
  if (op == Op::run_stored && item == 0) return PoweredOn{Code{code}};
  return Reply{op, item, Code{code}};
}

// The frame that `bytes` end with. Any AA might be its start, so each is tried.
std::optional<Event> frame_ending(std::string_view bytes) {
  bytes.remove_suffix(frame_end.size());
  for (std::size_t start = 0; start + 1 + crc_size < bytes.size(); ++start) {
    const auto body = bytes.substr(start + 1, bytes.size() - start - 1 - crc_size);
    if (bytes[start] != frame_start || !bytes.ends_with(crc_of(body))) continue;
    if (auto event = decode(body)) return event;
  }
  return std::nullopt;
}

struct Explainer {
  std::string operator()(const Reply& reply) const {
    return fmt::format("{}: {}", item_name(reply.op, reply.item), explain(reply.code));
  }
  std::string operator()(const Touch& touch) const {
    return fmt::format("{}: {}", item_name(touch.op, touch.item), touch.pressed ? "pressed" : "released");
  }
  std::string operator()(const Slide& slide) const {
    return fmt::format("{}: value or code {}", item_name(Op::slider, slide.item), slide.value);
  }
  std::string operator()(const PoweredOn& event) const {
    return fmt::format("ran its power-on commands: {}", explain(event.code));
  }
  std::string operator()(Busy /*busy*/) const { return "busy"; }
  std::string operator()(Damaged /*damaged*/) const { return "a damaged frame"; }
  std::string operator()(const Version& version) const {
    const std::vector<unsigned char> firmware{version.firmware.begin(), version.firmware.end()};
    return fmt::format("firmware {:02X}, {}x{}, {} baud", fmt::join(firmware, " "), version.size.width,
                       version.size.height, version.baud);
  }
};

}  // namespace

Bytes encode(const Command& command) {
  const auto* kind = kind_of(command.op);
  if (kind == nullptr) throw std::invalid_argument{"that is not a command of this module"};
  const bool bare = kind->shape == Shape::bare;
  if (command.parameters.index() != static_cast<std::size_t>(bare ? Shape::item : kind->shape)) {
    throw std::invalid_argument{fmt::format("those are not the parameters of {}", kind->name)};
  }
  if (command.item > kind->highest_item)
    throw std::invalid_argument{fmt::format("{} takes 0 to {}", kind->name, kind->highest_item)};

  Bytes body{static_cast<char>(command.op)};
  if (!bare) body += static_cast<char>(command.item) + std::visit(ParameterEncoder{}, command.parameters);
  auto frame = frame_start + body + crc_of(body) + Bytes{frame_end};
  if (frame.find(frame_end) != frame.size() - frame_end.size())
    throw std::invalid_argument{"those values spell the end of a frame; change one of them"};
  return frame;
}

std::optional<Code> verdict_on(const Command& command, const Event& event) {
  if (const auto* reply = std::get_if<Reply>(&event)) {
    // A refusal may not name the item, and one for a bad CRC can't be sure of the command.
    const bool names_it = reply->op == command.op &&
                          (reply->item == command.item || (reply->item == 0 && reply->code == Code::bad_parameter));
    // These answer with a number of their own.
    const bool names_no_item =
        reply->op == command.op && (kind_of(command.op)->highest_item == 0 || command.op == Op::buffer);
    if (!names_it && !names_no_item && reply->code != Code::bad_crc) return std::nullopt;
    return reply->code == Code::online ? Code::done : reply->code;
  }
  if (const auto* powered_on = std::get_if<PoweredOn>(&event);
      powered_on != nullptr && command == Command{Op::run_stored})
    return powered_on->code;
  if (std::holds_alternative<Busy>(event)) return Code::busy;
  const bool answered = (command.op == Op::version && std::holds_alternative<Version>(event)) ||
                        (command.op == Op::slider && std::holds_alternative<Slide>(event));
  return answered ? std::optional{Code::done} : std::nullopt;
}

std::string_view explain(Code code) {
  switch (code) {
    case Code::done: return "done";
    case Code::bad_parameter: return "bad parameter";
    case Code::unknown_or_blank: return "unknown command, or the flash is blank";
    case Code::overflow: return "overflow";
    case Code::bad_crc: return "bad CRC";
    case Code::no_such_item: return "no such item in the flash";
    case Code::busy: return "busy";
    case Code::online: return "online";
  }
  return "an error of another firmware";
}

std::string explain(const Event& event) { return std::visit(Explainer{}, event); }

std::vector<Event> Parser::feed(std::string_view bytes) {
  std::vector<Event> events;
  for (const char byte : bytes) {
    if (pending_.size() == longest_frame) pending_.erase(0, 1);
    pending_ += byte;
    if (!pending_.ends_with(frame_end)) continue;
    // Bytes that make no frame are kept, since the four end bytes may also occur inside a frame.
    auto event = frame_ending(pending_);
    if (event) pending_.clear();
    events.push_back(event ? std::move(*event) : Damaged{});
  }
  return events;
}

}  // namespace sterild::lt7688
