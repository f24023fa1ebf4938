#pragma once

#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "daemon/settings/findings.hpp"
#include "daemon/settings/node.hpp"
#include "hal/pins.hpp"
#include "hal/time.hpp"

namespace sterild::settings {

using Names = std::vector<std::string_view>;

// A place in the YAML document, which may be absent. A read that fails records why and gives nullopt, and what lies
// under a wrong or absent field is silently absent, so a loader runs straight through and every error is found once.
class Field {
 public:
  Field(const YamlNode::Shared& root, Findings& findings);

  explicit operator bool() const { return node_ != nullptr; }
  [[nodiscard]] const std::string& path() const { return path_; }

  void error(std::string message) const;
  void warn(std::string message) const;

  // Records an error if the field is absent. `remedy` says what to add.
  void require(std::string_view remedy) const;
  [[nodiscard]] Field required(std::string_view remedy) const;

  // Returns this field if it is a mapping, and else an absent one. Keys other than `keys` are errors.
  [[nodiscard]] Field mapping(const Names& keys) const;
  [[nodiscard]] Field operator[](std::string_view key) const;

  // A mapping whose keys the user chooses. Here and in items(), a key with nothing after it counts as empty.
  [[nodiscard]] std::vector<std::pair<std::string, Field>> entries() const;
  [[nodiscard]] std::vector<Field> items() const;
  // The items of a list, or else the field itself if it is there.
  [[nodiscard]] std::vector<Field> one_or_many() const;
  [[nodiscard]] bool is_empty() const;
  [[nodiscard]] bool is_scalar() const;
  [[nodiscard]] bool is_mapping() const;

  [[nodiscard]] std::optional<std::string> text() const;
  [[nodiscard]] std::optional<std::string> name() const;
  [[nodiscard]] std::optional<int> integer(int least, int most) const;
  [[nodiscard]] std::optional<bool> boolean() const;
  [[nodiscard]] std::optional<Duration> duration(Duration least, Duration most) const;
  [[nodiscard]] std::optional<Level> level() const;
  [[nodiscard]] std::optional<Pin> pin(unsigned highest) const;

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

  // The index of the field's word among `words`, in any letter case.
  [[nodiscard]] std::optional<std::size_t> choice(const Names& words) const;

  // For an enumeration whose values are in the order of `words`.
  template <typename Enum>
  [[nodiscard]] std::optional<Enum> choice(const Names& words) const {
    const auto index = choice(words);
    return index ? std::optional{static_cast<Enum>(*index)} : std::nullopt;
  }

  // A relative path starts from the directory of the file that gives it.
  [[nodiscard]] std::string beside_this_file(const std::string& path) const;

  // Whether `name` may name a program or a display. If not, an error is recorded at this field.
  [[nodiscard]] bool check_name(const std::string& name) const;

 private:
  Field(Findings& findings, std::string path, Place place, YamlNode::Shared node, bool missed);

  [[nodiscard]] Field child(const YamlNode::Entry& entry) const;
  [[nodiscard]] bool is(YamlNode::Kind kind) const { return node_ && node_->kind == kind; }
  [[nodiscard]] Field absent(std::string path, bool missed) const;
  [[nodiscard]] std::string path_to(std::string_view key) const;
  [[nodiscard]] Finding finding(std::string message) const;
  [[nodiscard]] std::optional<int> decimal(std::string_view digits) const;

  Findings& findings_;
  std::string path_;
  Place place_;
  YamlNode::Shared node_;  // null if the field is absent
  bool missed_ = false;    // absent from a mapping that is there
};

}  // namespace sterild::settings
