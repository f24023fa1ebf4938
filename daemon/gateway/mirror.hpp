#pragma once

#include "daemon/protocol/panel.hpp"

namespace sterild::gateway {

// The displays for the page, as page/mirror.js reads them. Each is a list of bands, by their digests, and a band's
// pixels are left out if `known` has its digest. So a tick of the countdown costs only the bands that it crosses.
[[nodiscard]] json::Value mirror_of(const protocol::Panel& panel, std::string_view known);

}  // namespace sterild::gateway
