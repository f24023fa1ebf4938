#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include "daemon/sterilctl/setup/plan.hpp"
#include "daemon/values/duration.hpp"
#include "daemon/values/quoting.hpp"

namespace sterild::cli::setup {
namespace {

Level ask_for_relay(Dialogue& person) {
  for (;;) {
    const auto answer =
        person.choose("\nWhat switches the lamp?",
                      {"A ready-made relay module that closes when IN is low (the usual kind)",
                       "A module that closes when IN is high, or a relay behind an NPN transistor", "I don't know"});
    if (answer < 2) return answer == 0 ? Level::low : Level::high;
    Dialogue::say(
        "Try it, with no lamp on it and IN not wired to the Pi. Give the module the supply that is printed on it, and "
        "touch IN to ground. "
        "If the relay clicks on, answer 1, whatever else it does. If it stays off, and clicks on when you touch IN to "
        "3.3 V, answer 2.");
  }
}

// Asks until `parse` takes the answer. Enter alone stands for `usual`.
auto ask_until_valid(Dialogue& person, const std::string& question, const std::string& usual, const auto& parse) {
  for (;;) {
    try {
      const auto answer = *person.ask(fmt::format("\n{} Press Enter for {}.", question, usual));
      return parse(answer.empty() ? usual : answer);
    } catch (const std::invalid_argument& wrong) {
      Dialogue::say(text::escaped(wrong.what()));
    }
  }
}

Duration cycle_time(const std::string& text) {
  const auto time = parse_duration(text);
  if (time < 1s || time > 24h) throw std::invalid_argument{"a cycle may last from 1s to 24h"};
  return time;
}

// `i2cdetect` prints hexadecimal without its 0x.
unsigned backpack_address(std::string_view text) {
  if (text.starts_with("0x")) text.remove_prefix(2);
  unsigned address = 0;
  const bool is_number = std::from_chars(text.begin(), text.end(), address, 16).ptr == text.end();
  if (is_number && (address / 8 == 0x20 / 8 || address / 8 == 0x38 / 8)) return address;
  throw std::invalid_argument{"a backpack's address is 20 to 27, or 38 to 3f"};
}

void ask_for_parts(Dialogue& person, Plan& plan) {
  plan.screen = static_cast<Screen>(person.choose(
      "\nWhich display has it?", {"None", "A 16x2 LCD, wired pin by pin", "A 16x2 LCD with an I2C backpack (four pins)",
                                  "A 0.96 inch OLED on I2C (SSD1306)", "A 1.3 inch OLED on I2C (SH1106)"}));
  if (plan.screen == Screen::i2c_lcd) {
    plan.lcd_address = ask_until_valid(
        person, "What is its address? It is usually 27 if the chip says PCF8574T, and 3f if it says PCF8574AT.", "27",
        backpack_address);
  }
  plan.buttons = static_cast<int>(person.choose("\nWhich buttons has it?", {"None", "START", "START and PROGRAM"}));
  plan.has_buzzer = person.confirm("\nHas it a buzzer that sounds by itself when it is given power?");
  plan.has_emergency_stop = person.confirm("\nHas it an emergency stop?");
  plan.has_sensor = person.confirm("\nHas it an AS7331 sensor, to measure the dose?");
  plan.duration = ask_until_valid(person, "How long is a cycle, as in 90s or 15m?", "10m", cycle_time);
  std::vector<std::string> names;
  while (names.size() < words_of<Language>().size())
    names.push_back(Phrases{static_cast<Language>(names.size())}("page.languageName"));
  plan.language = static_cast<Language>(person.choose("\nWhich language is it to speak?", names));
}

}  // namespace

Plan ask_for_plan(Dialogue& person, const Preset* preset) {
  if (preset == nullptr) {
    std::vector<std::string> choices;
    for (const auto& each : presets()) choices.push_back(fmt::format("{:11} {}", each.name, each.summary));
    choices.emplace_back("other       Ask me about each part");
    const auto chosen = person.choose("\nWhich is your cabinet? Each has a relay and a door switch.", choices);
    if (chosen < presets().size()) preset = &presets()[chosen];
  }
  auto plan = preset != nullptr ? preset->plan : Plan{};
  plan.relay_level = ask_for_relay(person);
  if (preset == nullptr) ask_for_parts(person, plan);
  return plan;
}

}  // namespace sterild::cli::setup
