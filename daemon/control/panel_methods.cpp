#include "daemon/control/panel_methods.hpp"

#include "daemon/control/bitmap_json.hpp"
#include "daemon/control/status_json.hpp"
#include "displays/text/unicode.hpp"

namespace sterild {
namespace {

Json glass_json(const settings::Display& display, const displays::Glass& glass) {
  auto lines = Json::array();
  for (const auto& line : glass.lines) lines.push_back(text::encode(line));
  return {{"name", display.name},
          {"model", display.model},
          {"kind", lines.empty() ? "graphic" : "character"},
          {"lines", lines},
          {"rows", bitmap_json(glass.dots)}};
}

Json panel_json(Appliance& appliance, const Surroundings& surroundings, Simulator* simulator) {
  const auto& settings = surroundings.settings;
  auto displays = Json::array();
  for (std::size_t lcd = 0; lcd < settings.displays.size(); ++lcd) {
    displays.push_back(glass_json(settings.displays[lcd], simulator != nullptr ? simulator->model(lcd).glass()
                                                                               : surroundings.lcds.intended(lcd)));
  }

  const auto status = appliance.cabinet().status();
  Json buzzer;
  if (settings.buzzer) buzzer = simulator != nullptr ? simulator->buzzer()->on : appliance.buzzing();
  return {{"status", status_json(status)},
          {"lamp", simulator != nullptr ? simulator->relay().on : status.lamp},
          {"buzzer", buzzer},
          {"displays", displays}};
}

// A whole press, with controls of its own so that it can't get mixed up with a finger on the real button.
void press(const rpc::Call& call, Cabinet& cabinet) {
  const bool start = call.choice("button", {"start", "program"}) == 0;
  const auto ending = call.flag("long").value_or(false) ? Gesture::long_press : Gesture::release;

  const auto refusal = std::make_shared<std::optional<Refused>>();
  Controls controls{cabinet, [refusal](const Refused& refused) { *refusal = refused; }};
  for (const auto gesture : {Gesture::press, ending})
    start ? controls.start_button(gesture) : controls.program_button(gesture);
  cabinet.send(cycle::Query{}, [refusal, reply = answer(call)](const Cabinet::Answer& status) {
    reply(*refusal ? Cabinet::Answer{**refusal} : status);
  });
}

}  // namespace

void add_panel_methods(rpc::Dispatcher& dispatcher, Appliance& appliance, const Surroundings& surroundings,
                       Simulator* simulator) {
  dispatcher.add("panel", {}, [&appliance, surroundings, simulator](const rpc::Call& call) {
    call.succeed(panel_json(appliance, surroundings, simulator));
  });
  dispatcher.add("press", {"button", "long"}, [&](const rpc::Call& call) { press(call, appliance.cabinet()); });
}

}  // namespace sterild
