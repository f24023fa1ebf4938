// How late the relay is written, beside a thread that does nothing else.

#include <sched.h>

#include <random>

#include "hal/linux/system_clock.hpp"
#include "hal/switch.hpp"
#include "tests/bench/load.hpp"
#include "tests/support/json.hpp"

namespace sterild::bench {
namespace {

// On a Pi, the kernel's interrupt thread delivers a door edge.
constexpr hal::Priority interrupt_priority{50};

void run_at(hal::Priority priority, const std::function<void()>& work) {
  std::packaged_task<void()> task{work};
  const hal::RealtimeThread thread{"bench", priority, std::ref(task)};
  task.get_future().get();
}

// Waits for a door edge and writes a line.
class BareThread {
 public:
  BareThread(const safety::Wiring& wiring, Duration write_cost)
      : relay{write_cost},
        output_{tapped(wiring.relays.front().pin), wiring.relays.front(), "relay"},
        input_{chip.request_input(wiring.door()->pin, Pull::down, "door")},
        thread_{"bare", hal::Priority::safety, [this] { run(); }} {}
  BareThread(const BareThread&) = delete;
  BareThread& operator=(const BareThread&) = delete;
  ~BareThread() { ending_.signal(); }

  hal::SystemClock clock;
  mock::Chip chip{clock};
  Tap relay;

 private:
  mock::Chip& tapped(Pin pin) {
    chip.attach(relay, Levels::mask(pin));
    return chip;
  }

  void run() {
    for (hal::EdgeBuffer edges; !hal::wait_for_input({ending_.fd(), input_->fd()}, never)[0];) {
      if (input_->take_edges(edges) && input_->read() == Level::high) static_cast<void>(output_.set(false));
    }
  }

  hal::Switch output_;
  std::unique_ptr<hal::Input> input_;
  hal::Wakeup ending_;
  hal::RealtimeThread thread_;
};

Duration time_to_answer(mock::Chip& chip, const InputLine& door, const Tap& relay) {
  const auto writes = relay.writes();
  const auto opened_at = now();
  chip.drive(door.pin, !door.active);
  const auto latency = relay.await(writes + 1) - opened_at;
  chip.drive(door.pin, door.active);
  return latency;
}

void light(LiveDaemon& daemon, const std::string& method, const Json& params = Json::object()) {
  const auto writes = daemon.relay.writes();
  daemon.call(method, params);
  daemon.relay.await(writes + 1);
}

void compare_timers(LiveDaemon& daemon) {
  Samples measured;
  Samples bare;
  for (int run = 0; run < 20; ++run) {
    light(daemon, "start", {{"duration", "1s"}});
    const auto [lit_at, writes] = std::pair{daemon.relay.last_write(), daemon.relay.writes()};
    run_at(hal::Priority::safety, [&] {
      for (int wait = 0; wait < 10; ++wait) {
        const auto deadline = now() + 91ms;
        hal::SystemClock{}.wait_until(deadline);
        bare.add(now() - deadline);
      }
    });
    measured.add(daemon.relay.await(writes + 1) - lit_at - 1s);
  }
  measured.print("Timer error at the relay line");
  bare.print("  a bare thread's wake-up");
}

// The two take turns, and the door opens at a random point of whatever else is going on.
void compare_doors(LiveDaemon& daemon, Duration write_cost, int trials, cycle::Contact contact = cycle::Contact::door) {
  const auto& door = *daemon.settings.wiring.door();
  const auto is_safe = [&] {
    const auto status = daemon.call("status");
    return status["door"] == "closed" &&
           std::ranges::all_of(status["guards"], [](const Json& guard) { return guard["safe"] == true; });
  };
  BareThread bare_thread{daemon.settings.wiring, write_cost};
  Samples measured;
  Samples bare;
  std::minstd_rand random;
  const auto linger = [&] { std::this_thread::sleep_for(2ms + 1us * (random() % 5000)); };
  run_at(interrupt_priority, [&] {
    for (int trial = 0; trial < trials; ++trial) {
      while (!is_safe()) continue;  // a request from before that may be refused as stale
      light(daemon, trial == 0 ? "start" : "resume");
      linger();
      measured.add(time_to_answer(daemon.chip(), *daemon.settings.wiring.contacts[contact], daemon.relay));
      linger();
      bare.add(time_to_answer(bare_thread.chip, door, bare_thread.relay));
    }
  });
  daemon.call("stop");
  measured.print(contact == cycle::Contact::door ? "Door edge to relay write" : "Guard edge to relay write");
  bare.print("  a bare thread woken the same way");
}

// Threads that this one starts stay on its core.
void pin_to_one_core() {
  cpu_set_t one{};
  CPU_SET(static_cast<std::size_t>(::sched_getcpu()), &one);
  if (::sched_setaffinity(0, sizeof one, &one) < 0) throw std::runtime_error{"cannot pin a thread"};
}

}  // namespace

void measure_relay() {
  LiveDaemon daemon;
  const Load load{daemon};
  Samples::print_heading("Under load");
  compare_timers(daemon);
  compare_doors(daemon, 0ns, 1000);
  daemon.check_timing();
}

// Beside five displays the header has too few pins, so the chip is named, and has 64. The last guard is read last.
void measure_guards() {
  std::string guards = "guards:";
  for (std::size_t place = 0; place < cycle::most_guards; ++place)
    guards += fmt::format("\n  g{}: {{pin: {}, safe: low}}", place, 30 + place);
  LiveDaemon daemon{0ns, {"gpio: {chip: large}", guards}};
  const Load load{daemon};
  Samples::print_heading("Under load, with eight guards");
  compare_doors(daemon, 0ns, 1000);
  compare_doors(daemon, 0ns, 1000, cycle::guard_at(cycle::most_guards - 1));
  daemon.check_timing();
}

// Each switch of the relay sets off a repair of every LCD, so the bus never runs out of work.
void measure_one_slow_core() {
  std::async(std::launch::async, [] {
    pin_to_one_core();
    LiveDaemon daemon{zero.write_cost};
    const auto time_stops = [&](bool lit) {
      Samples samples;
      for (int run = 0; run < 200; ++run) {
        if (lit) light(daemon, "start");
        std::this_thread::sleep_for(1ms * (run % 13));
        const auto asked_at = now();
        daemon.call("stop");
        samples.add(now() - asked_at);
      }
      return samples;
    };
    const auto quiet = time_stops(false);

    Samples::print_heading("One core, a Zero's write cost (modelled), the bus busy");
    compare_doors(daemon, zero.write_cost, 300);
    time_stops(true).print("`stop` on the socket, to its answer");
    quiet.print("  with the lamp off and the bus idle");
    daemon.check_timing();
  }).get();
}

}  // namespace sterild::bench
