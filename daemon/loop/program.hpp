#pragma once

#include <functional>
#include <string>
#include <vector>

#include "daemon/loop/log.hpp"

// What the main() of each service does. All return an exit code.
namespace sterild {

// Prints what `work` throws, after the program's name.
[[nodiscard]] int as_program(std::string_view name, const std::function<int()>& work);

// Gives `work` a log on standard error, and logs what it throws. Catch signals first, since this starts a thread.
[[nodiscard]] int with_log(const std::function<int(Log&)>& work);

// Prints what was found in a settings file, or that it is good.
[[nodiscard]] int report_on_settings(const std::string& file, const std::vector<std::string>& errors,
                                     const std::vector<std::string>& warnings);

}  // namespace sterild
