#include <regex>
#include <set>

#include "tests/system/daemon_fixture.hpp"

namespace sterild::test {
namespace {

namespace fs = std::filesystem;

// The first group of each match. The text is searched line by line, since std::regex recurses for each character.
std::vector<std::string> matches_in(const std::string& text, const char* pattern) {
  const std::regex expression{pattern};
  std::vector<std::string> found;
  std::istringstream lines{text};
  for (std::string line; std::getline(lines, line);) {
    for (std::sregex_iterator match{line.begin(), line.end(), expression}; match != std::sregex_iterator{}; ++match)
      found.push_back((*match)[1]);
  }
  return found;
}

std::vector<std::string> blocks_in(const std::string& page, const std::string& language) {
  std::vector<std::string> blocks;
  const auto fence = "```" + language + '\n';
  for (auto at = page.find(fence); at != std::string::npos; at = page.find(fence, at + 1))
    blocks.push_back(page.substr(at + fence.size(), page.find("```", at + 1) - at - fence.size()));
  return blocks;
}

std::set<std::string> field_names_of(const Json& answer) {
  std::set<std::string> names;
  const auto fields = answer.value("result", answer);
  for (const auto& field : fields.items()) names.insert(field.key());
  return names;
}

std::set<std::string> anchors_in(const fs::path& page) {
  std::set<std::string> anchors;
  for (const auto& heading : matches_in(read_file(page), "^#+ (.*)")) {
    std::string anchor;
    for (const char letter : heading) {
      if (letter == ' ' || letter == '-') anchor += '-';
      if (std::isalnum(static_cast<unsigned char>(letter)) != 0) anchor += static_cast<char>(std::tolower(letter));
    }
    anchors.insert(anchor);
  }
  return anchors;
}

using Manual = DaemonFixture;

TEST_F(Manual, EachTestThatTheHazardsNameExists) {
  std::set<std::string> tests;
  for (const auto& file : fs::recursive_directory_iterator{STERILD_SOURCE_DIR "/tests"}) {
    if (!file.path().string().ends_with("_test.cpp")) continue;
    for (auto name : matches_in(read_file(file.path()), R"(^TEST(?:_[FP])?\((\w+, \w+)\))"))
      tests.insert(name.replace(name.find(','), 2, "."));
  }
  const auto named = matches_in(read_file(STERILD_SOURCE_DIR "/docs/safety.md"), R"(`([A-Z]\w+\.\w+)`)");
  EXPECT_GE(named.size(), 20U);
  for (const auto& name : named) EXPECT_TRUE(tests.contains(name)) << name;
}

TEST_F(Manual, HasAnExampleOfEveryMethodWithAllTheFieldsOfItsRealAnswer) {
  const auto page = read_file(STERILD_SOURCE_DIR "/docs/methods.md");
  launch({sterild, "--simulate", "--config", scratch.write("manual.yaml", blocks_in(page, "yaml").at(0)), "--socket",
          socket});
  std::vector<std::string> shown;
  for (const auto& example : blocks_in(page, "json")) {
    const auto gap = example.find("\n\n");
    auto call = Json::parse(example.substr(0, gap));
    const std::string method = shown.emplace_back(call["method"]);
    if (method == "display.image") call["params"]["rows"] = Json(32, std::string(128, '#'));
    if (method == "dose.commission") json({"start", "--duration", "10s", "--trial", "--wait"});
    const RawClient client{socket};
    client.send(call.dump() + '\n');
    const auto answer = Json::parse(client.read_line());
    ASSERT_EQ(answer.contains("result"), method != "dose.restore") << method << ": " << answer;
    EXPECT_EQ(field_names_of(Json::parse(example.substr(gap))), field_names_of(answer)) << method;
    if (method == "start" || method == "resume") {
      ASSERT_TRUE(reaches("running"));
    }
  }
  EXPECT_THAT(
      shown, testing::UnorderedElementsAreArray(matches_in(read_file(STERILD_SOURCE_DIR "/daemon/protocol/methods.hpp"),
                                                           R"re(^constexpr Method<.*\{"([a-z.]+)")re")));
}

TEST_F(Manual, HasNoBrokenLink) {
  const fs::path top = STERILD_SOURCE_DIR;
  std::vector<fs::path> pages{top / "README.md", top / "CHANGELOG.md", top / "CONTRIBUTING.md"};
  std::copy_if(fs::directory_iterator{top / "docs"}, {}, std::back_inserter(pages),
               [](const fs::path& file) { return file.extension() == ".md"; });
  for (const auto& page : pages) {
    for (const auto& link : matches_in(read_file(page), R"(\]\(([^):]+)\))")) {
      const auto hash = std::min(link.find('#'), link.size());
      const auto target = hash == 0 ? page : page.parent_path() / link.substr(0, hash);
      EXPECT_TRUE(fs::exists(target) && (hash == link.size() || anchors_in(target).contains(link.substr(hash + 1))))
          << page << ": " << link;
    }
  }
}

}  // namespace
}  // namespace sterild::test
