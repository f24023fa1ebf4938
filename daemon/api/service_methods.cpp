#include <fmt/core.h>

#include <set>

#include "daemon/api/methods.hpp"

namespace sterild {

namespace {

std::vector<std::string> controls_in(const settings::Settings& settings) {
  std::set<std::string> controls;
  if (settings.buttons.start) controls.emplace("start_button");
  if (settings.buttons.program) controls.emplace("program_button");
  for (const auto& display : settings.displays) {
    const auto* screen = std::get_if<settings::TouchScreen>(&display.device);
    for (const auto& field : screen != nullptr ? screen->layout : settings::TouchLayout{}) {
      if (field.role == settings::TouchRole::area) controls.insert(fmt::format("touch_{}", name_of(field.button)));
    }
  }
  return {controls.begin(), controls.end()};
}

}  // namespace

void add_service_methods(rpc::Dispatcher& dispatcher, Reloader& reloader, const settings::Settings& settings,
                         const std::string& cabinet_id) {
  using protocol::NoParameters;
  dispatcher.add(
      protocol::methods::info, [&settings, cabinet_id](NoParameters /*none*/, const rpc::Call<protocol::Info>& call) {
        call.succeed({STERILD_VERSION, settings.cabinet_name(), cabinet_id, settings.language, controls_in(settings)});
      });
  dispatcher.add(protocol::methods::reload, [&](NoParameters /*none*/, const rpc::Call<protocol::Reloaded>& call) {
    reloader.reload(
        [call](const Reloader::Answer& answer) {
          if (const auto* refused = std::get_if<Refused>(&answer)) return call.fail(*refused);
          call.succeed(std::get<Reloader::Result>(answer));
        },
        call.actor());
  });
}

}  // namespace sterild
