// Each door channel, guard and button is seen to move both ways.

#include <fmt/ranges.h>

#include <algorithm>

#include "daemon/sterilctl/describe.hpp"
#include "daemon/sterilctl/wiring/bench.hpp"
#include "daemon/sterilctl/wiring/header.hpp"
#include "daemon/values/quoting.hpp"

namespace sterild::cli {
namespace {

using protocol::Line;
using protocol::LineKind;

std::string own_name(const Line& line) { return line.key.substr(line.key.find('.') + 1); }

bool is_switch(const Line& line) {
  return line.kind == LineKind::door || line.kind == LineKind::guard || line.kind == LineKind::button;
}

struct Instructions {
  std::string rest;
  std::string move;
  std::string_view level_key;  // the setting that says which level is which
  std::string_view resting_word;
};

Instructions instructions_for(const Line& line) {
  if (line.kind == LineKind::door) return {"Close the door", "Open the door fully", "closed", "closed"};
  const auto name = text::quote(own_name(line));
  if (line.kind == LineKind::guard)
    return {"Make the guard " + name + " safe", "Trip the guard " + name, "safe", "safe"};
  return {"Let go of the button " + name, "Press the button " + name, "pressed", "up"};
}

// The lines that one movement of the person's works: both of the door's, or else a single one.
class SwitchCheck {
 public:
  SwitchCheck(TestBench& bench, std::vector<std::size_t> places)
      : bench_{bench},
        places_{std::move(places)},
        first_{bench.wired.lines[places_.front()]},
        say_{instructions_for(first_)} {}

  // Only the person can say which way the switch stands at first: with a wrong level, an open door reads as closed.
  bool run() {
    bench_.person.ask(say_.rest + ", and then press Enter.");
    if (bench_.at_first.simulated) move_simulated(bench_, first_, true);
    const auto rests = [&] {
      return every(bench_.wiring(), [&](const Line& line, const Line& /*before*/) { return is_at_rest(line); });
    };
    at_rest_ = bench_.wiring();
    if (first_.kind == LineKind::guard && !bench_.at_first.simulated && !rests()) {
      bench_.person.ask(
          "It does not read safe yet. A motion sensor needs stillness, and some time. If it should be safe by now, "
          "press Enter.",
          rests);
      at_rest_ = bench_.wiring();
    }

    const auto moved = await(say_.move, false, has_left_rest);
    const auto back =
        await(say_.rest, true, [](const Line& line, const Line& before) { return same_level(line, before); });
    const auto bridged = bridge(moved, back);
    bool all_good = true;
    for (const auto place : places_) {
      auto finding = judge(place, moved, back);
      if (!finding) finding = bridged;
      finding ? bench_.fail(back.lines[place].key, *finding) : bench_.pass(back.lines[place].key);
      all_good = all_good && !finding;
    }
    return all_good;
  }

 private:
  using Test = std::function<bool(const Line& line, const Line& at_rest)>;

  static bool is_at_rest(const Line& line) { return line.level && line.is_active() != (line.kind == LineKind::button); }
  static bool same_level(const Line& one, const Line& other) { return printable(one.level) == printable(other.level); }

  // A press may be over between two polls. Any other switch stays moved, so noise can't pass for its movement.
  static bool has_left_rest(const Line& line, const Line& at_rest) {
    return line.kind == LineKind::button ? line.changes != at_rest.changes : !same_level(line, at_rest);
  }

  [[nodiscard]] bool every(const protocol::Wiring& now, const Test& test) const {
    return std::ranges::all_of(places_,
                               [&](std::size_t place) { return test(now.lines.at(place), at_rest_.lines.at(place)); });
  }

  // Goes on as soon as the movement is seen, so that the person need not come back to the keyboard.
  protocol::Wiring await(const std::string& instruction, bool to_rest, const Test& has_moved) {
    protocol::Wiring now;
    const auto is_seen = [&] { return every(now = bench_.wiring(), has_moved); };
    const bool simulated = bench_.at_first.simulated;
    if (to_rest && is_seen() && first_.kind == LineKind::button) return now;
    const auto* hint = simulated ? ", by pressing Enter." : ". If that is not seen, press Enter.";
    // A line that has never moved is at rest already, and says nothing of whether the person has put the switch back.
    const bool is_blind = to_rest && is_seen();
    if (!bench_.person.ask(instruction + (is_blind && !simulated ? ", and then press Enter." : hint),
                           is_blind ? std::function<bool()>{} : is_seen))
      return now;
    if (simulated) move_simulated(bench_, first_, to_rest);
    bench_.person.wait(is_seen, 300ms);
    return now;
  }

  [[nodiscard]] std::optional<std::string> judge(std::size_t place, const protocol::Wiring& moved,
                                                 const protocol::Wiring& back) const {
    const auto& before = at_rest_.lines.at(place);
    const auto pin = bench_.pin_of(before);
    if (!before.level || !back.lines.at(place).level)
      return pin + " can't be read; check the GPIO chip with `sterilctl doctor`";
    if (moved.lines.at(place).changes == before.changes) return dead(before, moved);
    if (!same_level(back.lines.at(place), before))
      return fmt::format("{} moved, and did not come back; check that the switch is not sticking, and its pull", pin);
    if (is_at_rest(before)) return std::nullopt;
    const auto swapped =
        fmt::format("its level is swapped: {} reads {} when it is {}", pin, state_words(before), say_.resting_word);
    const auto* other_level = before.active == Level::high ? "low" : "high";
    if (before.kind == LineKind::button)
      return fmt::format("{}; set {}.pressed to {}", swapped, before.key, other_level);
    // The other level would pass this test, and leave an interlock that a broken wire defeats.
    return fmt::format(
        "{0}; rewire it, so that its contact joins the pin to {1} only while it is {2}, as by using the switch's other "
        "contact. "
        "Do not just change {3}.{4}, since a broken wire could then read as {2}",
        swapped, before.active == Level::high ? "3.3 V through 1 kΩ" : "ground", say_.resting_word, before.key,
        say_.level_key);
  }

  // Another line that left its rest and came back just as this one did may be joined to it.
  [[nodiscard]] std::optional<std::string> bridge(const protocol::Wiring& moved, const protocol::Wiring& back) const {
    if (!every(moved, has_left_rest)) return std::nullopt;
    for (std::size_t place = 0; place < moved.lines.size(); ++place) {
      const auto& other = at_rest_.lines.at(place);
      if (!is_switch(other) || std::ranges::count(places_, place) > 0) continue;
      if (!has_left_rest(moved.lines[place], other) || !same_level(back.lines.at(place), other)) continue;
      if (!bench_.person.confirm(printable(other.key) + " moved with it. Did you work that one too?"))
        return fmt::format("{} on {} moves with it; look for a short between their wires", other.key,
                           bench_.pin_of(other));
    }
    return std::nullopt;
  }

  [[nodiscard]] std::string dead(const Line& before, const protocol::Wiring& moved) const {
    std::vector<std::string> others;
    for (std::size_t place = 0; place < moved.lines.size(); ++place) {
      const auto& line = moved.lines[place];
      if (is_switch(line) && line.changes != at_rest_.lines.at(place).changes &&
          std::ranges::count(places_, place) == 0)
        others.push_back(fmt::format("{} on {}", line.key, bench_.pin_of(line)));
    }
    return fmt::format(
        "it is dead: {} stays {}; check {}.pin, and look for {}{}", bench_.pin_of(before), state_words(before),
        before.key, before.is_active() ? "a switch that is stuck or bridged" : "a cut wire or a missing ground",
        others.empty() ? ""
                       : fmt::format(". {} moved meanwhile, so the wires may be crossed", fmt::join(others, " and ")));
  }

  TestBench& bench_;
  std::vector<std::size_t> places_;
  const Line& first_;
  Instructions say_;
  protocol::Wiring at_rest_;
};

}  // namespace

void move_simulated(TestBench& bench, const Line& line, bool to_rest) {
  namespace methods = protocol::methods;
  using namespace protocol::sim;
  if (line.kind == LineKind::door) bench.daemon.call(methods::sim_door, {to_rest ? DoorMove::close : DoorMove::open});
  if (line.kind == LineKind::guard)
    bench.daemon.call(methods::sim_guard, {own_name(line), to_rest ? GuardMove::safe : GuardMove::unsafe});
  if (line.kind == LineKind::button && !to_rest)
    bench.daemon.call(methods::sim_press,
                      {own_name(line) == "start" ? protocol::Button::start : protocol::Button::program});
}

bool check_switches(TestBench& bench) {
  const auto& lines = bench.wired.lines;
  bool interlocks_work = true;
  for (std::size_t place = 0; place < lines.size(); ++place) {
    const auto& line = lines[place];
    if (!is_switch(line)) continue;
    std::vector places{place};
    while (line.kind == LineKind::door && place + 1 < lines.size() && lines[place + 1].kind == LineKind::door)
      places.push_back(++place);
    Dialogue::say("\n== " + printable(line.key));
    interlocks_work = (SwitchCheck{bench, places}.run() || line.kind == LineKind::button) && interlocks_work;
  }
  return interlocks_work;
}

}  // namespace sterild::cli
