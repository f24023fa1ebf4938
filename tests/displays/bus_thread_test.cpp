#include "displays/bus/bus_thread.hpp"

#include <atomic>
#include <latch>

#include "hal/linux/system_clock.hpp"
#include "hal/wakeup.hpp"
#include "tests/support/lcd_rig.hpp"
#include "tests/support/scenario.hpp"
#include "tests/support/scratch.hpp"
#include "tests/support/testing.hpp"

// Label: threads

namespace sterild {
namespace {

using displays::TextFrame;

struct BusThread : testing::Test {
  BusThread() {
    chip.attach(*model, idle_levels(lcd).named());
    chip.attach(spy, idle_levels(lcd).named());
    bus.emplace(chip, clock, std::vector{lcd}, hal::DeviceSource{}, [this] { news.signal(); });
  }
  void TearDown() override { EXPECT_THAT(model->violations().first, IsEmpty()); }

  char32_t first_cell() const { return model->glass().lines[0][0]; }

  displays::Lcd lcd{hd44780::Config{Pin{16}, Pin{12}, {{23}, {24}, {25}, {26}}}};
  hal::SystemClock clock;
  mock::Chip chip{clock};
  std::unique_ptr<displays::Model> model = make_model(lcd);
  test::Spy spy;
  hal::Wakeup news;
  std::optional<displays::BusThread> bus;
};

TEST_F(BusThread, AStuckBusBlocksNoCallerAndTheNewestFrameWins) {
  std::latch unstuck{1};
  std::atomic<bool> stuck = false;
  std::u32string seen;
  spy.on_event = [&](const mock::LineEvent& /*event*/) {
    stuck = true;
    unstuck.wait();
    if (!seen.ends_with(first_cell())) seen += first_cell();
  };
  bus->show(0, TextFrame{U"a"});
  EXPECT_TRUE(test::eventually([&] { return stuck.load(); }));
  for (const auto* line : {U"b", U"c", U"d"}) bus->show(0, TextFrame{line});
  unstuck.count_down();

  bus.reset();  // which draws what still waits
  EXPECT_EQ(seen, U" d") << "it was stuck in starting the display";
}

TEST_F(BusThread, AFailedWriteIsSignalled) {
  chip.set_broken(Pin{12}, true);
  bus->show(0, TextFrame{U"a"});
  EXPECT_TRUE(hal::wait_for_input({news.fd()}, clock.now() + 30s).test(0));
  EXPECT_THAT(bus->problem(0).value_or(""), HasSubstr("display lines"));
}

TEST(HungBus, IsNotWaitedForOnceForEachDisplayAtTheEnd) {
  // Each write hangs for a second, and then fails.
  struct Hung final : hal::Device {
    explicit Hung(std::function<void()> act) : hang{std::move(act)} {}
    void write(hal::Bytes /*message*/) override { hang(); }
    std::function<void()> hang;
  };
  hal::SystemClock clock;
  mock::Chip chip{clock};
  std::atomic<int> writes = 0;
  std::vector<displays::Lcd> lcds;
  for (int address = 0x20; address < 0x28; ++address)
    lcds.push_back(test::lcd_with("model: hd44780, i2c: {address: " + std::to_string(address) + "}"));
  {
    displays::BusThread bus{chip, clock, lcds, [&](const hal::Endpoint& endpoint) {
                              return std::make_unique<Hung>([&, endpoint] {
                                ++writes;
                                clock.wait_until(clock.now() + 1s);
                                throw hal::failure_of(endpoint, ETIMEDOUT);
                              });
                            }};
    bus.repair();
  }
  EXPECT_LT(writes, 8);
}

}  // namespace
}  // namespace sterild
