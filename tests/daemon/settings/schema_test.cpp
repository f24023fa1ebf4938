// Keeps config/sterild.schema.json, docs/settings.md and the loader in step. JSON is YAML, so the loader is given each
// mapping's example from the schema, with one thing changed at a time.

#include <fstream>
#include <set>
#include <sstream>

#include "tests/daemon/settings/described.hpp"
#include "tests/support/json.hpp"
#include "tests/support/scratch.hpp"
#include "tests/support/testing.hpp"

namespace sterild::settings {
namespace {

using Words = std::set<std::string>;
using Pointer = Json::json_pointer;

// One form of one mapping.
struct Mapping {
  std::string prefix;  // of its keys in the manual
  Json schema;
  Json document;  // a whole file, with the mapping's example in its place
  Pointer place;

  [[nodiscard]] Loaded with(const std::string& key, const Json& value) const {
    auto changed = document;
    value.is_null() ? void(changed[place].erase(key)) : void(changed[place][key] = value);
    return load_text(changed.dump(), "s");
  }
  [[nodiscard]] std::string errors_with(const std::string& key, const Json& value) const {
    std::string all;
    for (const auto& error : with(key, value).errors) all += error + "\n";
    return all;
  }
};

Words words_in(const std::string& text, char separator) {
  std::istringstream stream{text};
  Words words;
  for (std::string word; std::getline(stream >> std::ws, word, separator);) words.insert(word);
  return words;
}

// What the loader offers in place of a word that it does not know.
Words offered(const std::string& errors) {
  const std::string lead = "choose from: ";
  const auto start = errors.find(lead);
  return start == std::string::npos
             ? Words{}
             : words_in(errors.substr(start + lead.size(), errors.find('\n', start) - start - lead.size()), ',');
}

std::string written(const Json& value) { return value.is_string() ? value.get<std::string>() : value.dump(); }

struct Schema : testing::Test {
  Schema() { collect(root, {}, Pointer{}, ""); }

  void collect(const Json& schema, Json document, const Pointer& place, const std::string& prefix) {
    for (const auto& form : schema.value("anyOf", Json::array())) collect(form, document, place, prefix);
    if (schema.contains("items")) collect(schema["items"], document, place / 0, "");
    if (schema.value("additionalProperties", Json()).is_object())
      collect(schema["additionalProperties"], document, place / "quick",
              prefix == "sensors." ? "sensor." : prefix + "NAME.");
    if (!schema.contains("properties")) return;

    document[place] = schema.at("examples").at(0);
    auto& mapping = mappings.emplace_back(Mapping{prefix, schema, document, place});
    for (auto& property : mapping.schema["properties"]) {
      if (property.contains("$ref")) property.update(root.at(Pointer{written(property["$ref"]).substr(1)}));
    }
    for (const auto& [key, property] : schema["properties"].items())
      collect(property, document, place / key, prefix + key + ".");
  }

  void for_each_key(const std::function<void(const Mapping&, const std::string&, const Json&)>& check) const {
    for (const auto& mapping : mappings) {
      for (const auto& [key, property] : mapping.schema["properties"].items()) {
        SCOPED_TRACE((mapping.place / key).to_string());
        check(mapping, key, property);
      }
    }
  }

  const Json root = Json::parse(test::read_file(STERILD_SOURCE_DIR "/config/sterild.schema.json"));
  std::vector<Mapping> mappings;
};

TEST_F(Schema, HasTheLoadersKeysAndNoOthers) {
  ASSERT_GE(mappings.size(), 20U);
  for (const auto& mapping : mappings) {
    Words keys;
    for (const auto& property : mapping.schema["properties"].items()) keys.insert(property.key());
    if (mapping.prefix == "programs.NAME.")
      keys.insert({"duration", "dose", "max_duration", "min_duration", "min_dose"});  // each has a form of its own
    EXPECT_EQ(mapping.errors_with("nothing", {}), "") << mapping.place;
    EXPECT_EQ(offered(mapping.errors_with("qqqqqqqq", 1)), keys) << mapping.place;
  }
}

TEST_F(Schema, RequiresWhatTheLoaderDoes) {
  for_each_key([](const Mapping& mapping, const std::string& key, const Json& /*property*/) {
    const auto required = mapping.schema.value("required", Words{});
    EXPECT_EQ(!mapping.with(key, {}).settings, required.contains(key));
  });
}

TEST_F(Schema, HasTheLoadersDefaultsAndRanges) {
  for_each_key([](const Mapping& mapping, const std::string& key, const Json& property) {
    if (property.contains("default")) {
      EXPECT_TRUE(mapping.with(key, property["default"]).settings == mapping.with(key, {}).settings);
    }
    for (const auto& [bound, beyond] : {std::pair{"minimum", -1}, {"maximum", 1}}) {
      if (!property.contains(bound)) continue;
      EXPECT_THAT(mapping.errors_with(key, property[bound]), Not(HasSubstr("out of range")));
      EXPECT_THAT(mapping.errors_with(key, property[bound].get<int>() + beyond), HasSubstr("out of range"));
    }
  });
}

TEST_F(Schema, HasTheLoadersChoices) {
  std::map<std::string, std::pair<Words, Words>> choices;  // over all forms of a mapping
  for_each_key([&](const Mapping& mapping, const std::string& key, const Json& property) {
    if (!property.contains("enum") || key == "version") return;
    auto& [in_schema, in_loader] = choices[(mapping.place / key).to_string()];
    for (const auto& word : property["enum"]) in_schema.insert(written(word));
    in_loader = offered(mapping.errors_with(key, "qqqqqqqq"));
  });
  for (const auto& [place, words] : choices) EXPECT_EQ(words.first, words.second) << place;
}

TEST_F(Schema, HasTheManualsKeysAndDefaults) {
  std::map<std::string, std::string> defaults;
  std::istringstream manual{test::read_file(STERILD_SOURCE_DIR "/docs/settings.md")};
  for (std::string line; std::getline(manual, line);) {
    if (!line.starts_with("| `")) continue;
    const auto keys_end = line.find('|', 1);
    for (const auto& key : words_in(line.substr(1, keys_end - 2), ','))
      defaults[key.substr(1, key.size() - 2)] += line.substr(keys_end, line.find('|', keys_end + 1) - keys_end);
  }

  auto unknown = defaults;
  for_each_key([&](const Mapping& mapping, const std::string& key, const Json& property) {
    const auto name = mapping.prefix + key;
    unknown.erase(name);
    const auto inner = defaults.lower_bound(name + ".");
    EXPECT_TRUE(defaults.contains(name) || (inner != defaults.end() && inner->first.starts_with(name + ".")));
    if (property.contains("default")) {
      EXPECT_THAT(defaults[name], HasSubstr("`" + written(property["default"]) + "`"));
    }
  });
  EXPECT_THAT(unknown, IsEmpty());
}

// Whatever a change to one key does to the settings, a reload either applies it or says that it needs a restart.
TEST_F(Schema, HasNoKeyWhoseChangeAReloadLosesInSilence) {
  std::map<bool, int> changes;
  for_each_key([&](const Mapping& mapping, const std::string& key, const Json& property) {
    auto values =
        property.value("enum", Json::parse(R"([1, 2, 3, 14, 17, 200, true, false, "7s", "60ms", "11m", "other",
        "0x26", "0x3d", "3mW/cm2", "3mJ/cm2", "3kHz", "3mV", "/dev/spidev0.1", "pwmchip1", ["done"], [0, 1, 2, 5]])"));
    const auto before = *mapping.with("nothing", {}).settings;
    for (const auto& value : values) {
      auto wanted = mapping.with(key, value).settings;
      if (!wanted) continue;
      const bool needs_restart = !before.needs_restart(*wanted).empty();
      auto running = before;
      running.take(*wanted);
      EXPECT_EQ(needs_restart, running.values != wanted->values) << value;
      running.values = wanted->values;
      EXPECT_EQ(needs_restart, running != *wanted) << value;
      ++changes[needs_restart];
    }
  });
  EXPECT_GT(changes[true], 300);
  EXPECT_GT(changes[false], 100);
}

// `STERILD_GENERATE=1 tests/run -R GeneratedFiles` writes them anew.
TEST(GeneratedFiles, AreWhatTheLoaderDeclares) {
  const auto check = [](const std::string& file, const std::string& text) {
    if (amount("STERILD_GENERATE", 0) != 0) std::ofstream{file} << text;
    EXPECT_EQ(test::read_file(file), text) << "see `Adding a setting` in CONTRIBUTING.md";
  };
  check(STERILD_SOURCE_DIR "/config/sterild.schema.json", generate_schema());

  auto manual = test::read_file(STERILD_SOURCE_DIR "/docs/settings.md");
  const std::string opening = "<!-- Generated from daemon/settings/. -->\n\n";
  std::size_t start = 0;
  for (const auto& tables : {generate_cabinet_table(), generate_display_tables()}) {
    start = manual.find(opening, start) + opening.size();
    manual.replace(start, manual.find("\n## ", start) - start, tables);
  }
  check(STERILD_SOURCE_DIR "/docs/settings.md", manual);
}

}  // namespace
}  // namespace sterild::settings
