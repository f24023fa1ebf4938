// Each display shows its pattern, and the buzzer and the other outputs are tried.

#include <fmt/ranges.h>

#include <algorithm>

#include "daemon/doctor/config_txt.hpp"
#include "daemon/sterilctl/describe.hpp"
#include "daemon/sterilctl/panel/view.hpp"
#include "daemon/sterilctl/wiring/bench.hpp"

namespace sterild::cli {
namespace {

// What a person may see on a display, and its likely cause. A word in braces is a key of the display's, and is given
// with its pins. A symptom is offered only for a display that has one of the keys that it `needs`.
struct Symptom {
  std::string_view needs;
  protocol::DisplayKind kind;
  std::string_view seen;
  std::string_view cause;
};

using enum protocol::DisplayKind;
constexpr auto symptoms = std::to_array<Symptom>({
    {"", character, "nothing", "check its supply and ground, and turn its contrast potentiometer (V0)"},
    {"sda", character, "a row of solid blocks, or a backlight that flickers", "try another `backpack`"},
    {"sda", character, "no backlight", "check the backpack's jumper, or try `backpack: lcm1602`"},
    {"e", character, "a row of solid blocks",
     "it has power, and gets no commands; check {e} and {rs}, and that R/W is grounded"},
    {"e", character, "wrong characters", "check the order of {data}"},
    {"", character, "rows or columns missing", "check `model`, `columns` and `rows`, and with one row `addressing`"},
    {"cs1", graphic, "nothing", "check its supply, the negative contrast voltage on V0, {reset}, {e} and {rs}"},
    {"cs1", graphic, "one half, or the same half twice", "check {cs1} and {cs2}"},
    {"cs1", graphic, "LEFT on the right", "change `swap_halves`"},
    {"cs1", graphic, "noise, or the stair's steps out of order", "check the order of {data}"},
    {"clk", graphic, "nothing", "check its supply and level shifter, {reset}, {cs}, {clk}, {sid} and `contrast`"},
    {"clk", graphic, "noise", "check {rs}, and that {clk} and {sid} are not crossed"},
    {"sclk", graphic, "nothing",
     "check its supply and level shifter, {reset}, {sclk}, {mosi}, its chip select and `contrast`"},
    {"sclk", graphic, "noise", "check {rs}, or lower `spi_khz`"},
    {"clk sclk", graphic, "a missing or noisy column at one edge", "change `column_offset`"},
    {"clk sclk", graphic, "the top and bottom halves exchanged", "change `start_line`"},
    {"sda", graphic, "a frame with one side missing",
     "it has the other chip; change `model` between ssd1306 and sh1106"},
    {"sda", graphic, "a picture that is stretched, striped or cut off", "change `height`"},
    {"clk sclk", graphic, "mirror writing",
     "change `reverse_segments` if left and right are exchanged, or else `reverse_commons`"},
    {"", graphic, "the picture upside down", "change `rotate`"},
    {"rs", graphic, "stray dots that come and go", "raise `slowdown`, or shorten the wires"},
    {"", touch, "nothing", "check its 5 V supply, `port` and `baud`, and that its TX goes to the Pi's RX"},
    {"", touch, "something else", "its flash does not match `layout`; load the files of `sterilctl tft kit`"},
});

std::vector<std::string> pins_for_key(const TestBench& bench, const std::string& key) {
  std::vector<std::string> pins;
  for (const auto& line : bench.wired.lines) {
    if (line.key == key || line.key.starts_with(key + '[')) pins.push_back(bench.pin_of(line));
  }
  return pins;
}

std::string with_pins(const TestBench& bench, const std::string& display, std::string_view cause) {
  std::string words;
  for (auto open = cause.find('{'); open != std::string_view::npos; open = cause.find('{')) {
    const auto key = cause.substr(open + 1, cause.find('}') - open - 1);
    const auto pins = pins_for_key(bench, fmt::format("{}.{}", display, key));
    words += fmt::format("{}`{}`{}{}", cause.substr(0, open), key, pins.empty() ? "" : " on ", fmt::join(pins, ", "));
    cause.remove_prefix(open + key.size() + 2);
  }
  return words.append(cause);
}

protocol::PanelDisplay glass_of(TestBench& bench, const std::string& name) {
  const auto panel = bench.daemon.call(protocol::methods::panel);
  const auto found = std::ranges::find(panel.displays, name, &protocol::PanelDisplay::name);
  return found != panel.displays.end() ? *found : protocol::PanelDisplay{};
}

void check_display(TestBench& bench, const std::string& name) {
  const auto key = "displays." + name;
  const auto before = json::write(glass_of(bench, name)).line();
  bench.daemon.call(protocol::methods::display_test, {name, 1});
  // A frame takes a while to get there, and the touch screen's comes a field at a time.
  bench.person.wait([&] { return json::write(glass_of(bench, name)).line() != before; }, 2s);
  bench.person.wait([] { return false; }, 400ms);
  const auto display = glass_of(bench, name);
  const auto all = bench.status().displays;
  const auto health = std::ranges::find(all, name, &protocol::DisplayHealth::name);
  if (health != all.end() && health->problem) return bench.fail(key, *health->problem);

  Dialogue::say(fmt::format("{}:\n{}",
                            bench.at_first.simulated ? "The simulated display shows" : "The display should show",
                            framed_display(display)));
  std::string question = "What do you see?\n  1  just that";
  std::vector<const Symptom*> offered;
  for (const auto& symptom : symptoms) {
    const auto has = [&](const std::string& need) {
      return !pins_for_key(bench, fmt::format("{}.{}", key, need)).empty();
    };
    if (display.kind != symptom.kind ||
        (!symptom.needs.empty() && std::ranges::none_of(doctor::split_list(std::string{symptom.needs}, ' '), has)))
      continue;
    offered.push_back(&symptom);
    question += fmt::format("\n  {}  {}", offered.size() + 1, symptom.seen);
  }
  for (;; question = fmt::format("Type a number from 1 to {}.", offered.size() + 1)) {
    const auto answer = bench.person.ask(question);
    if (answer == "1") return bench.pass(key);
    for (int number = 2; const auto* symptom : offered) {
      if (answer == std::to_string(number++))
        return bench.fail(key, fmt::format("it shows {}; {}", symptom->seen, with_pins(bench, key, symptom->cause)));
    }
  }
}

// How often the simulated output has been switched on.
std::int64_t simulated_starts(TestBench& bench, const std::string& key) {
  if (!bench.at_first.simulated) return 0;
  const auto pins = bench.daemon.call(protocol::methods::sim_show);
  const auto found = std::ranges::find(pins.outputs, key, &protocol::sim::Activity::key);
  return (found != pins.outputs.end() ? *found : pins.buzzer.value_or(protocol::sim::Activity{})).starts;
}

void check_output(TestBench& bench, std::size_t place) {
  const auto& line = bench.wired.lines[place];
  const bool is_buzzer = line.kind == protocol::LineKind::buzzer;
  if (bench.wiring().lines.at(place).is_active() && !is_buzzer) {
    const auto is_off = [&] { return !bench.wiring().lines.at(place).is_active(); };
    if (bench.person.ask("It is on already, as in a run-on. Wait until it goes off, or press Enter to leave it out.",
                         is_off))
      return bench.skip(line.key, "it was on already");
  }
  bench.person.ask(is_buzzer ? "Press Enter, and listen for three beeps."
                             : "Keep clear of it, and press Enter; it will be on for 3 s.");
  const auto starts = simulated_starts(bench, line.key);
  bench.daemon.call(protocol::methods::selftest_output, {line.key});
  if (!bench.wiring().lines.at(place).level)
    return bench.fail(line.key, bench.pin_of(line) + " can't be written; run `sterilctl doctor`");
  if (bench.at_first.simulated)
    Dialogue::say(simulated_starts(bench, line.key) > starts ? "The simulated one has come on."
                                                             : "The simulated one stays off.");

  if (bench.person.confirm(is_buzzer ? "Did it beep three times, and then fall silent?"
                                     : "Did it come on, and go off again?"))
    return bench.pass(line.key);
  if (bench.person.confirm("Is it on now, when it should be off?"))
    return bench.fail(line.key, fmt::format("its level is swapped; change {}.active", line.key));
  bench.fail(line.key,
             fmt::format("it does not work; check {}, its transistor and its supply{}", bench.pin_of(line),
                         is_buzzer ? ". A buzzer that only clicks is a passive one, and needs buzzer.pwm" : ""));
}

}  // namespace

void check_displays(TestBench& bench) {
  for (const auto& display : bench.at_first.displays) {
    Dialogue::say("\n== displays." + printable(display.name));
    const auto status = bench.status();
    if (status.fault || status.unfinished) {
      bench.skip("displays." + display.name, "the displays are showing a fault or NOT FINISHED; run `sterilctl ack`");
      continue;
    }
    const auto release = [&] { bench.daemon.call(protocol::methods::display_release, {display.name}); };
    try {
      check_display(bench, display.name);
    } catch (const Dialogue::Abandoned& /*abandoned*/) {
      release();
      throw;
    }
    release();
  }
}

void check_outputs(TestBench& bench) {
  for (std::size_t place = 0; place < bench.wired.lines.size(); ++place) {
    const auto& line = bench.wired.lines[place];
    if (line.kind != protocol::LineKind::buzzer && line.kind != protocol::LineKind::output) continue;
    Dialogue::say("\n== " + printable(line.key));
    check_output(bench, place);
  }
}

}  // namespace sterild::cli
