#include "daemon/api/panel_methods.hpp"

#include "daemon/api/status_json.hpp"
#include "daemon/protocol/bitmap_json.hpp"
#include "daemon/protocol/picture_json.hpp"
#include "displays/lt7688/gb2312.hpp"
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

// Text fields give their text, a bar its share, and a picture its state.
Json touch_json(const settings::Display& display, const lt7688::Screen& screen, int brightness, bool with_picture) {
  auto fields = Json::object();
  for (const auto& [item, bytes, length] : screen.marks()) {
    const auto first = bytes.find_first_not_of(' ');
    const auto trimmed = first == std::string::npos ? "" : bytes.substr(first, bytes.find_last_not_of(' ') + 1 - first);
    fields[item.field] = bytes.empty() ? item.state : text::encode(lt7688::from_gb2312(trimmed));
    if (lt7688::Op{item.command} == lt7688::Op::bar) fields[item.field] = 1.0 * length / item.box.size.width;
  }
  Json json{{"name", display.name},
            {"model", display.model},
            {"kind", "touch"},
            {"fields", fields},
            {"brightness", brightness}};
  if (with_picture) json["picture"] = picture_json(screen.render(brightness));
  return json;
}

Json panel_json(Appliance& appliance, const Surroundings& surroundings, Simulator* simulator, bool with_pictures) {
  const auto& settings = surroundings.settings;
  auto displays = Json::array();
  for (const auto& display : settings.displays) {
    const auto index = settings.index_in_kind(display);
    if (display.lcd() != nullptr) {
      displays.push_back(glass_json(
          display, simulator != nullptr ? simulator->model(index).glass() : surroundings.lcds.intended(index)));
    } else if (auto* module = simulator != nullptr ? simulator->touch_screen(index) : nullptr) {
      displays.push_back(touch_json(display, module->model().screen(), module->model().brightness(), with_pictures));
    } else {
      displays.push_back(touch_json(display, appliance.touch_screen(index).intended(),
                                    appliance.touch_screen(index).brightness(), with_pictures));
    }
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
  ButtonActions controls{cabinet, call.actor(), 0s, [refusal](const Refused& refused) { *refusal = refused; }};
  for (const auto gesture : {Gesture::press, ending})
    start ? controls.start_button(gesture) : controls.program_button(gesture);
  cabinet.send(cycle::Query{}, [refusal, call](const Cabinet::Answer& status) {
    reply_to(call)(*refusal ? Cabinet::Answer{**refusal} : status);
  });
}

}  // namespace

void add_panel_methods(rpc::Dispatcher& dispatcher, Appliance& appliance, const Surroundings& surroundings,
                       Simulator* simulator) {
  dispatcher.add("panel", {"pictures"}, [&appliance, surroundings, simulator](const rpc::Call& call) {
    call.succeed(panel_json(appliance, surroundings, simulator, call.flag("pictures").value_or(false)));
  });
  dispatcher.add("press", {"button", "long"}, [&](const rpc::Call& call) { press(call, appliance.cabinet()); });
}

}  // namespace sterild
