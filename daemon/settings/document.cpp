#include "daemon/settings/document.hpp"

#include <fmt/core.h>
#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/exceptions.h>
#include <yaml-cpp/parser.h>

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

Place place_of(const YAML::Mark& mark) { return {mark.line + 1, mark.column + 1}; }

// Builds the tree from the parser's events. It refuses a second document, and a tree that would take too long or too
// much memory to read.
class TreeBuilder final : public YAML::EventHandler {
 public:
  // Throws Unfit, or the parser's own exception. Returns null for a file with no document.
  static YamlNode::Shared build(const std::string& yaml) {
    std::istringstream stream{yaml};
    YAML::Parser parser{stream};
    TreeBuilder builder;
    // On some wrong input, the parser finds empty documents without end.
    for (std::size_t tries = 0; tries <= yaml.size() && parser.HandleNextDocument(builder);) ++tries;
    return builder.root_;
  }

  void OnDocumentStart(const YAML::Mark& /*mark*/) override { ++documents_; }
  void OnDocumentEnd() override {}
  void OnNull(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    if (!open_.empty()) add_leaf(mark, anchor, {YamlNode::Kind::null, place_of(mark)});
  }
  void OnScalar(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                const std::string& value) override {
    add_leaf(mark, anchor, {YamlNode::Kind::scalar, place_of(mark), value});
  }
  void OnAlias(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    const auto named = anchors_.find(anchor);
    if (named == anchors_.end()) throw Unfit{mark, "this alias stands inside what it names; write the value out"};
    count(mark, named->second.size);
    attach(named->second.node);
  }
  void OnSequenceStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                       YAML::EmitterStyle::value /*style*/) override {
    open(mark, anchor, YamlNode::Kind::list);
  }
  void OnSequenceEnd() override { close(); }
  void OnMapStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                  YAML::EmitterStyle::value /*style*/) override {
    open(mark, anchor, YamlNode::Kind::mapping);
  }
  void OnMapEnd() override { close(); }

 private:
  static constexpr std::size_t most_values = 5000;
  static constexpr std::size_t deepest = 16;

  struct Collection {
    YamlNode node;
    YAML::anchor_t anchor;
    std::size_t values_before;
  };
  struct Anchored {
    YamlNode::Shared node;
    std::size_t size;  // in values, with its aliases written out
  };

  void count(const YAML::Mark& mark, std::size_t values) {
    if (documents_ > 1) throw Unfit{mark, "a second YAML document begins here; remove the `---` above it"};
    values_ += values;
    if (values_ > most_values) {
      throw Unfit{mark,
                  fmt::format("the file has more than {} values by here, with its aliases written out; shorten it",
                              most_values)};
    }
  }

  void add_leaf(const YAML::Mark& mark, YAML::anchor_t anchor, YamlNode node) {
    const auto size = 1 + node.scalar.size() / 64;
    count(mark, size);
    finish(std::move(node), anchor, size);
  }

  void open(const YAML::Mark& mark, YAML::anchor_t anchor, YamlNode::Kind kind) {
    if (open_.size() == deepest)
      throw Unfit{mark, fmt::format("is nested more than {} deep; check the brackets", deepest)};
    open_.push_back({{kind, place_of(mark)}, anchor, values_});
    count(mark, 1);
  }

  void close() {
    auto closed = std::move(open_.back());
    open_.pop_back();
    finish(std::move(closed.node), closed.anchor, values_ - closed.values_before);
  }

  void finish(YamlNode node, YAML::anchor_t anchor, std::size_t size) {
    const auto shared = std::make_shared<const YamlNode>(std::move(node));
    anchors_[anchor] = {shared, size};
    attach(shared);
  }

  void attach(const YamlNode::Shared& node) {
    if (open_.empty()) return void(root_ = node);
    auto& parent = open_.back().node;
    if (parent.kind == YamlNode::Kind::list) return parent.items.push_back(node);
    if (parent.entries.empty() || parent.entries.back().value) return parent.entries.push_back({node});
    parent.entries.back().value = node;
  }

  int documents_ = 0;
  std::size_t values_ = 0;
  std::vector<Collection> open_;
  std::map<YAML::anchor_t, Anchored> anchors_;
  YamlNode::Shared root_;
};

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
    const auto root = TreeBuilder::build(text);
    if (root && root->kind == YamlNode::Kind::mapping) return Field{root, findings};
    return fail(1, 1, "holds no settings; it must be a YAML mapping that begins with `version: 1`");
  } catch (const Unfit& unfit) {
    return fail(unfit.mark.line + 1, unfit.mark.column + 1, unfit.msg);
  } catch (const YAML::Exception& error) {
    return fail(error.mark.line + 1, error.mark.column + 1,
                fmt::format("is not valid YAML ({}); check the indentation, brackets and quotes here and just above",
                            error.msg));
  }
}

}  // namespace

void read_document(std::string_view yaml, Findings& findings, const std::function<void(const Field&)>& read) {
  if (const auto document = parse_document(yaml, findings)) read(*document);
  for (const auto& check : findings.last_checks) check();
}

bool has_known_version(const Field& document) {
  const auto version = document.key("version", "The version of this file's format, which is `1`.")
                           .required("begin the file with `version: 1`")
                           .integer(0, 1'000'000);
  if (version.value_or(1) == 1) return true;
  document["version"].error("this release reads version 1 only; write that, or upgrade sterild");
  return false;
}

}  // namespace sterild::settings
