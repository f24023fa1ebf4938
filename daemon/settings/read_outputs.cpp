#include <fmt/core.h>

#include <algorithm>

#include "daemon/settings/lines.hpp"
#include "daemon/settings/readers.hpp"
#include "daemon/values/quantity.hpp"
#include "daemon/values/quoting.hpp"
#include "hal/linux/pwm.hpp"

namespace sterild::settings {
namespace {

constexpr std::size_t most_relays = 8;

hal::Tone read_tone(const Field& field, const Field& buzzer, OutputLine line, const PinLedger& pins) {
  const auto pwm = field.mapping();
  hal::Tone tone{
      pwm.key("frequency", "Its pitch, from `100Hz` to `10kHz`.")
          .required("give the buzzer's loudest pitch, such as 2.7kHz")
          .parsed(parse_pitch)
          .value_or(1ms),
      pwm.key("chip", "For other boards: the name in `/sys/class/pwm`.", "the Pi's own").text().value_or("")};
  if (const auto channel =
          pwm.key("channel", "For other boards: the channel's number.", "that of the pin").integer(0, 255))
    tone.channel = static_cast<unsigned>(*channel);

  if (!tone.chip.empty() && (!tone.chip.starts_with("pwmchip") || tone.chip.find('/') != std::string::npos))
    pwm["chip"].error("is not a PWM chip; give its name in /sys/class/pwm, such as pwmchip0");
  if (!pins.is_pi_header()) {
    pwm["chip"].require("name it, such as pwmchip0, since gpio.chip is not `auto`");
    pwm["channel"].require("give its number, since gpio.chip is not `auto`");
  } else if (!tone.channel && !hal::pwm_channel_on(line.pin, false)) {
    buzzer["pin"].error("has no PWM on a Raspberry Pi; use GPIO12, 13, 18 or 19");
  }
  if (line.active == Level::low)
    buzzer["active"].error("can't be low with `pwm`, which rests low; use an NPN transistor, and remove this key");
  return tone;
}

cycle::Set<Occasion> read_occasions(const Field& field, const cycle::Rules& rules) {
  constexpr std::string_view remedy = "list when it is on, as in `during: [warning, lamp]`";
  if (field.required(remedy).is_empty()) field.error(fmt::format("is empty; {}", remedy));
  cycle::Set<Occasion> during;
  for (const auto& item : field.one_or_many()) {
    if (const auto occasion = item.choice<Occasion>({"warning", "lamp", "cycle", "done", "unfinished", "fault"}))
      during.set(*occasion, true);
  }
  if (during == cycle::Set{Occasion::warning} && rules.warning == 0s)
    field.error("would never be on, since there is no warning; add one, as in `lamp: {warning: 5s}`");
  return during;
}

}  // namespace

std::vector<OutputLine> read_relays(const Field& field, PinLedger& pins) {
  const auto relay = field.required("add `relay: {pin: 17, active: high}`").mapping();
  const auto listed = relay
                          .key("pin",
                               "A Pi pulls GPIO0-8 up and GPIO9-27 down from power-on (unconfirmed for the Pi 5), so "
                               "choose a pin that is pulled to off. Up to eight pins switch several lamps together.")
                          .required("give the BCM number of the lamp's relay line")
                          .one_or_many();
  if (listed.empty() && relay["pin"]) relay["pin"].error("has no pin; give the BCM number of the lamp's relay line");
  if (listed.size() > most_relays)
    relay["pin"].error(
        fmt::format("has {} pins; give {} at most, and drive more lamps from a contactor", listed.size(), most_relays));
  const auto active = relay.key("active", "The level that lights the lamp.")
                          .required("write the level that lights the lamp, high or low")
                          .level();

  std::vector<OutputLine> relays;
  for (const auto& item : listed) {
    const auto pin = pins.claim(item, {"lamp's relay line"});
    if (!pin || !active) continue;
    relays.push_back({*pin, *active});
    for (const auto& hazard : {power_on_hazard(relays.back()), boot_hazard(relays.back())}) {
      if (hazard && pins.is_likely_pi()) item.warn(*hazard);
    }
  }
  return relays;
}

std::optional<Buzzer> read_buzzer(const Field& field, PinLedger& pins) {
  if (!field) return std::nullopt;
  const auto buzzer = field.mapping();
  const OutputLine line{pins.claim(buzzer.key("pin", "The buzzer's pin."), {"buzzer's line"}).value_or(Pin{18}),
                        buzzer.key("active", "The level that sounds it.").level(Level::high)};
  const auto pwm = buzzer.key("pwm", "For a [passive buzzer](wiring.md#a-passive-buzzer) on GPIO12, 13, 18 or 19.");
  return Buzzer{line, pwm ? std::optional{read_tone(pwm, buzzer, line, pins)} : std::nullopt};
}

std::vector<Output> read_outputs(const Field& field, const cycle::Rules& rules, PinLedger& pins) {
  std::vector<Output> outputs;
  for (const auto& [name, entry] : field.entries()) {
    if (!entry.check_name(name)) continue;
    if (std::ranges::any_of(outputs, [&mine = name](const Output& other) { return text::same(other.name, mine); }))
      entry.error("has the same letters as another output's name; rename one of them");
    const auto output = entry.mapping();
    const auto pin = pins.claim(output.key("pin", "The output's pin."), {"line of the output " + text::quote(name)});
    outputs.push_back({name,
                       {pin.value_or(Pin{}), output.key("active", "The level that switches it on.").level(Level::high)},
                       read_occasions(output.key("during", "When it is on."), rules),
                       output.key("run_on", "How long it stays on after that.").duration(0s, 24h, 0s)});
  }
  return outputs;
}

}  // namespace sterild::settings
