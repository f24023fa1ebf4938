#pragma once

#include "daemon/api/rpc.hpp"
#include "daemon/service/reloader.hpp"

namespace sterild {

// The name in the settings, or else the host's.
[[nodiscard]] std::string cabinet_name(const settings::Settings& settings);

// info and reload.
void add_service_methods(rpc::Dispatcher& dispatcher, Reloader& reloader, const settings::Settings& settings,
                         const std::string& cabinet_id);

}  // namespace sterild
