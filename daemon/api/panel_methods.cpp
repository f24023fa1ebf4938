#include "daemon/api/methods.hpp"
#include "daemon/api/public_status.hpp"
#include "daemon/values/quoting.hpp"
#include "displays/lt7688/gb2312.hpp"
#include "displays/text/unicode.hpp"

namespace sterild {
namespace {

using protocol::DisplayKind;

protocol::PanelDisplay shown_on_lcd(const settings::Display& display, const displays::Glass& glass) {
  std::vector<std::string> lines;
  for (const auto& line : glass.lines) lines.push_back(text::encode(line));
  return {display.name,    display.model, lines.empty() ? DisplayKind::graphic : DisplayKind::character,
          lines,           glass.dots,    std::nullopt,
          glass.brightness};
}

protocol::PanelDisplay shown_on_tft(const settings::Display& display, const lt7688::Screen& screen, int brightness,
                                    bool with_picture) {
  protocol::TouchFields fields;
  for (const auto& [item, bytes, length] : screen.marks()) {
    // A field that was drawn again shows its later mark.
    const auto earlier = std::ranges::find(fields.list, item.field, &protocol::TouchField::name);
    auto& field = earlier != fields.list.end() ? *earlier : fields.list.emplace_back();
    field = {item.field, bytes.empty() ? item.state : text::encode(lt7688::from_gb2312(text::trimmed(bytes)))};
    if (lt7688::Op{item.command} == lt7688::Op::bar) field.share = 1.0 * length / item.box.size.width;
  }
  return {.name = display.name,
          .model = display.model,
          .kind = DisplayKind::touch,
          .fields = std::move(fields),
          .brightness = brightness,
          .picture = with_picture ? std::optional{screen.render(brightness)} : std::nullopt};
}

protocol::Panel panel_of(Appliance& appliance, const Surroundings& surroundings, Simulator* simulator,
                         bool with_pictures) {
  const auto& settings = surroundings.settings;
  const auto status = appliance.cabinet().status();
  protocol::Panel panel{public_status(status), status.lamp || (simulator != nullptr && simulator->is_any_relay_on())};
  if (settings.buzzer) panel.buzzer = simulator != nullptr ? simulator->buzzer()->on : appliance.buzzing();
  for (const auto& output : appliance.outputs()) {
    const auto& wiring = output.settings();
    panel.outputs.push_back(
        {wiring.name, simulator != nullptr ? simulator->activity(wiring.line).on : output.line().is_on()});
  }

  for (const auto& display : settings.displays) {
    const auto index = settings.index_in_kind(display);
    if (display.lcd() != nullptr) {
      panel.displays.push_back(shown_on_lcd(
          display, simulator != nullptr ? simulator->model(index).glass() : surroundings.lcds.intended(index)));
    } else if (auto* module = simulator != nullptr ? simulator->touch_screen(index) : nullptr) {
      panel.displays.push_back(
          shown_on_tft(display, module->model().screen(), module->model().brightness(), with_pictures));
    } else {
      const auto& screen = appliance.touch_screen(index);
      panel.displays.push_back(shown_on_tft(display, screen.intended(), screen.brightness(), with_pictures));
    }
  }
  return panel;
}

// The press has ButtonActions of its own, so that it can't get mixed up with a finger on the real button.
void press_and_release(const protocol::Press& press, const StatusCall& call, Cabinet& cabinet) {
  const auto refusal = std::make_shared<std::optional<Refused>>();
  ButtonActions actions{cabinet, call.actor(), 0s, [refusal](const Refused& refused) { *refusal = refused; }};
  for (const auto gesture : {Gesture::press, press.is_long ? Gesture::long_press : Gesture::release})
    press.button == protocol::Button::start ? actions.start_button(gesture) : actions.program_button(gesture);

  cabinet.send(cycle::Query{}, [refusal, call](const Cabinet::Answer& status) {
    reply_to(call)(*refusal ? Cabinet::Answer{**refusal} : status);
  });
}

}  // namespace

void add_panel_methods(rpc::Dispatcher& dispatcher, Appliance& appliance, const Surroundings& surroundings,
                       Simulator* simulator) {
  dispatcher.add(protocol::methods::panel, [&appliance, surroundings, simulator](
                                               protocol::PanelRequest request, const rpc::Call<protocol::Panel>& call) {
    call.succeed(panel_of(appliance, surroundings, simulator, request.pictures));
  });
  dispatcher.add(protocol::methods::press, [&](protocol::Press press, const StatusCall& call) {
    press_and_release(press, call, appliance.cabinet());
  });
}

}  // namespace sterild
