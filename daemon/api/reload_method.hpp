#pragma once

#include "daemon/api/rpc.hpp"
#include "daemon/service/reloader.hpp"

namespace sterild {

void add_reload_method(rpc::Dispatcher& dispatcher, Reloader& reloader);

}  // namespace sterild
