#include "daemon/settings/load.hpp"

#include <utility>

#include "daemon/settings/document.hpp"
#include "daemon/settings/readers.hpp"
#include "daemon/values/quoting.hpp"
#include "hal/error.hpp"
#include "hal/files.hpp"

namespace sterild::settings {
namespace {

constexpr std::size_t largest_file = std::size_t{128} * 1024;

// The values under a key that only a restart applies, as one text.
std::string fixed_values(const Setting& setting) {
  if (setting.reloads) return "";
  auto text = setting.value.value_or(setting.usual.value_or(""));
  for (const auto& part : setting.parts) text += part.key + '{' + fixed_values(part) + '}';
  return text;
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
    for (const auto& part : findings.declared.parts) settings->fixed.emplace_back(part.key, fixed_values(part));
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
    return {std::move(layout), describe(findings.errors, findings.file), fixed_values(findings.declared)};
  } catch (const hal::Error& error) {
    return {.errors = {text::escaped(error.what())}};
  }
}

}  // namespace sterild::settings
