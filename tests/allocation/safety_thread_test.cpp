// A program of its own, since it replaces the C library's allocator, under which `new` lies too.

#include "daemon/safety/safety_thread.hpp"

#include <sys/prctl.h>

#include <atomic>

#include "hal/level_tap.hpp"
#include "hal/linux/system_clock.hpp"
#include "hal/mock/chip.hpp"
#include "tests/support/scratch.hpp"
#include "tests/support/testing.hpp"

namespace sterild {
namespace {

std::atomic<int> allocations{0};  // by threads named "safety"

void* counted(void* memory) {
  std::array<char, 16> thread{};
  ::prctl(PR_GET_NAME, thread.data());
  if (std::string_view{thread.data()} == "safety") ++allocations;
  return memory;
}

}  // namespace

void* library_malloc(std::size_t size) __asm__("__libc_malloc");
void* library_calloc(std::size_t count, std::size_t size) __asm__("__libc_calloc");
void* library_realloc(void* memory, std::size_t size) __asm__("__libc_realloc");
void* library_memalign(std::size_t alignment, std::size_t size) __asm__("__libc_memalign");
void* counted_malloc(std::size_t size) __asm__("malloc");
void* counted_calloc(std::size_t count, std::size_t size) __asm__("calloc");
void* counted_realloc(void* memory, std::size_t size) __asm__("realloc");
void* counted_aligned_alloc(std::size_t alignment, std::size_t size) __asm__("aligned_alloc");

void* counted_malloc(std::size_t size) { return counted(library_malloc(size)); }
void* counted_calloc(std::size_t count, std::size_t size) { return counted(library_calloc(count, size)); }
void* counted_realloc(void* memory, std::size_t size) { return counted(library_realloc(memory, size)); }
void* counted_aligned_alloc(std::size_t alignment, std::size_t size) {
  return counted(library_memalign(alignment, size));
}

namespace {

using cycle::Phase;

TEST(Allocations, AreNoticed) {
  std::string text;
  {
    const hal::RealtimeThread thread{"safety", hal::Priority::safety, [&] { text.resize(1000); }};
  }
  EXPECT_GT(allocations.exchange(0), 0);
}

struct SafetyThreadAllocations : testing::Test {
  void send(const cycle::Event& command) { ASSERT_TRUE(link.send({command, {door_epoch}})); }

  Phase latest_phase() {
    while (const auto report = link.take_report()) {
      seen = report->snapshot.state.phase;
      door_epoch = report->snapshot.door_epoch;
    }
    return seen;
  }

  void await(Phase phase) {
    ASSERT_TRUE(test::eventually([&] { return latest_phase() == phase; }));
  }

  void fail(Pin pin) {
    chip.set_broken(pin, true);
    await(Phase::fault);
    chip.set_broken(pin, false);
    ASSERT_TRUE(test::eventually([&] {
      send(cycle::Ack{});
      return latest_phase() == Phase::idle;
    }));
  }

  static constexpr Pin relay{17};
  static constexpr Pin door{4};
  static constexpr Pin guard{23};
  static constexpr Pin heartbeat{27};
  hal::SystemClock clock;
  mock::Chip chip{clock};
  safety::Link link;
  hal::LevelTap lines{chip};
  safety::Wiring wiring{
      {OutputLine{relay}, OutputLine{Pin{19}}},
      {{InputLine{door, Level::low, Pull::down}, std::nullopt, InputLine{guard, Level::low, Pull::down}}},
      {{heartbeat, 10s}}};
  safety::Interlock interlock{lines, clock, wiring, {.min_off = 0s}, link};
  hal::Wakeup stop_signal;
  Phase seen = Phase::idle;
  safety::DoorEpoch door_epoch = 0;
};

TEST_F(SafetyThreadAllocations, AreNoneThroughCyclesNoiseFaultsAndShutdown) {
  {
    const safety::SafetyThread thread{interlock, link, stop_signal.fd()};
    send(cycle::Start{1s});
    await(Phase::running);
    chip.pulse(door, 100us);
    chip.drive(door, Level::high);
    await(Phase::paused);
    send(cycle::Resume{});  // refused
    chip.drive(door, Level::low);
    ASSERT_TRUE(test::eventually([&] {
      send(cycle::Resume{});
      return latest_phase() != Phase::paused;
    }));
    await(Phase::done);

    for (const auto pin : {door, guard, heartbeat}) {
      send(cycle::Start{.dose = Dose{100}});
      await(Phase::running);
      send(cycle::LightEstimated{Irradiance{1}, clock.now()});
      fail(pin);
    }
    chip.set_broken(relay, true);
    send(cycle::Start{1h});
    fail(relay);

    send(cycle::Start{1h});
    await(Phase::running);
    stop_signal.signal();
    await(Phase::idle);
  }
  EXPECT_EQ(allocations, 0);
}

}  // namespace
}  // namespace sterild
