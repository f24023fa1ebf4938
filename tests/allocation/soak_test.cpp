// Memory and descriptors stay flat over many cycles. STERILD_CYCLES says how many.

#include <malloc.h>

#include <iostream>

#include "daemon/client/client.hpp"
#include "daemon/client/subscription.hpp"
#include "tests/support/process.hpp"
#include "tests/support/testing.hpp"
#include "tests/support/whole_cabinet.hpp"

namespace sterild::test {
namespace {

struct Soak : testing::Test {
  struct Use {
    long kilobytes;
    long descriptors;
  };

  // The first cycles warm up, and fill SQLite's page cache.
  void expect_flat(const std::function<void(int)>& run_cycle, const std::function<Use()>& measure) const {
    for (int cycle = 0; cycle < warm_up; ++cycle) run_cycle(cycle);
    const auto warm = measure();
    for (int cycle = warm_up; cycle < cycles; ++cycle) run_cycle(cycle);
    const auto end = measure();
    std::cout << "from cycle " << warm_up << " to " << cycles << ": " << warm.kilobytes << " to " << end.kilobytes
              << " kB, " << warm.descriptors << " to " << end.descriptors << " descriptors\n";
    EXPECT_LE(end.kilobytes - warm.kilobytes, 100);
    EXPECT_EQ(end.descriptors, warm.descriptors);
  }

  static constexpr int warm_up = 180;
  int cycles = amount("STERILD_CYCLES", 360);
  Scratch scratch;
};

TEST_F(Soak, WholeCyclesOnAFakeClock) {
  WholeCabinet cabinet{scratch.path("records.db"), {"sensor: {model: as7331}"}};
  expect_flat(
      [&](int cycle) {
        cabinet.start({.duration = 1s, .label = "tray " + std::to_string(cycle)});
        if (cycle % 4 == 0) cabinet.after(300ms).open_door().close_door().after(1s).press_start();
        cabinet.after(2s).simulator.catch_up();
        cabinet.log.lines.clear();
      },
      [] {
        return Use{static_cast<long>(::mallinfo2().uordblks / 1024), open_descriptors()};
      });
  EXPECT_EQ(cabinet.recorder.cycles_by_outcome().at("completed"), cycles);
  EXPECT_EQ(cabinet.relay_time(), cycles * 1s);
}

// Each is lit and then stopped, by a new client with a new subscription.
TEST_F(Soak, TheDaemonWithFiveDisplays) {
  const auto socket = scratch.path("socket");
  const auto yaml = cabinet_yaml({std::string{four_lcds} + "\n  - {name: touch, model: fsd043, port: x}"});
  const Process daemon{{sterild, "--simulate", "--config", scratch.write("s.yaml", yaml), "--socket", socket,
                        "--state-dir", scratch.path()}};
  ASSERT_TRUE(eventually([&] { return run({sterilctl, "--socket", socket, "status"}).code == 0; }));
  client::Client observer{socket};
  expect_flat(
      [&](int /*cycle*/) {
        client::Subscription subscription{socket};
        client::Client client{socket};
        client.call(protocol::methods::start);
        while (!subscription.next().value().lamp) {
        }
        client.call(protocol::methods::stop);
      },
      [&] {
        observer.call(protocol::methods::history);  // which waits for the records
        return Use{status_field(daemon.proc("status"), "RssAnon"), daemon.descriptors()};
      });
  EXPECT_EQ(observer.call(protocol::methods::sim_show).relay.starts, cycles);
}

}  // namespace
}  // namespace sterild::test
