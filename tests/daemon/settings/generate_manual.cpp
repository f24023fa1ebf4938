#include <fmt/ranges.h>

#include <algorithm>
#include <map>
#include <set>

#include "tests/daemon/settings/described.hpp"

namespace sterild::settings {
namespace {

std::string in_code(const std::vector<std::string>& words) { return fmt::format("`{}`", fmt::join(words, "`, `")); }

std::string values_of(const Setting& setting) {
  using enum Setting::Kind;
  switch (setting.kind) {
    case integer: return fmt::format("{}", fmt::join(setting.allowed, " to "));
    case time: return fmt::format("`{}`", fmt::join(setting.allowed, "` to `"));
    case choice: return in_code(setting.allowed);
    case flag: return "`true`, `false`";
    case pin: return "a pin";
    case name: return "a name";
    case list:
      return setting.parts.empty() || setting.parts.front().kind == mapping
                 ? ""
                 : "a list, each " + values_of(setting.parts.front());
    case one_or_many: return values_of(setting.parts.front()) + ", or a list";
    default: return "";
  }
}

std::string default_of(const Setting& setting) {
  if (!setting.otherwise.empty()) return std::string{setting.otherwise};
  if (setting.usual) return in_code({*setting.usual});
  return setting.is_required ? "required" : "none";
}

class Table {
 public:
  // Adds the keys under `mapping`. Those that only some models have are marked so.
  void add(const Setting& mapping, const std::string& prefix = "", std::string model = "", bool reloads = false) {
    const auto named = std::ranges::find(mapping.parts, "model", &Setting::key);
    if (named != mapping.parts.end()) models_.insert(model = *named->value);
    for (const auto& part : mapping.parts) {
      const auto key = prefix + part.key;
      if (!part.help.empty() && part.kind != Setting::Kind::unread) add_row(key, part, model, reloads || part.reloads);
      EXPECT_TRUE(!part.help.empty() || part.kind == Setting::Kind::mapping)
          << key << " needs its words for the manual";
      if (part.kind == Setting::Kind::mapping) add(part, key + ".", model, reloads || part.reloads);
      if (part.kind == Setting::Kind::named && !part.parts.empty())
        add(part.parts.front(), key == "sensors" ? "sensor." : key + ".NAME.", model, reloads || part.reloads);
    }
  }

  [[nodiscard]] std::vector<std::string> lines() const {
    std::vector<std::string> all;
    for (const auto& row : rows_) {
      std::vector<std::string> defaults;
      std::vector<std::string> models;
      for (const auto& [usual, having] : row.defaults) {
        defaults.push_back(row.defaults.size() == 1 ? usual : usual + " for " + in_code(having));
        models.insert(models.end(), having.begin(), having.end());
      }
      const bool is_common = models.front().empty() || models.size() == models_.size();
      all.push_back(fmt::format("| `{}` | {} | {} | {}{} |", row.key, fmt::join(defaults, "; "), row.values,
                                is_common ? "" : in_code(models) + " only. ", row.meaning));
    }
    return all;
  }

 private:
  struct Row {
    std::string key;
    std::string values;
    std::string meaning;
    std::map<std::string, std::vector<std::string>> defaults;  // with the models that have each
  };

  void add_row(const std::string& key, const Setting& setting, const std::string& model, bool reloads) {
    auto row = std::ranges::find(rows_, key, &Row::key);
    if (row == rows_.end()) {
      // A key that only a later example has goes after the others of its mapping, but a pin goes first.
      const auto mapping = key.substr(0, key.rfind('.'));
      const auto last = std::find_if(rows_.rbegin(), rows_.rend(),
                                     [&](const Row& other) { return (other.key + ".").starts_with(mapping + "."); });
      const auto first =
          std::ranges::find_if(rows_, [&](const Row& other) { return other.key.starts_with(mapping + "."); });
      row = rows_.insert(
          key.ends_with(".pin")                    ? first
          : last == rows_.rend() || mapping == key ? rows_.end()
                                                   : last.base(),
          {key, key == "version" ? "" : values_of(setting), std::string{setting.help} + (reloads ? " ↻" : "")});
    }
    const auto has_model = [&](const auto& known) { return std::ranges::count(known.second, model) > 0; };
    if (std::ranges::none_of(row->defaults, has_model)) row->defaults[default_of(setting)].push_back(model);
  }

  std::vector<Row> rows_;
  std::set<std::string> models_;
};

std::string with_heading(const std::vector<std::string>& rows) {
  return fmt::format("| Key | Default | Values | Meaning |\n|---|---|---|---|\n{}\n", fmt::join(rows, "\n"));
}

std::vector<std::string> rows_of_displays(const std::vector<Example>& examples) {
  Table table;
  for (const auto& example : examples)
    table.add(std::ranges::find(example.declared.parts, "displays", &Setting::key)->parts.front());
  return table.lines();
}

std::vector<std::string> not_among(std::vector<std::string> rows, const std::vector<std::string>& others) {
  std::erase_if(rows, [&](const auto& row) { return std::ranges::count(others, row) > 0; });
  return rows;
}

std::string key_in(const std::string& row) { return row.substr(3, row.find('`', 3) - 3); }

}  // namespace

std::string generate_cabinet_table() {
  Table table;
  for (const auto& example : cabinet_examples()) table.add(example.declared);
  return with_heading(table.lines());
}

std::string generate_display_tables() {
  const auto families = display_families();
  const auto first = rows_of_displays(families.front().examples(0));
  const auto common = not_among(first, not_among(first, rows_of_displays(families.back().examples(0))));
  auto text = with_heading(common);
  for (const auto& family : families) {
    const auto usual = not_among(rows_of_displays(family.examples(0)), common);
    text += fmt::format("\n### {}\n\n{}", in_code(family.models), with_heading(usual));
    if (family.wirings.size() == 1) continue;
    const auto other = not_among(rows_of_displays(family.examples(1)), common);
    auto replaced = not_among(usual, other);
    std::ranges::transform(replaced, replaced.begin(), key_in);
    std::erase_if(replaced, [](const auto& key) { return key.find('.') != std::string::npos; });
    text += fmt::format("\nOn one of the kernel's buses, these keys take the place of {}.\n\n{}", in_code(replaced),
                        with_heading(not_among(other, usual)));
  }
  return text;
}

}  // namespace sterild::settings
