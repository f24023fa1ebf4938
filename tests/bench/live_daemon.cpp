#include "tests/bench/live_daemon.hpp"

#include <sys/eventfd.h>

#include "tests/support/json.hpp"

namespace sterild::bench {
namespace {

hal::FileDescriptor event_descriptor() { return hal::checked(::eventfd(0, EFD_CLOEXEC), "create a descriptor"); }

settings::Settings settings_with(std::vector<std::string> changes) {
  changes.insert(changes.begin(),
                 {"lamp: {relay: {pin: 17, active: high}, min_off: 0s, heartbeat: {pin: 27, hold: 10s}}",
                  std::string{test::four_lcds} + "\n  - {name: touch, model: fsd043, port: /dev/serial0}"});
  return test::load_settings(test::cabinet_yaml(changes));
}

}  // namespace

LiveDaemon::LiveDaemon(Duration write_cost, const std::vector<std::string>& changes)
    : settings{settings_with(changes)},
      relay{write_cost},
      bus{write_cost},
      signals_{event_descriptor(), event_descriptor()} {
  std::promise<mock::Chip*> prepared;
  const Launch launch{.socket = socket(),
                      .state_dir = scratch.path("state"),
                      .simulate = true,
                      .prepare_simulator =
                          [&](Simulator& simulator) {
                            simulator.chip().attach(relay, Levels::mask(settings.wiring.relays.front().pin));
                            simulator.chip().attach(bus, idle_levels(settings.lcds().front()).named());
                            prepared.set_value(&simulator.chip());
                          },
                      .remote_socket = remote_socket()};
  auto chip = prepared.get_future();
  running_ = std::async(std::launch::async, [this, launch] { run_daemon(launch, settings, signals_, log_); });
  if (chip.wait_for(30s) != std::future_status::ready) running_.get();
  chip_ = chip.get();
  client_.emplace(socket());
  call("status");
  std::this_thread::sleep_for(2s);  // the displays start
}

LiveDaemon::~LiveDaemon() { ::eventfd_write(signals_.stop.get(), 1); }

void LiveDaemon::check_timing() {
  const auto shown = call("sim.show");
  for (const auto& display : shown["displays"]) {
    if (display["violations"] != 0) throw std::runtime_error{"a datasheet was breached: " + to_line(display)};
  }
}

}  // namespace sterild::bench
