#pragma once

#include <string>

#include "daemon/records/recorder.hpp"

namespace sterild {

// The cabinet's metrics in Prometheus's text format, in base units.
[[nodiscard]] std::string prometheus_text(const Status& status, const records::Recorder& recorder,
                                          const records::Usage& usage, const settings::Settings& settings,
                                          const dose::Assessment& dose);

}  // namespace sterild
