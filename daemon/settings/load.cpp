#include "daemon/settings/load.hpp"

#include <utility>

#include "daemon/settings/document.hpp"
#include "daemon/settings/read_cabinet.hpp"
#include "daemon/settings/read_touch_layout.hpp"
#include "daemon/values/quoting.hpp"
#include "hal/error.hpp"
#include "hal/files.hpp"

namespace sterild::settings {

constexpr std::size_t largest_file = std::size_t{128} * 1024;

Loaded load_file(const std::string& path) {
  try {
    return load_text(hal::read_file(path, largest_file), path);
  } catch (const hal::Error& error) {
    return {.errors = {text::escaped(error.what()) + "; name the settings file with --config"}};
  }
}

Loaded load_text(std::string_view yaml, const std::string& name) {
  Findings findings{name};
  std::optional<Settings> settings;
  if (const auto document = parse_document(yaml, findings)) settings = read_cabinet(*document);
  if (!findings.errors.empty()) settings.reset();
  return {std::move(settings), describe(findings.errors, name), describe(findings.warnings, name)};
}

LoadedLayout load_touch_layout(const std::optional<std::string>& path) {
  Findings findings{path.value_or("built-in tft-layout.yaml")};
  try {
    const auto document =
        parse_document(path ? hal::read_file(*path, largest_file) : std::string{tft_layout_yaml}, findings);
    auto layout = document ? read_touch_layout(*document) : TouchLayout{};
    return {std::move(layout), describe(findings.errors, findings.file)};
  } catch (const hal::Error& error) {
    return {.errors = {text::escaped(error.what())}};
  }
}

}  // namespace sterild::settings
