#include "daemon/settings/document.hpp"

#include <fmt/core.h>
#include <yaml-cpp/eventhandler.h>

#include <algorithm>
#include <map>
#include <sstream>

#include "daemon/values/normalised_text.hpp"

namespace sterild::settings {
namespace {

// The line, from 1, of the first tab among the spaces that begin a line with content; 0 if there is none.
int line_indented_with_tab(const std::string& yaml) {
  std::istringstream lines{yaml};
  int number = 1;
  for (std::string line; std::getline(lines, line); ++number) {
    const auto content = line.find_first_not_of(" \t");
    if (content != std::string::npos && line[content] != '#' && line.find('\t') < content) return number;
  }
  return 0;
}

struct Unfit : YAML::Exception {
  using YAML::Exception::Exception;
};

// Reads ahead of YAML::Load, to refuse what would take too long or too much memory, and any second document.
class Survey final : public YAML::EventHandler {
 public:
  // Throws Unfit. YAML::LoadAll would find a second document too, but it never returns on some wrong input.
  static void check(const std::string& yaml) {
    std::istringstream stream{yaml};
    YAML::Parser parser{stream};
    Survey survey;
    for (std::size_t tries = 0; tries <= yaml.size() && parser.HandleNextDocument(survey);) ++tries;
  }

  void OnDocumentStart(const YAML::Mark& /*mark*/) override { ++documents_; }
  void OnDocumentEnd() override {}
  void OnNull(const YAML::Mark& mark, YAML::anchor_t /*anchor*/) override {
    if (!open_.empty()) count(mark, 1);
  }
  void OnAlias(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    if (std::ranges::count(open_, anchor, &Collection::anchor) > 0)
      refuse(mark, "this alias stands inside what it names; write the value out");
    count(mark, std::max<std::size_t>(sizes_[anchor], 1));
  }
  void OnScalar(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                const std::string& value) override {
    count(mark, sizes_[anchor] = 1 + value.size() / 64);
  }
  void OnSequenceStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                       YAML::EmitterStyle::value /*style*/) override {
    open(mark, anchor);
  }
  void OnSequenceEnd() override { close(); }
  void OnMapStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                  YAML::EmitterStyle::value /*style*/) override {
    open(mark, anchor);
  }
  void OnMapEnd() override { close(); }

 private:
  static constexpr std::size_t most_values = 5000;
  static constexpr std::size_t deepest = 16;

  struct Collection {
    YAML::anchor_t anchor;
    std::size_t values_before;
  };

  [[noreturn]] static void refuse(const YAML::Mark& mark, const std::string& why) { throw Unfit{mark, why}; }

  void count(const YAML::Mark& mark, std::size_t values) {
    if (documents_ > 1) refuse(mark, "a second YAML document begins here; remove the `---` above it");
    values_ += values;
    if (values_ > most_values)
      refuse(mark, fmt::format("the file has more than {} values by here, with its aliases written out; shorten it",
                               most_values));
  }

  void open(const YAML::Mark& mark, YAML::anchor_t anchor) {
    if (open_.size() == deepest) refuse(mark, fmt::format("is nested more than {} deep; check the brackets", deepest));
    open_.push_back({anchor, values_});
    count(mark, 1);
  }

  void close() {
    sizes_[open_.back().anchor] = values_ - open_.back().values_before;
    open_.pop_back();
  }

  int documents_ = 0;
  std::size_t values_ = 0;
  std::vector<Collection> open_;
  std::map<YAML::anchor_t, std::size_t> sizes_;
};

}  // namespace

std::optional<Field> parse_document(std::string_view yaml, Findings& findings) {
  const auto fail = [&](int line, int column, std::string message) {
    findings.errors.push_back({line, column, "", std::move(message)});
    return std::nullopt;
  };

  const auto saved = normalised_text(std::string{yaml});
  if (!saved) return fail(1, 1, "is not a text file; save it as plain text, in UTF-8");
  const auto& text = *saved;
  if (text.starts_with("```")) return fail(1, 1, "begins with a Markdown fence; remove the lines of backticks");
  if (const int line = line_indented_with_tab(text))
    return fail(line, 1, "is indented with a tab, which YAML forbids; use spaces");
  try {
    Survey::check(text);
    const auto root = YAML::Load(text);
    if (root.IsMap()) return Field{root, findings};
    return fail(1, 1, "holds no settings; it must be a YAML mapping that begins with `version: 1`");
  } catch (const Unfit& unfit) {
    return fail(unfit.mark.line + 1, unfit.mark.column + 1, unfit.msg);
  } catch (const YAML::Exception& error) {
    return fail(error.mark.line + 1, error.mark.column + 1,
                fmt::format("is not valid YAML ({}); check the indentation, brackets and quotes here and just above",
                            error.msg));
  }
}

}  // namespace sterild::settings
