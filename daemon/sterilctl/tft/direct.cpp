#include "daemon/sterilctl/tft/direct.hpp"

#include <fmt/core.h>

#include <array>
#include <charconv>

#include "daemon/loop/asio_loop.hpp"
#include "daemon/sterilctl/failure.hpp"
#include "daemon/values/quoting.hpp"
#include "daemon/values/suggest.hpp"
#include "displays/lt7688/gb2312.hpp"
#include "displays/text/unicode.hpp"
#include "hal/error.hpp"

namespace sterild::cli {
namespace {

using lt7688::Shape;

struct Usage {
  std::size_t values;
  std::string_view words;
};

// The values that each shape of command takes, in the order of lt7688::Shape.
constexpr auto usages = std::to_array<Usage>({{1, "NUMBER"},
                                              {5, "ITEM X Y TRANSPARENT PICTURE"},
                                              {3, "ITEM X Y"},
                                              {2, "ITEM AMOUNT"},
                                              {3, "ITEM START SWEEP"},
                                              {2, "ITEM DIGITS"},
                                              {2, "ITEM TEXT"},
                                              {0, "nothing more"}});

std::uint16_t decimal_up_to(unsigned most, const std::string& word) {
  unsigned value = 0;
  const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), value);
  if (error == std::errc{} && end == word.data() + word.size() && value <= most)
    return static_cast<std::uint16_t>(value);
  throw std::invalid_argument{fmt::format("{} is not a decimal number from 0 to {}", text::quote(word), most)};
}

lt7688::Parameters parameters_in(const std::vector<std::string>& words, Shape shape) {
  const auto number = [&](std::size_t index) { return decimal_up_to(0xFFFF, words[index]); };
  switch (shape) {
    case Shape::placement: return lt7688::Placement{{number(2), number(3)}, decimal_up_to(1, words[4]) == 1, number(5)};
    case Shape::point: return Point{number(2), number(3)};
    case Shape::amount: return number(2);
    case Shape::arc: return lt7688::Arc{number(2), number(3)};
    case Shape::digits: return lt7688::Digits{words[2]};
    case Shape::text:
      if (const auto letters = text::decode(words[2])) return lt7688::Text{lt7688::to_gb2312(*letters)};
      throw std::invalid_argument{fmt::format("{} is not valid UTF-8", text::quote(words[2]))};
    default: return {};
  }
}

}  // namespace

lt7688::Command parse_tft_command(const std::vector<std::string>& words) {
  const auto* kind = lt7688::find_command(words.front());
  if (kind == nullptr) {
    std::vector<std::string_view> names;
    for (const auto& each : lt7688::command_table()) names.push_back(each.name);
    throw Failure{Exit::usage, fmt::format("the module has no command {}; {}", text::quote(words.front()),
                                           suggest(words.front(), names))};
  }
  const auto& usage = usages[static_cast<std::size_t>(kind->shape)];
  if (words.size() != usage.values + 1) throw Failure{Exit::usage, fmt::format("{} takes {}", kind->name, usage.words)};
  try {
    lt7688::Command command{lt7688::Op{kind->code},
                            static_cast<std::uint8_t>(usage.values == 0 ? 0 : decimal_up_to(0xFF, words[1])),
                            parameters_in(words, kind->shape)};
    static_cast<void>(encode(command));
    return command;
  } catch (const std::invalid_argument& wrong) {
    throw Failure{Exit::usage, wrong.what()};
  }
}

Conversation converse(const std::string& port, unsigned baud, const lt7688::Command& command, Duration patience) {
  AsioLoop loop;
  lt7688::Parser parser;
  Conversation conversation;
  const auto on_bytes = [&](std::string_view bytes) {
    conversation.received += bytes;
    for (const auto& event : parser.feed(bytes)) {
      conversation.events.push_back(event);
      if (!conversation.verdict) conversation.verdict = verdict_on(command, event);
    }
    if (conversation.verdict) loop.stop();
  };
  try {
    const auto serial = loop.open_serial(port, baud, on_bytes, [](const std::string& why) { throw hal::Error{why}; });
    const auto timeout = loop.timer([&] { loop.stop(); });
    timeout->set(loop.now() + patience);
    serial->write(encode(command));
    loop.run();
  } catch (const hal::Error& error) {
    throw Failure{Exit::unreachable, error.what()};
  }
  return conversation;
}

}  // namespace sterild::cli
