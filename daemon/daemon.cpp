#include "daemon/daemon.hpp"

#include <fmt/core.h>

#include "daemon/cabinet/appliance.hpp"
#include "daemon/cabinet/names.hpp"
#include "daemon/control/claims.hpp"
#include "daemon/control/cycle_methods.hpp"
#include "daemon/control/display_methods.hpp"
#include "daemon/control/panel_methods.hpp"
#include "daemon/control/server.hpp"
#include "daemon/control/sim_methods.hpp"
#include "daemon/safety/safety_thread.hpp"
#include "daemon/simulator/vcd_writer.hpp"
#include "displays/bus/bus_thread.hpp"
#include "hal/error.hpp"
#include "hal/linux/chip_finder.hpp"

namespace sterild {
namespace {

void warn_unless_realtime(Cabinet& cabinet, std::error_code scheduling, std::error_code locking) {
  if (scheduling) {
    cabinet.set_warning("no_realtime",
                        fmt::format("running without real-time scheduling ({}), so a busy machine can delay the relay; "
                                    "raise RLIMIT_RTPRIO to {}",
                                    scheduling.message(), static_cast<int>(hal::Priority::safety)));
  }
  if (locking) {
    cabinet.set_warning("memory_not_locked",
                        fmt::format("memory is not locked ({}), so paging can delay the relay; raise RLIMIT_MEMLOCK",
                                    locking.message()));
  }
}

// The parts are torn down in the reverse of this order.
void run_on(hal::Chip& chip, Simulator* simulator, hal::Clock& clock, AsioLoop& loop, SocketClaim& socket,
            const settings::Settings& settings, Log& log, int stop_fd) {
  safety::Link link;
  safety::Interlock interlock{chip, clock, settings.wiring, settings.rules, link};
  log.info(fmt::format("sterild {} on {}; the relay, {}, is off", STERILD_VERSION, chip.description(),
                       to_string(settings.wiring.relay.pin)));

  displays::BusThread lcds{chip, clock, settings.lcds()};
  const auto port_of = [&](const settings::Display& display) {
    const auto* model = simulator != nullptr ? simulator->touch_screen(settings.index_in_kind(display)) : nullptr;
    return model != nullptr ? model->port() : std::get<settings::TouchScreen>(display.device).port;
  };
  const Surroundings surroundings{settings, loop, log, chip, link, lcds, simulator != nullptr, port_of};
  Appliance appliance{surroundings, [&] { loop.stop(); }};
  auto& cabinet = appliance.cabinet();
  const auto lcd_watch = loop.watch(lcds.problem_changed().fd(), [&] {
    lcds.problem_changed().clear();
    appliance.check_lcds();
  });

  rpc::Dispatcher dispatcher;
  add_cycle_methods(dispatcher, cabinet, settings);
  add_display_methods(dispatcher, appliance, settings);
  add_panel_methods(dispatcher, appliance, surroundings, simulator);
  add_sim_methods(dispatcher, simulator, cabinet, loop, settings);
  const Server server{loop, socket.take_listener(), std::bind_front(&rpc::Dispatcher::handle, &dispatcher)};

  // Last, so that it is the first to go: even an exception puts the lamp off before anything else is undone.
  const safety::SafetyThread safety_thread{interlock, link, stop_fd};
  warn_unless_realtime(cabinet, safety_thread.realtime_refusal(), hal::lock_memory());

  log.info(fmt::format("listening on {}", socket.path().string()));
  loop.run();
  if (cabinet.status().lamp) throw hal::Error{std::string{explain(cycle::Fault::relay)}};
}

}  // namespace

void run_daemon(const Launch& launch, const settings::Settings& settings, Log& log, int stop_fd) {
  // A second daemon is turned away before it can touch a line.
  const auto state_lock = launch.state_dir ? claim_state_dir(*launch.state_dir) : hal::FileDescriptor{};
  SocketClaim socket{launch.socket};

  hal::SystemClock clock;
  AsioLoop loop;
  if (!launch.simulate)
    return run_on(*hal::find_chip(settings.chip), nullptr, clock, loop, socket, settings, log, stop_fd);

  Simulator simulator{settings, clock};
  if (!launch.real_tft) simulator.fit_touch_screens(loop);
  std::optional<VcdWriter> vcd;
  if (launch.vcd) vcd.emplace(*launch.vcd, simulator.chip(), simulator.wired_pins(), clock.now());
  run_on(simulator.chip(), &simulator, clock, loop, socket, settings, log, stop_fd);
  if (vcd) vcd->close();
}

}  // namespace sterild
