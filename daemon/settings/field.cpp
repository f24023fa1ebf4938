#include "daemon/settings/field.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <charconv>
#include <filesystem>
#include <limits>
#include <map>

#include "daemon/values/duration.hpp"
#include "daemon/values/quoting.hpp"
#include "daemon/values/suggest.hpp"
#include "displays/text/unicode.hpp"

namespace sterild::settings {

using text::quote;

namespace {

std::string remedy_for(const std::string& key, const YamlNode& value, const Names& keys) {
  if (key == "<<") return "YAML's merge keys are not read; write the keys out";
  if (key.find(':') != std::string::npos) return "put a space after the colon";
  if (value.kind == YamlNode::Kind::null && key.find_first_of("0123456789") == 0)
    return "between braces a comma ends a value, so write a decimal point, as in 1.5m";
  return suggest(key, keys);
}

}  // namespace

Field::Field(const YamlNode::Shared& root, Findings& findings) : Field{findings, "", root->place, root, false} {}

Field::Field(Findings& findings, std::string path, Place place, YamlNode::Shared node, bool missed)
    : findings_{findings}, path_{std::move(path)}, place_{place}, node_{std::move(node)}, missed_{missed} {}

Finding Field::finding(std::string message) const { return {place_.line, place_.column, path_, std::move(message)}; }

void Field::error(std::string message) const { findings_.errors.push_back(finding(std::move(message))); }

void Field::warn(std::string message) const { findings_.warnings.push_back(finding(std::move(message))); }

std::string Field::path_to(std::string_view key) const {
  return fmt::format("{}{}{}", path_, path_.empty() ? "" : ".", key);
}

Field Field::absent(std::string path, bool missed) const {
  return {findings_, std::move(path), place_, nullptr, missed};
}

// yaml-cpp places an empty value at whatever follows it, and a block at its first entry: the key is the better place.
Field Field::child(const YamlNode::Entry& entry) const {
  const auto& [key, value] = entry;
  return {findings_, path_to(key->scalar), (value->kind == YamlNode::Kind::scalar ? value : key)->place, value, false};
}

void Field::require(std::string_view remedy) const {
  if (missed_) error(fmt::format("is missing; {}", remedy));
}

Field Field::required(std::string_view remedy) const {
  require(remedy);
  return *this;
}

bool Field::is_empty() const { return node_ && !is_scalar() && node_->items.empty() && node_->entries.empty(); }
bool Field::is_scalar() const { return is(YamlNode::Kind::scalar); }
bool Field::is_mapping() const { return is(YamlNode::Kind::mapping); }

Field Field::mapping(const Names& keys) const {
  if (!node_) return *this;
  if (!is_mapping()) {
    error(fmt::format("must be a mapping, as in {{{}: ...}}; its keys are {}", keys.front(), fmt::join(keys, ", ")));
    return absent(path_, false);
  }
  for (const auto& [key, value] : node_->entries) {
    if (key->kind != YamlNode::Kind::scalar || std::ranges::count(keys, key->scalar) > 0) continue;
    const Field at_key{findings_, path_to(key->scalar), key->place, nullptr, false};
    at_key.error("unknown key; " + remedy_for(key->scalar, *value, keys));
  }
  static_cast<void>(entries());  // entries() reports duplicate keys
  return *this;
}

Field Field::operator[](std::string_view key) const {
  if (!is_mapping()) return absent(path_to(key), false);
  for (const auto& entry : node_->entries) {
    if (entry.key->scalar == key) return child(entry);
  }
  return absent(path_to(key), true);
}

std::vector<std::pair<std::string, Field>> Field::entries() const {
  std::vector<std::pair<std::string, Field>> result;
  if (!node_ || is(YamlNode::Kind::null)) return result;
  if (!is_mapping()) {
    error("must be a mapping; write `name: ...` on each line, with no dash");
    return result;
  }

  std::map<std::string, int> first_lines;
  for (const auto& entry : node_->entries) {
    const auto& key = entry.key->scalar;
    const bool is_word = entry.key->kind == YamlNode::Kind::scalar;
    const Field at_key{findings_, is_word ? path_to(key) : path_, entry.key->place, nullptr, false};
    if (!is_word) {
      at_key.error("has a key that is not a word; put it in quotes");
    } else if (const auto [first, is_new] = first_lines.emplace(key, entry.key->place.line); !is_new) {
      at_key.error(fmt::format("duplicate key, first given on line {}; remove one of them", first->second));
    } else {
      result.emplace_back(key, child(entry));
    }
  }
  return result;
}

std::vector<Field> Field::items() const {
  std::vector<Field> result;
  if (!node_ || is(YamlNode::Kind::null)) return result;
  if (!is(YamlNode::Kind::list)) {
    error("must be a list; write [a, b], or begin each item with a dash");
    return result;
  }
  for (const auto& item : node_->items) {
    const auto place = item->kind == YamlNode::Kind::null ? place_ : item->place;
    result.push_back({findings_, fmt::format("{}[{}]", path_, result.size()), place, item, false});
  }
  return result;
}

std::vector<Field> Field::one_or_many() const {
  return !node_ || is(YamlNode::Kind::list) ? items() : std::vector{*this};
}

std::optional<std::string> Field::text() const {
  if (is_scalar() && text::decode(node_->scalar)) return node_->scalar;
  if (is_scalar()) {
    error("is not valid UTF-8; save the file as UTF-8");
    return std::nullopt;
  }
  if (node_)
    error(is(YamlNode::Kind::null) ? "has no value; give it one, in quotes if it is `null` or begins with #"
                                   : "is a list or a mapping; give it a single value");
  return std::nullopt;
}

std::string Field::beside_this_file(const std::string& path) const {
  return std::filesystem::path{findings_.file}.parent_path() / path;
}

bool Field::check_name(const std::string& name) const {
  constexpr std::size_t longest = 40;
  const auto letters = text::decode(name);
  if (!letters) {
    error("is not valid UTF-8; save the file as UTF-8");
  } else if (!text::is_printable(name)) {
    error("has a control character in its name; remove it");
  } else if (name.empty() || letters->size() > longest || name.front() == '-') {
    error(fmt::format("needs a name of 1 to {} characters that does not begin with a dash", longest));
  } else {
    return true;
  }
  return false;
}

std::optional<std::string> Field::name() const {
  auto value = text();
  return value && check_name(*value) ? value : std::nullopt;
}

// YAML would read 010 as eight and 0x10 as sixteen. Here a number is decimal or it is wrong.
std::optional<int> Field::decimal(std::string_view digits) const {
  int number = 0;
  const auto [end, failure] = std::from_chars(digits.data(), digits.data() + digits.size(), number);
  if (end == digits.data() + digits.size() && !digits.empty())
    return failure == std::errc{} ? number : std::numeric_limits<int>::max();
  error(fmt::format("{} is not a whole decimal number; use the digits 0 to 9 only", quote(node_->scalar)));
  return std::nullopt;
}

std::optional<int> Field::integer(int least, int most) const {
  const auto value = text();
  const auto number = value ? decimal(*value) : std::nullopt;
  if (!number || (*number >= least && *number <= most)) return number;
  error(fmt::format("{} is out of range; give a number from {} to {}", quote(*value), least, most));
  return std::nullopt;
}

std::optional<Pin> Field::pin(unsigned highest) const {
  const auto value = text();
  if (!value) return std::nullopt;
  const auto number = decimal(std::string_view{*value}.substr(text::ascii_lower(*value).starts_with("gpio") ? 4 : 0));
  if (!number) return std::nullopt;
  if (*number >= 0 && static_cast<unsigned>(*number) <= highest) return Pin{static_cast<unsigned>(*number)};
  error(fmt::format("there is no pin {}; give its BCM number, 0 to {}, not its place on the header", quote(*value),
                    highest));
  return std::nullopt;
}

std::optional<bool> Field::boolean() const {
  const auto index = choice({"false", "true", "no", "yes", "off", "on"});
  return index ? std::optional{*index % 2 == 1} : std::nullopt;
}

std::optional<Level> Field::level() const { return choice<Level>({"low", "high"}); }

std::optional<Duration> Field::duration(Duration least, Duration most) const {
  const auto time = parsed(parse_duration);
  if (!time || (*time >= least && *time <= most)) return time;
  error(fmt::format("{} is out of range; give a time from {} to {}", quote(*text()), format_duration(least),
                    format_duration(most)));
  return std::nullopt;
}

std::optional<std::size_t> Field::choice(const Names& words) const {
  const auto value = text();
  if (!value) return std::nullopt;
  const auto found = std::ranges::find(words, text::ascii_lower(*value));
  if (found != words.end()) return static_cast<std::size_t>(found - words.begin());
  error(fmt::format("{} is not known here; {}", quote(*value), suggest(*value, words)));
  return std::nullopt;
}

}  // namespace sterild::settings
