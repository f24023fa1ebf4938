#include "daemon/settings/document.hpp"

#include <fmt/core.h>
#include <yaml-cpp/eventhandler.h>

#include <algorithm>
#include <sstream>

namespace sterild::settings {
namespace {

// The line, from 1, of the first tab among the spaces that begin a line with content; 0 if there is none.
int line_indented_with_tab(const std::string& yaml) {
  std::istringstream lines{yaml};
  int number = 1;
  for (std::string line; std::getline(lines, line); ++number) {
    const auto content = line.find_first_not_of(" \t\r");
    if (content != std::string::npos && line[content] != '#' && line.find('\t') < content) return number;
  }
  return 0;
}

// Notes where a document's content begins. YAML::LoadAll would do, but it never returns on some wrong input.
struct ContentFinder final : YAML::EventHandler {
  std::optional<YAML::Mark> content;

  void note(const YAML::Mark& mark) { content = content.value_or(mark); }

  void OnDocumentStart(const YAML::Mark& /*mark*/) override {}
  void OnDocumentEnd() override {}
  void OnNull(const YAML::Mark& /*mark*/, YAML::anchor_t /*anchor*/) override {}
  void OnAlias(const YAML::Mark& mark, YAML::anchor_t /*anchor*/) override { note(mark); }
  void OnScalar(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t /*anchor*/,
                const std::string& /*value*/) override {
    note(mark);
  }
  void OnSequenceStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t /*anchor*/,
                       YAML::EmitterStyle::value /*style*/) override {
    note(mark);
  }
  void OnSequenceEnd() override {}
  void OnMapStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t /*anchor*/,
                  YAML::EmitterStyle::value /*style*/) override {
    note(mark);
  }
  void OnMapEnd() override {}
};

std::optional<YAML::Mark> content_after_first_document(const std::string& yaml) {
  std::istringstream stream{yaml};
  YAML::Parser parser{stream};
  ContentFinder first;
  ContentFinder rest;
  parser.HandleNextDocument(first);
  for (std::size_t tries = 0; tries < yaml.size() && !rest.content && parser.HandleNextDocument(rest);) ++tries;
  return rest.content;
}

}  // namespace

std::optional<Field> parse_document(std::string_view yaml, Findings& findings) {
  const auto fail = [&](int line, int column, std::string message) {
    findings.errors.push_back({line, column, "", std::move(message)});
    return std::nullopt;
  };

  const std::string text{yaml};
  if (const int line = line_indented_with_tab(text))
    return fail(line, 1, "is indented with a tab, which YAML forbids; use spaces");
  try {
    const auto root = YAML::Load(text);
    if (const auto extra = content_after_first_document(text)) {
      return fail(extra->line + 1, extra->column + 1, "a second YAML document begins here; remove the `---` above it");
    }
    if (root.IsMap()) return Field{root, findings};
    return fail(1, 1, "holds no settings; it must be a YAML mapping that begins with `version: 1`");
  } catch (const YAML::Exception& error) {
    return fail(error.mark.line + 1, error.mark.column + 1,
                fmt::format("is not valid YAML ({}); check the indentation, brackets and quotes here and just above",
                            error.msg));
  }
}

}  // namespace sterild::settings
