#include "daemon/settings/field.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <charconv>
#include <filesystem>
#include <limits>
#include <map>

#include "daemon/values/duration.hpp"
#include "daemon/values/quantity.hpp"
#include "daemon/values/quoting.hpp"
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

std::string written(Irradiance irradiance) { return fmt::format("{:.12g}mW/cm2", irradiance.mw_per_cm2); }

}  // namespace

using Kind = Setting::Kind;

Field::Field(const YamlNode::Shared& root, Findings& findings)
    : findings_{&findings}, setting_{&findings.declared}, place_{root->place}, node_{root} {}

Field Field::at(std::string path, Place place, YamlNode::Shared node, Setting& setting) const {
  auto field = *this;
  field.setting_ = &setting;
  field.path_ = std::move(path);
  field.place_ = place;
  field.node_ = std::move(node);
  field.missed_ = false;
  return field;
}

void Field::error(std::string message) const {
  findings_->errors.push_back({place_.line, place_.column, path_, std::move(message)});
}

void Field::warn(std::string message) const {
  findings_->warnings.push_back({place_.line, place_.column, path_, std::move(message)});
}

void Field::refuse_key(const YamlNode& key, std::string message) const {
  at(key.kind == YamlNode::Kind::scalar ? path_to(key.scalar) : path_, key.place, nullptr, *setting_)
      .error(std::move(message));
}

void Field::declare(Kind kind, std::vector<std::string> allowed) const {
  setting_->kind = kind;
  setting_->allowed = std::move(allowed);
}

std::string Field::path_to(std::string_view key) const {
  return fmt::format("{}{}{}", path_, path_.empty() ? "" : ".", key);
}

// yaml-cpp places an empty value at whatever follows it, and a block at its first entry: the key is the better place.
Field Field::child(const YamlNode::Entry& entry, Setting& setting) const {
  const auto& [key, value] = entry;
  return at(path_to(key->scalar), (value->kind == YamlNode::Kind::scalar ? value : key)->place, value, setting);
}

Field Field::child(std::string_view key, Setting& setting) const {
  auto field = at(path_to(key), place_, nullptr, setting);
  field.missed_ = is_mapping();
  if (!is_mapping()) return field;
  const auto found = std::ranges::find_if(node_->entries, [&](const auto& entry) { return entry.key->scalar == key; });
  return found == node_->entries.end() ? field : child(*found, setting);
}

Field Field::operator[](std::string_view key) const {
  auto& parts = setting_->parts;
  const auto known = std::ranges::find(parts, key, &Setting::key);
  return child(key, known != parts.end() ? *known : parts.emplace_back(Setting{std::string{key}}));
}

Field Field::peek(std::string_view key) const { return child(key, findings_->undeclared.emplace_back()); }

Field Field::key(std::string_view key, std::string_view help, std::string_view otherwise) const {
  auto field = (*this)[key];
  field.setting_->help = help;
  field.setting_->otherwise = otherwise;
  return field;
}

void Field::require(std::string_view remedy) const {
  if (missed_) error(fmt::format("is missing; {}", remedy));
}

Field Field::required(std::string_view remedy) const {
  setting_->is_required = true;
  require(remedy);
  return *this;
}

Field Field::reloads() const {
  setting_->reloads = true;
  return *this;
}

bool Field::is_empty() const { return node_ && !is_scalar() && node_->items.empty() && node_->entries.empty(); }

Field Field::mapping() const {
  declare(Kind::mapping);
  if (node_) findings_->last_checks.emplace_back([field = *this] { field.check_keys(); });
  return is_mapping() ? *this : absent();
}

void Field::check_keys() const {
  Names keys;
  for (const auto& part : setting_->parts) keys.emplace_back(part.key);
  if (!is_mapping())
    return error(
        fmt::format("must be a mapping, as in {{{}: ...}}; its keys are {}", keys.at(0), fmt::join(keys, ", ")));
  for (const auto& [key, value] : sound_entries()) {
    if (std::ranges::count(keys, key->scalar) == 0)
      refuse_key(*key, "unknown key; " + remedy_for(key->scalar, *value, keys));
  }
}

std::vector<YamlNode::Entry> Field::sound_entries() const {
  std::vector<YamlNode::Entry> result;
  std::map<std::string, int> first_lines;
  for (const auto& entry : node_->entries) {
    const auto& key = *entry.key;
    if (key.kind != YamlNode::Kind::scalar) {
      refuse_key(key, "has a key that is not a word; put it in quotes");
    } else if (const auto [first, is_new] = first_lines.emplace(key.scalar, key.place.line); !is_new) {
      refuse_key(key, fmt::format("duplicate key, first given on line {}; remove one of them", first->second));
    } else {
      result.push_back(entry);
    }
  }
  return result;
}

std::vector<std::pair<std::string, Field>> Field::entries() const {
  declare(Kind::named);
  std::vector<std::pair<std::string, Field>> result;
  if (!node_ || is(YamlNode::Kind::null)) return result;
  if (!is_mapping()) error("must be a mapping; write `name: ...` on each line, with no dash");
  for (const auto& entry : sound_entries())
    result.emplace_back(entry.key->scalar, child(entry, setting_->parts.emplace_back(Setting{entry.key->scalar})));
  return result;
}

std::vector<Field> Field::items() const {
  declare(Kind::list);
  std::vector<Field> result;
  if (!node_ || is(YamlNode::Kind::null)) return result;
  if (!is(YamlNode::Kind::list)) error("must be a list; write [a, b], or begin each item with a dash");
  for (const auto& item : node_->items) {
    const auto place = item->kind == YamlNode::Kind::null ? place_ : item->place;
    result.push_back(at(fmt::format("{}[{}]", path_, result.size()), place, item, setting_->parts.emplace_back()));
  }
  return result;
}

std::vector<Field> Field::one_or_many() const {
  auto result = !node_ || is(YamlNode::Kind::list)
                    ? items()
                    : std::vector{at(path_, place_, node_, setting_->parts.emplace_back())};
  declare(Kind::one_or_many);
  return result;
}

std::optional<std::string> Field::text() const {
  declare(Kind::text);
  if (is_scalar() && text::decode(node_->scalar)) return setting_->value = node_->scalar;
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
  return std::filesystem::path{findings_->file}.parent_path() / path;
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
  declare(Kind::name);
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
  declare(Kind::integer, {std::to_string(least), std::to_string(most)});
  if (number) comes_to(std::to_string(*number));
  if (!number || (*number >= least && *number <= most)) return number;
  error(fmt::format("{} is out of range; give a number from {} to {}", quote(*value), least, most));
  return std::nullopt;
}

std::optional<Pin> Field::pin(unsigned highest) const {
  const auto value = text();
  declare(Kind::pin);
  if (!value) return std::nullopt;
  const auto number = decimal(std::string_view{*value}.substr(text::ascii_lower(*value).starts_with("gpio") ? 4 : 0));
  if (!number) return std::nullopt;
  comes_to(std::to_string(*number));
  if (*number >= 0 && static_cast<unsigned>(*number) <= highest) return Pin{static_cast<unsigned>(*number)};
  error(fmt::format("there is no pin {}; give its BCM number, 0 to {}, not its place on the header", quote(*value),
                    highest));
  return std::nullopt;
}

std::optional<Duration> Field::duration(Duration least, Duration most) const {
  const auto time = parsed(parse_duration);
  declare(Kind::time, {format_duration(least), format_duration(most)});
  if (time) comes_to(format_duration(*time));
  if (!time || (*time >= least && *time <= most)) return time;
  error(fmt::format("{} is out of range; give a time from {}", quote(node_->scalar),
                    fmt::join(setting_->allowed, " to ")));
  return std::nullopt;
}

std::optional<Irradiance> Field::irradiance() const {
  const auto value = parsed(parse_irradiance);
  if (value) comes_to(written(*value));
  return value;
}

std::optional<std::size_t> Field::index_among(const Names& words) const {
  const auto value = text();
  declare(Kind::choice, {words.begin(), words.end()});
  if (!value) return std::nullopt;
  comes_to(text::ascii_lower(*value));
  const auto found = std::ranges::find(words, *setting_->value);
  if (found != words.end()) return static_cast<std::size_t>(found - words.begin());
  error(fmt::format("{} is not known here; {}", quote(*value), suggest(*value, words)));
  return std::nullopt;
}

std::string Field::text(std::string usual) const { return text().value_or(setting_->usual.emplace(std::move(usual))); }

int Field::integer(int least, int most, int usual) const {
  setting_->usual = std::to_string(usual);
  return integer(least, most).value_or(usual);
}

int Field::one_of(const std::vector<int>& numbers, int usual) const {
  std::vector<std::string> words(numbers.size());
  std::ranges::transform(numbers, words.begin(), [](int number) { return std::to_string(number); });
  return numbers[choice({words.begin(), words.end()},
                        static_cast<std::size_t>(std::ranges::find(numbers, usual) - numbers.begin()))];
}

Duration Field::duration(Duration least, Duration most, Duration usual) const {
  setting_->usual = format_duration(usual);
  return duration(least, most).value_or(usual);
}

Irradiance Field::irradiance(Irradiance usual) const {
  setting_->usual = written(usual);
  return irradiance().value_or(usual);
}

bool Field::boolean(bool usual) const {
  const bool value = choice({"false", "true", "no", "yes", "off", "on"}, usual ? 1 : 0) % 2 == 1;
  declare(Kind::flag);
  comes_to(value ? "true" : "false");
  return value;
}

}  // namespace sterild::settings
