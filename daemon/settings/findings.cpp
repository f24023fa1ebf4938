#include "daemon/settings/findings.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "daemon/values/quoting.hpp"

namespace sterild::settings {

std::vector<std::string> describe(std::vector<Finding> findings, const std::string& file) {
  std::ranges::stable_sort(findings, {}, [](const Finding& finding) {
    return std::pair{finding.line, finding.column};
  });
  std::vector<std::string> lines;
  for (const auto& [line, column, key, message] : findings) {
    const auto place = line > 0 ? fmt::format("{}:{}:{}", file, line, column) : file;
    lines.push_back(text::escaped(fmt::format("{}: {}{}{}", place, key, key.empty() ? "" : ": ", message)));
  }
  return lines;
}

}  // namespace sterild::settings
