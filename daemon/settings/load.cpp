#include "daemon/settings/load.hpp"

#include <fmt/core.h>

#include <utility>

#include "daemon/settings/document.hpp"
#include "daemon/settings/readers.hpp"
#include "daemon/values/quoting.hpp"
#include "hal/error.hpp"
#include "hal/files.hpp"

namespace sterild::settings {
namespace {

constexpr std::size_t largest_file = std::size_t{128} * 1024;

// A short text that differs for any two layouts.
std::string fingerprint_of(const Setting& layout) {
  std::string all;
  for (const auto& [key, value] : Values{layout}.flattened()) all += fmt::format("{}={};", key, value);
  return fmt::format("layout {:x}", std::hash<std::string>{}(all));
}

}  // namespace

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
  read_document(yaml, findings, [&](const Field& document) {
    settings = read_cabinet(document);
    settings->values = Values{findings.declared};
  });
  if (!findings.errors.empty()) settings.reset();
  return {std::move(settings), describe(findings.errors, name), describe(findings.warnings, name),
          std::move(findings.declared)};
}

LoadedLayout load_touch_layout(const std::optional<std::string>& path) {
  Findings findings{path.value_or("built-in tft-layout.yaml")};
  try {
    TouchLayout layout;
    read_document(path ? hal::read_file(*path, largest_file) : std::string{tft_layout_yaml}, findings,
                  [&](const Field& document) { layout = read_touch_layout(document); });
    return {std::move(layout), describe(findings.errors, findings.file), fingerprint_of(findings.declared)};
  } catch (const hal::Error& error) {
    return {.errors = {text::escaped(error.what())}};
  }
}

}  // namespace sterild::settings
