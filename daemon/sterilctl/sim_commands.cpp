#include "daemon/sterilctl/commands.hpp"
#include "daemon/sterilctl/describe.hpp"

namespace sterild::cli {

void add_sim_commands(Command& root, Session& session) {
  namespace sim = protocol::sim;
  auto& group = root.subcommand("sim", "Work the simulated cabinet");
  const auto calls = [&](auto method, const auto& parameters) {
    return [&session, method, &parameters] { session.command(method, parameters); };
  };

  group.subcommand("show", "Show what the relays, buzzer and outputs have done, and any breach of a datasheet")
      .runs([&] { session.show(methods::sim_show, pins_table); });

  auto& door = session.arguments<sim::Door>();
  group.subcommand("door", "Open or close the door")
      .choice("STATE", door.state, {name_of(sim::DoorMove::open), name_of(sim::DoorMove::close)})
      .flag("--lose-edge", door.lose_edge, "Without an interrupt, so that only polling can notice")
      .runs(calls(methods::sim_door, door));

  auto& guard = session.arguments<sim::Guard>();
  group.subcommand("guard", "Trip a guard, or make it safe")
      .text("NAME", guard.name, "The guard's name in the settings")
      .choice("STATE", guard.state)
      .flag("--lose-edge", guard.lose_edge, "Without an interrupt, so that only polling can notice")
      .runs(calls(methods::sim_guard, guard));

  auto& wire = session.arguments<sim::Wire>();
  group.subcommand("wire", "Spoil or mend the wire of one line")
      .text("KEY", wire.key, "As `pins` shows it, such as door.second")
      .choice("CONDITION", wire.condition)
      .runs(calls(methods::sim_wire, wire));

  auto& press = session.arguments<sim::Press>();
  group.subcommand("press", "Press a button and let it go")
      .choice("BUTTON", press.button)
      .flag("--long", press.is_long, "Hold it for a long press")
      .duration("--hold", press.hold, "Hold it for this long")
      .runs(calls(methods::sim_press, press));

  auto& glitch = session.arguments<sim::Glitch>();
  group.subcommand("glitch", "Put a false pulse on the door line")
      .duration("--width", glitch.width, "1ms if not given")
      .runs(calls(methods::sim_glitch, glitch));

  auto& noise = session.arguments<sim::Noise>();
  group.subcommand("noise", "Corrupt the LCDs as a relay or a ballast can")
      .integer("--seed", noise.seed, "For the same damage each time")
      .runs(calls(methods::sim_noise, noise));

  auto& display = session.arguments<sim::Display>();
  group.subcommand("display", "Unplug a display on I2C or SPI, make one on I2C hang, or mend it")
      .text("NAME", display.name, "The display's name in the settings")
      .choice("CONDITION", display.condition)
      .runs(calls(methods::sim_display, display));

  auto& lamp = session.arguments<sim::Lamp>();
  group.subcommand("lamp", "Make the lamp fail, fade or stick on")
      .choice("CONDITION", lamp.condition)
      .integer("--output", lamp.output, "In percent; 100 if not given")
      .runs(calls(methods::sim_lamp, lamp));

  auto& sensor = session.arguments<sim::Sensor>();
  group.subcommand("sensor", "Make the UV sensor fail, or lie")
      .choice("CONDITION", sensor.condition)
      .text("--level", sensor.level,
            "What a stuck or bursting sensor reads, or an offset or a drift adds, such as 0.4mW/cm2")
      .duration("--duration", sensor.duration, "Of a burst (500ms if not given), or of a drift to its level (10s)")
      .text("--name", sensor.name, "One of several; all of them if not given")
      .integer("--percent", sensor.percent, "Of the true light that it reads from now on; 100 at first")
      .runs(calls(methods::sim_sensor, sensor));

  auto& place = session.arguments<sim::Place>();
  group.subcommand("place", "Read a reference meter at a place; each start of a cycle zeroes it")
      .text("NAME", place.name, "Any name")
      .integer("--percent", place.percent, "Of the light that the place gets from now on; 100 at first")
      .runs([&] { session.show(methods::sim_place, meter_line, place); });

  auto& sense = session.arguments<sim::Sense>();
  group.subcommand("sense", "Make the light sense line lie")
      .choice("CONDITION", sense.condition)
      .runs(calls(methods::sim_sense, sense));

  auto& touch = session.arguments<sim::Touch>();
  group.subcommand("touch", "Touch a button on the TFT")
      .choice("BUTTON", touch.button)
      .duration("--hold", touch.hold, "Hold it for this long")
      .runs(calls(methods::sim_touch, touch));

  auto& tft = session.arguments<sim::Tft>();
  group.subcommand("tft", "Restart or unplug the TFT, erase or load its flash, or make it lossy or babble")
      .choice("ACTION", tft.action)
      .integer("--percent", tft.percent, "Of replies that `lossy` drops, doubles or corrupts; 10 if not given")
      .integer("--seed", tft.seed, "Which ones")
      .runs(calls(methods::sim_tft, tft));

  auto& breakage = session.arguments<sim::Breakage>();
  group.subcommand("break", "Make a part's line fail")
      .choice("PART", breakage.part)
      .runs(calls(methods::sim_break, breakage));
  group.subcommand("mend", "Undo `sim break`").choice("PART", breakage.part).runs(calls(methods::sim_mend, breakage));
}

}  // namespace sterild::cli
