#include "daemon/loop/program.hpp"

#include <sysexits.h>

#include <cstdlib>
#include <iostream>

#include "daemon/loop/stderr_log.hpp"
#include "daemon/values/command_line.hpp"
#include "daemon/values/quoting.hpp"
#include "hal/memory.hpp"

namespace sterild {

int as_program(std::string_view name, const std::function<int()>& work) try {
  return work();
} catch (const std::exception& error) {
  constexpr int exit_usage = 2;
  std::cerr << name << ": " << text::escaped(error.what()) << '\n';
  return dynamic_cast<const UsageError*>(&error) != nullptr ? exit_usage : EXIT_FAILURE;
}

int with_log(const std::function<int(Log&)>& work) {
  hal::reserve_little_memory();
  StderrLog log;
  int code = EXIT_FAILURE;
  try {
    code = work(log);
  } catch (const std::exception& error) {
    log.error(error.what());
  }
  if (!log.close()) std::_Exit(code);
  return code;
}

int report_on_settings(const std::string& file, const std::vector<std::string>& errors,
                       const std::vector<std::string>& warnings) {
  const bool journal = stderr_is_the_journal();
  for (const auto& error : errors) std::cerr << (journal ? "<3>" : "") << error << '\n';
  for (const auto& warning : warnings) std::cerr << (journal ? "<4>" : "warning: ") << warning << '\n';
  if (!errors.empty()) return EX_CONFIG;
  std::cout << file << ": OK\n";
  return EXIT_SUCCESS;
}

}  // namespace sterild
