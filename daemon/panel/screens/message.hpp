#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "daemon/cabinet/status.hpp"

namespace sterild::screens {

// The room for a heading on a graphic display, and on the usual character display.
constexpr int heading_columns = 16;

// Ways to say one thing, fullest first.
class Wording {
 public:
  Wording() = default;
  explicit Wording(std::vector<std::u32string> forms) : forms_{std::move(forms)} {}

  // The first form with each ending, then the next with each, and last the shortest with none.
  [[nodiscard]] Wording followed_by(std::initializer_list<std::u32string> endings) const;

  [[nodiscard]] bool empty() const { return forms_.empty(); }
  [[nodiscard]] bool fits(int width) const;
  [[nodiscard]] std::u32string fullest() const { return empty() ? U"" : forms_.front(); }

  // The first form that fits; failing that, the last, cut off with an ellipsis.
  [[nodiscard]] std::u32string within(int width) const;

  bool operator==(const Wording&) const = default;

 private:
  std::vector<std::u32string> forms_;
};

// The phrase `display.CODE` of the language's PO file.
[[nodiscard]] Wording phrase_for(Language language, std::string_view code);

// The displays draw the glance's tones ready, waiting and paused alike, as `calm`.
enum class Tone : std::uint8_t { calm, done, uv, unfinished, fault };
enum class Part : std::uint8_t { detail, progress, advice };

// What to tell an onlooker, whatever the display.
struct Message {
  Tone tone = Tone::calm;
  Wording heading;
  std::optional<std::chrono::seconds> time;
  Wording detail;
  std::optional<double> progress;  // 1 only for a completed cycle
  Wording advice;
  Part foremost = Part::detail;  // for a display that has room for only one
  Wording in_one_line;           // for a display with one row, if the heading would leave out what matters
  bool lamp = false;
  cycle::Door door = cycle::Door::none;

  // The time as digits; empty if there is none.
  [[nodiscard]] std::u32string clock() const;

  bool operator==(const Message&) const = default;
};

// What an onlooker has at hand to act with.
enum class Means : std::uint8_t { none, start_button, touch };

struct Audience {
  Language language = Language::en;
  Means means = Means::none;
};

[[nodiscard]] Message compose(const Status& status, Audience audience);

}  // namespace sterild::screens
