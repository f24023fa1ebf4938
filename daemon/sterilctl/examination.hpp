#pragma once

#include "daemon/doctor/checks.hpp"

// What `doctor` and `setup` share.
namespace sterild::cli {

[[nodiscard]] doctor::Machine this_machine();
[[nodiscard]] doctor::Examined examine_this_machine(const settings::Loaded& loaded);
[[nodiscard]] std::string findings_in_words(const doctor::Examined& report);
[[nodiscard]] std::ptrdiff_t problems_in(const doctor::Examined& report);

}  // namespace sterild::cli
