#pragma once

#include "daemon/cabinet/status.hpp"
#include "daemon/cycle/machine.hpp"
#include "daemon/protocol/refused.hpp"

namespace sterild {

[[nodiscard]] Refused explain(cycle::Refusal refusal, const Status& status, const cycle::Rules& rules);

// The guards that between the two statuses have latched a fault, put a lamp off, or kept a waiting one from lighting.
[[nodiscard]] std::vector<std::string> guards_that_have_tripped(const Status& before, const Status& after);

// The latest overrun, in words.
[[nodiscard]] std::string explain_overrun(const Status& status);

[[nodiscard]] std::string explain(const GuardStatus& guard);
[[nodiscard]] std::string explain(const FaultStatus& fault);

}  // namespace sterild
