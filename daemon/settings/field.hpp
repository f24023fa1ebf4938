#pragma once

#include <algorithm>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "daemon/settings/findings.hpp"
#include "daemon/settings/node.hpp"
#include "daemon/values/suggest.hpp"
#include "hal/light.hpp"
#include "hal/pins.hpp"
#include "hal/time.hpp"

namespace sterild::settings {

using Names = std::vector<std::string_view>;

// A place in the YAML document, which may be absent. A read that fails records why and gives nullopt, and what lies
// under a wrong or absent field is silently absent, so a loader runs straight through and every error is found once.
// Reading a field also declares it as a Setting.
class Field {
 public:
  Field(const YamlNode::Shared& root, Findings& findings);

  explicit operator bool() const { return node_ != nullptr; }
  [[nodiscard]] const std::string& path() const { return path_; }

  void error(std::string message) const;
  void warn(std::string message) const;
  [[nodiscard]] bool is_wrong() const { return std::ranges::count(findings_->errors, path_, &Finding::key) > 0; }

  // Both record an error if the field is absent, and `remedy` says what to add. require() is for a key that only
  // another key's value makes necessary.
  [[nodiscard]] Field required(std::string_view remedy) const;
  void require(std::string_view remedy) const;
  // For a key whose presence chose this form of its mapping, so that the form can't lack it.
  [[nodiscard]] Field chooses_form() const { return required(""); }
  // Declares that a reload applies this field, with all that lies under it. Any other change needs a restart.
  [[nodiscard]] Field reloads() const;

  // Returns this field if it is a mapping, and else an absent one. A key that nobody then asks for is an error.
  [[nodiscard]] Field mapping() const;
  [[nodiscard]] Field operator[](std::string_view key) const;
  // The same, with the key's words for the manual.
  [[nodiscard]] Field key(std::string_view key, std::string_view help, std::string_view otherwise = {}) const;
  // Looks at a key without allowing it.
  [[nodiscard]] Field peek(std::string_view key) const;

  // A mapping whose keys the user chooses. Here and in items(), a key with nothing after it counts as empty.
  [[nodiscard]] std::vector<std::pair<std::string, Field>> entries() const;
  [[nodiscard]] std::vector<Field> items() const;
  // The items of a list, or else the field itself if it is there.
  [[nodiscard]] std::vector<Field> one_or_many() const;
  [[nodiscard]] Field unless_empty() const { return is_empty() ? absent() : *this; }
  [[nodiscard]] bool is_empty() const;
  [[nodiscard]] bool is_scalar() const { return is(YamlNode::Kind::scalar); }
  [[nodiscard]] bool is_mapping() const { return is(YamlNode::Kind::mapping); }

  [[nodiscard]] std::optional<std::string> text() const;
  [[nodiscard]] std::optional<std::string> name() const;
  [[nodiscard]] std::optional<int> integer(int least, int most) const;
  [[nodiscard]] std::optional<Duration> duration(Duration least, Duration most) const;
  [[nodiscard]] std::optional<Irradiance> irradiance() const;
  [[nodiscard]] std::optional<Level> level() const { return choice<Level>({"low", "high"}); }
  [[nodiscard]] std::optional<Pin> pin(unsigned highest) const;

  // These give `usual` for a field that is absent or wrong, and declare it as the default.
  [[nodiscard]] std::string text(std::string usual) const;
  [[nodiscard]] int integer(int least, int most, int usual) const;
  [[nodiscard]] int one_of(const std::vector<int>& numbers, int usual) const;
  [[nodiscard]] Duration duration(Duration least, Duration most, Duration usual) const;
  [[nodiscard]] Irradiance irradiance(Irradiance usual) const;
  [[nodiscard]] Level level(Level usual) const { return choice({"low", "high"}, usual); }
  [[nodiscard]] bool boolean(bool usual) const;

  // The index of the field's word among `words`, in any letter case, or the enumerator in that place.
  template <typename Enum = std::size_t>
  [[nodiscard]] std::optional<Enum> choice(const Names& words) const {
    const auto index = index_among(words);
    return index ? std::optional{static_cast<Enum>(*index)} : std::nullopt;
  }
  template <typename Enum>
  [[nodiscard]] Enum choice(const Names& words, Enum usual) const {
    setting_->usual = words.at(static_cast<std::size_t>(usual));
    return choice<Enum>(words).value_or(usual);
  }

  // The row of a table of models that this required field names, or else the first.
  template <typename Table>
  [[nodiscard]] const auto& row_of(const Table& table) const {
    Names names;
    for (const auto& row : table) names.push_back(row.name);
    return table[required(suggest("", names)).choice(names).value_or(0)];
  }

  // Reads the text with a function that throws std::invalid_argument.
  template <typename Value>
  [[nodiscard]] std::optional<Value> parsed(Value (*parse)(std::string_view)) const {
    try {
      if (const auto value = text()) return parse(*value);
    } catch (const std::invalid_argument& wrong) {
      error(wrong.what());
    }
    return std::nullopt;
  }

  // Replaces the text that a reload compares, for a reader that knows better what the field comes to.
  void comes_to(std::string value) const { setting_->value = std::move(value); }

  // A relative path starts from the directory of the file that gives it.
  [[nodiscard]] std::string beside_this_file(const std::string& path) const;

  // Whether `name` may name a program or a display. If not, an error is recorded at this field.
  [[nodiscard]] bool check_name(const std::string& name) const;

 private:
  [[nodiscard]] Field at(std::string path, Place place, YamlNode::Shared node, Setting& setting) const;
  [[nodiscard]] Field child(std::string_view key, Setting& setting) const;
  [[nodiscard]] Field child(const YamlNode::Entry& entry, Setting& setting) const;
  [[nodiscard]] Field absent() const { return at(path_, place_, nullptr, *setting_); }
  [[nodiscard]] bool is(YamlNode::Kind kind) const { return node_ && node_->kind == kind; }
  [[nodiscard]] std::string path_to(std::string_view key) const;
  void declare(Setting::Kind kind, std::vector<std::string> allowed = {}) const;
  void refuse_key(const YamlNode& key, std::string message) const;
  [[nodiscard]] std::vector<YamlNode::Entry> sound_entries() const;
  void check_keys() const;
  [[nodiscard]] std::optional<std::size_t> index_among(const Names& words) const;
  [[nodiscard]] std::optional<int> decimal(std::string_view digits) const;

  Findings* findings_;
  Setting* setting_;
  std::string path_;
  Place place_;
  YamlNode::Shared node_;  // null if the field is absent
  bool missed_ = false;    // absent from a mapping that is there
};

}  // namespace sterild::settings
