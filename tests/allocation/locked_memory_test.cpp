#include <unistd.h>

#include <sstream>

#include "daemon/client/client.hpp"
#include "tests/support/process.hpp"
#include "tests/support/scenario.hpp"
#include "tests/support/testing.hpp"

namespace sterild::test {
namespace {

struct LockedMemory : testing::Test {
  void SetUp() override {
    ASSERT_TRUE(eventually([&] { return run({sterilctl, "--socket", socket, "history"}).code == 0; }));
    for (const auto& warning : client.call(protocol::methods::status).warnings) {
      if (warning.code == "memory_not_locked") GTEST_SKIP() << warning.message;
    }
  }

  // The tenth and the twelfth field of the thread's `stat`.
  [[nodiscard]] long page_faults_of(const std::string& thread) const {
    for (const auto& task : std::filesystem::directory_iterator{daemon.proc("task")}) {
      std::istringstream stat{read_file(task.path() / "stat")};
      const std::vector<std::string> fields{std::istream_iterator<std::string>{stat}, {}};
      if (fields.at(1) == "(" + thread + ")") return std::stol(fields.at(9)) + std::stol(fields.at(11));
    }
    throw std::runtime_error{"there is no thread " + thread};
  }

  Scratch scratch;
  std::string socket = scratch.path("socket");
  Process daemon{{sterild, "--simulate", "--config", scratch.write("s.yaml", cabinet_yaml({four_lcds})), "--socket",
                  socket, "--state-dir", scratch.path()}};
  client::Client client{socket};
};

TEST_F(LockedMemory, TheProgramAndTheSafetyThreadsLibrariesAreResidentAndLocked) {
  std::istringstream list{read_file(daemon.proc("smaps"))};
  std::map<std::string, std::string> figures;
  std::string mapping;
  int checked = 0;
  for (std::string name, rest; list >> name && std::getline(list, rest);) {
    (name.ends_with(':') ? figures[name] : mapping) = rest;
    const auto is_of = [&](const char* part) { return mapping.find(part) != std::string::npos; };
    if (name != "VmFlags:" || !mapping.starts_with(" r")) continue;
    if (std::ranges::none_of(std::array{"bin/sterild", "/libc.so", "/libgcc", "/libgpiod"}, is_of)) continue;
    EXPECT_EQ(std::stol(figures["Rss:"]), std::stol(figures["Size:"])) << mapping;
    EXPECT_THAT(rest, HasSubstr(" lo ")) << mapping;
    ++checked;
  }
  EXPECT_GE(checked, 10);
}

TEST_F(LockedMemory, TheSafetyThreadMeetsNoPageFaultInACycleOrAFault) {
  const auto before = page_faults_of("safety");
  ASSERT_EQ(run({sterilctl, "--socket", socket, "start", "--duration", "1s", "--wait"}).code, 0);
  client.call(protocol::methods::start);
  client.call(protocol::methods::sim_break, {protocol::sim::Part::relay});
  client.call(protocol::methods::sim_door, {protocol::sim::DoorMove::open});
  client.call(protocol::methods::sim_break, {protocol::sim::Part::door});
  ASSERT_TRUE(eventually([&] { return client.call(protocol::methods::status).fault.has_value(); }));
  EXPECT_EQ(page_faults_of("safety"), before);
}

}  // namespace
}  // namespace sterild::test
