#include "daemon/api/reload_method.hpp"

#include "daemon/protocol/json.hpp"

namespace sterild {

void add_reload_method(rpc::Dispatcher& dispatcher, Reloader& reloader) {
  dispatcher.add("reload", {}, [&](const rpc::Call& call) {
    reloader.reload([call](const Reloader::Answer& answer) {
      if (const auto* refused = std::get_if<Refused>(&answer)) return call.fail(*refused);
      const auto& result = std::get<Reloader::Result>(answer);
      call.succeed({{"applied", result.applied}, {"needs_restart", result.needs_restart}});
    });
  });
}

}  // namespace sterild
