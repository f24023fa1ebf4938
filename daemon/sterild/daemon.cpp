#include "daemon/sterild/daemon.hpp"

#include <fmt/ranges.h>

#include "daemon/api/methods.hpp"
#include "daemon/api/served_socket.hpp"
#include "daemon/light/light_meter.hpp"
#include "daemon/loop/signals.hpp"
#include "daemon/panel/appliance.hpp"
#include "daemon/protocol/words.hpp"
#include "daemon/records/cabinet_id.hpp"
#include "daemon/safety/safety_thread.hpp"
#include "daemon/service/fatal_signals.hpp"
#include "daemon/service/reloader.hpp"
#include "daemon/service/safe_off.hpp"
#include "daemon/service/supervisor.hpp"
#include "daemon/simulator/vcd_writer.hpp"
#include "displays/bus/buses.hpp"
#include "hal/error.hpp"
#include "hal/files.hpp"
#include "hal/linux/chip_finder.hpp"
#include "hal/linux/linux_device.hpp"
#include "hal/memory.hpp"
#include "hal/mounts.hpp"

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

std::string relays_are_off(const safety::Wiring& wiring) {
  std::vector<std::string> pins;
  pins.reserve(wiring.relays.size());
  for (const auto& relay : wiring.relays) pins.push_back(to_string(relay.pin));
  return pins.size() == 1 ? fmt::format("the relay, {}, is off", pins.front())
                          : fmt::format("the relays, {}, are off", fmt::join(pins, " and "));
}

std::optional<std::string> why_volatile(const std::filesystem::path& state_dir) try {
  const auto directory = std::filesystem::canonical(state_dir);
  const auto blamed =
      hal::volatile_file_system(directory, hal::read_file("/proc/self/mountinfo", std::size_t{1} << 22U));
  return blamed ? std::optional{hal::explain_volatile(directory, *blamed)} : std::nullopt;
} catch (const std::runtime_error& error) {
  return fmt::format("it is not known whether the state directory outlasts a reboot ({})", error.what());
}

// A simulator's files must never be taken for the real cabinet's. With no state directory, the path is empty.
std::filesystem::path state_file(const Launch& launch, const std::string& name) {
  return launch.state_dir ? *launch.state_dir / (launch.simulate ? "simulated-" + name : name) : "";
}

WallTime last_written(const std::filesystem::path& file) {
  std::error_code missing;
  const auto time = std::filesystem::last_write_time(file, missing);
  return missing ? WallTime{} : std::chrono::file_clock::to_sys(time);
}

NoteFiles note_files(const Launch& launch) { return NoteFiles::of(state_file(launch, "lines.json"), launch.socket); }

hal::ChipSource chips_of(Simulator* simulator) {
  return [simulator](const std::string& wanted) -> std::shared_ptr<hal::Chip> {
    if (simulator == nullptr) return hal::find_chip(wanted);
    return {std::shared_ptr<void>{}, &simulator->chip()};
  };
}

std::unique_ptr<Watch> reload_on(const hal::FileDescriptor& signal, Reloader& reloader, EventLoop& loop, Log& log) {
  return loop.watch(signal.get(), [&] {
    drain_signals(signal);
    reloader.reload(
        [&](const Reloader::Answer& answer) {
          if (std::holds_alternative<Refused>(answer)) log.warn("keeping the old settings");
        },
        {"signal"});
  });
}

// The parts are torn down in the reverse of this order.
void run_on(Simulator* simulator, AsioLoop& loop, std::deque<SocketClaim>& sockets, const Launch& launch,
            settings::Settings& settings, const Signals& signals, Log& log) {
  const auto chips = chips_of(simulator);
  const auto chip = chips(settings.chip);
  const auto unnoted = launch.state_dir ? take_over_lines(note_files(launch), settings, chips, log) : std::nullopt;

  hal::SystemClock clock;
  hal::LevelTap lines{*chip};  // the display bus goes round it, for speed
  safety::Link link;
  safety::Interlock interlock{lines, clock, settings.wiring, settings.rules, link};
  const auto door_watched_since = clock.now();
  const FatalSignals fatal_signals{interlock};
  log.info(fmt::format("sterild {} on {}; {}", STERILD_VERSION, chip->description(), relays_are_off(settings.wiring)));

  // The stored state is read with the relay off, and before there is any way to ask for light.
  const records::StateFiles files{state_file(launch, "safety.json"), state_file(launch, "records.db"),
                                  state_file(launch, "last-ids.json"), state_file(launch, "signing-key")};
  const auto identity = records::load_cabinet_id(state_file(launch, "id"));
  const records::SafetyFile safety_file{files, identity.id};
  interlock.restore(safety_file.found().restore(settings));

  displays::Buses lcds{*chip, clock, settings.lcds(),
                       simulator != nullptr ? simulator->devices().source(clock) : hal::linux_device};
  const auto port_of = [&](const settings::Display& display) -> touch::TouchScreen::OpenPort {
    if (auto* model = simulator != nullptr ? simulator->touch_screen(settings.index_in_kind(display)) : nullptr)
      return std::bind_front(&PtyTft::open, model);
    const auto& screen = std::get<settings::TouchScreen>(display.device);
    return std::bind_front(&EventLoop::open_serial, &loop, screen.port, screen.timing.baud);
  };
  const Surroundings surroundings{
      settings, loop, log, lines, link, lcds, launch.simulate, port_of, safety_file.found().tag()};
  Task on_stopped;
  Appliance appliance{surroundings, [&] { on_stopped(); }};
  auto& cabinet = appliance.cabinet();
  const auto lcd_watch = loop.watch(lcds.problem_changed().fd(), [&] {
    lcds.problem_changed().clear();
    appliance.check_lcds();
  });

  records::StateKeeper keeper{settings, safety_file, loop, cabinet};
  records::Recorder recorder{settings, files, identity.id, safety_file.stored_faults(), keeper, loop, cabinet};
  records::BackupWatch backups{settings, recorder, loop, cabinet};
  on_stopped = [&] { recorder.finish([&] { loop.stop(); }); };
  cabinet.set_warning("id", identity.problem);
  if (launch.state_dir && !launch.simulate) cabinet.set_warning("state_volatile", why_volatile(*launch.state_dir));
  const auto sensor_at = [&](std::size_t place) -> std::shared_ptr<hal::LightSensor> {
    if (simulator != nullptr) return simulator->lamp().sensor(place);
    return std::make_shared<hal::IioSensor>(settings.sensors[place].iio);
  };
  const LightMeter light_meter{settings, sensor_at, [&] { return keeper.lamp_age(); }, loop, cabinet};

  const Supervisor supervisor{ServiceManager::systemd(), loop, cabinet, link};
  Reloader reloader{settings, launch.load_settings, appliance, loop, log, [&](const Actor& by) {
                      recorder.note_settings("reloaded", by);
                      backups.review();
                    }};
  const auto reload_watch = reload_on(signals.reload, reloader, loop, log);

  // The sockets hear of a status before subscribers do, so that a quick answer to it is not taken for an outdated one.
  rpc::Dispatcher dispatcher;
  std::deque<ServedSocket> served;
  for (auto& socket : sockets) served.emplace_back(socket, door_watched_since, dispatcher, loop, cabinet, log);
  add_cycle_methods(dispatcher, cabinet, loop, settings);
  add_display_methods(dispatcher, appliance, settings);
  add_panel_methods(dispatcher, appliance, surroundings, simulator);
  add_sim_methods(dispatcher, simulator, cabinet, loop, settings);
  add_record_methods(dispatcher, recorder, keeper, cabinet, settings);
  add_audit_methods(dispatcher, recorder, keeper, cabinet, settings);
  add_backup_methods(dispatcher, recorder, keeper, backups, settings,
                     std::filesystem::absolute(launch.state_dir.value_or("/")));
  add_dose_methods(dispatcher, recorder, keeper, cabinet, loop.clock(), settings);
  add_wiring_methods(dispatcher, lines, appliance, recorder, keeper, settings);
  add_service_methods(dispatcher, reloader, settings, identity.id);

  // The safety thread is made last, so that it ends first: even an exception puts the lamp off before anything else is
  // undone.
  const safety::SafetyThread safety_thread{interlock, link, signals.stop.get()};
  warn_unless_realtime(cabinet, safety_thread.realtime_refusal(), hal::lock_memory());
  cabinet.set_warning("lines_not_noted", unnoted);

  for (const auto& socket : sockets) log.info(fmt::format("listening on {}", socket.path().string()));
  loop.run();
  if (cabinet.status().relay) throw hal::Error{std::string{explain(cycle::Fault::relay)}};
}

}  // namespace

void run_daemon(const Launch& launch, settings::Settings settings, const Signals& signals, Log& log) {
  // A second daemon is turned away before it can touch a line.
  const auto state_lock = launch.state_dir ? claim_state_dir(*launch.state_dir) : hal::FileDescriptor{};
  std::deque<SocketClaim> sockets;
  sockets.emplace_back(launch.socket, SocketKind::control);
  if (launch.remote_socket) sockets.emplace_back(*launch.remote_socket, SocketKind::remote);

  AsioLoop loop;
  loop.consult(hal::HardwareClock{last_written(state_file(launch, "records.db"))});
  if (!launch.simulate) return run_on(nullptr, loop, sockets, launch, settings, signals, log);

  Simulator simulator{settings, loop.clock()};
  if (!launch.real_tft) simulator.fit_touch_screens(loop);
  if (launch.prepare_simulator) launch.prepare_simulator(simulator);
  std::optional<VcdWriter> vcd;
  if (launch.vcd) vcd.emplace(*launch.vcd, simulator.chip(), requested_pins(settings), loop.now());
  run_on(&simulator, loop, sockets, launch, settings, signals, log);
  if (vcd) vcd->close();
}

// This takes no lock: a running daemon holds its lines, and the kernel refuses them to anyone else.
bool run_safe_off(const Launch& launch, Log& log) {
  const hal::SystemClock clock;
  const auto simulated = [&](const std::string& /*wanted*/) { return std::make_shared<mock::Chip>(clock); };
  return safe_off(
      launch.state_dir ? note_files(launch) : NoteFiles{}, [&] { return launch.load_settings().settings; },
      launch.simulate ? hal::ChipSource{simulated} : chips_of(nullptr), log);
}

}  // namespace sterild
