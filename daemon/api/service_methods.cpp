#include "daemon/api/methods.hpp"

namespace sterild {

void add_service_methods(rpc::Dispatcher& dispatcher, Reloader& reloader, const settings::Settings& settings,
                         const std::string& cabinet_id) {
  using protocol::NoParameters;
  dispatcher.add(protocol::methods::info,
                 [&settings, cabinet_id](NoParameters /*none*/, const rpc::Call<protocol::Info>& call) {
                   call.succeed({STERILD_VERSION, settings.cabinet_name(), cabinet_id, settings.language});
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
