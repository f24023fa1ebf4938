#include "daemon/settings/load.hpp"

#include <utility>

#include "daemon/settings/document.hpp"
#include "daemon/settings/read_cabinet.hpp"

namespace sterild::settings {
namespace {

Loaded conclude(std::optional<Settings> settings, const Findings& findings, const std::string& name) {
  return {findings.errors.empty() ? std::move(settings) : std::nullopt, describe(findings.errors, name),
          describe(findings.warnings, name)};
}

}  // namespace

Loaded load_file(const std::string& path) {
  Findings findings;
  const auto yaml = read_text(path, findings);
  return yaml ? load_text(*yaml, path) : conclude(std::nullopt, findings, path);
}

Loaded load_text(std::string_view yaml, const std::string& name) {
  Findings findings;
  const auto document = parse_document(yaml, findings);
  return conclude(document ? std::optional{read_cabinet(*document)} : std::nullopt, findings, name);
}

}  // namespace sterild::settings
