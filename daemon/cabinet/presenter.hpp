#pragma once

#include "daemon/cabinet/status.hpp"

namespace sterild {

// The one place that decides what a status means to a person.
[[nodiscard]] protocol::Glance glance_at(const Status& status);

}  // namespace sterild
