#include "daemon/settings/load.hpp"

#include <utility>

#include "daemon/settings/document.hpp"
#include "daemon/settings/read_cabinet.hpp"
#include "displays/text/unicode.hpp"
#include "hal/error.hpp"
#include "hal/files.hpp"

namespace sterild::settings {

Loaded load_file(const std::string& path) {
  constexpr std::size_t largest_file = std::size_t{128} * 1024;
  try {
    return load_text(hal::read_file(path, largest_file), path);
  } catch (const hal::Error& error) {
    return {.errors = {text::escaped(error.what()) + "; name the settings file with --config"}};
  }
}

Loaded load_text(std::string_view yaml, const std::string& name) {
  Findings findings;
  std::optional<Settings> settings;
  if (const auto document = parse_document(yaml, findings)) settings = read_cabinet(*document);
  if (!findings.errors.empty()) settings.reset();
  return {std::move(settings), describe(findings.errors, name), describe(findings.warnings, name)};
}

}  // namespace sterild::settings
