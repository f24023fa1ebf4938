#include "daemon/sterilctl/commands.hpp"
#include "daemon/sterilctl/describe.hpp"

namespace sterild::cli {

void add_sim_commands(const Command& root, Session& session) {
  const auto sim = root.group("sim", "Work the simulated cabinet");
  const auto calls = [&](const std::string& method, Duration patience = Client::usual_patience) {
    return [&session, method, patience](const Json& params) { session.command(method, params, patience); };
  };

  sim.subcommand("show", "Show what the relay and buzzer have done, and any breach of a datasheet")
      .runs([&](const Json& /*params*/) { session.print(session.client().call("sim.show"), pin_record); });
  sim.subcommand("door", "Open or close the door")
      .required("STATE", "", {"open", "close"})
      .flag("--lose-edge", "Without an interrupt, so that only polling can notice")
      .runs(calls("sim.door"));
  sim.subcommand("press", "Press a button and let it go")
      .required("BUTTON", "", {"start", "program"})
      .flag("--long", "Hold it for a long press")
      .duration("--hold", "Hold it for this long")
      .runs(calls("sim.press", 2min));
  sim.subcommand("glitch", "Put a false pulse on the door line")
      .duration("--width", "1ms if not given")
      .runs(calls("sim.glitch"));

  sim.subcommand("noise", "Corrupt the LCDs as a relay or a ballast can")
      .integer("--seed", "For the same damage each time")
      .runs(calls("sim.noise"));

  sim.subcommand("lamp", "Make the lamp fail, fade or stick on")
      .required("CONDITION", "", {"ok", "dead", "stuck"})
      .integer("--output", "In percent; 100 if not given")
      .runs(calls("sim.lamp"));
  sim.subcommand("sensor", "Make the UV sensor fail")
      .required("CONDITION", "", {"ok", "hung", "saturated", "vanished"})
      .runs(calls("sim.sensor"));
  sim.subcommand("touch", "Touch a button on the TFT")
      .required("BUTTON", "", {"program", "start", "pause", "stop", "ack"})
      .duration("--hold", "Hold it for this long")
      .runs(calls("sim.touch", 2min));
  sim.subcommand("tft", "Restart or unplug the TFT, erase or load its flash, or make it lossy or babble")
      .required("ACTION", "", {"restart", "unplug", "plug", "erase", "load", "lossy", "babble"})
      .integer("--percent", "Of replies that `lossy` drops, doubles or corrupts; 10 if not given")
      .integer("--seed", "Which ones")
      .runs(calls("sim.tft"));

  const std::vector<std::string> parts{"relay", "door", "heartbeat", "sense", "buzzer", "start", "program", "displays"};
  sim.subcommand("break", "Make a part's line fail").required("PART", "", parts).runs(calls("sim.break"));
  sim.subcommand("mend", "Undo `sim break`").required("PART", "", parts).runs(calls("sim.mend"));
}

}  // namespace sterild::cli
