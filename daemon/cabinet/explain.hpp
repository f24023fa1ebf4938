#pragma once

#include "daemon/cabinet/status.hpp"
#include "daemon/cycle/machine.hpp"
#include "daemon/protocol/refused.hpp"

namespace sterild {

[[nodiscard]] Refused explain(cycle::Refusal refusal, const Status& status, const cycle::Rules& rules);

// The latest overrun, in words.
[[nodiscard]] std::string explain_overrun(const Status& status);

[[nodiscard]] std::string explain(const GuardStatus& guard);
[[nodiscard]] std::string explain(const FaultStatus& fault);

}  // namespace sterild
