#pragma once

#include "daemon/api/rpc.hpp"
#include "daemon/cabinet/cabinet.hpp"
#include "daemon/panel/appliance.hpp"
#include "daemon/records/backup_watch.hpp"
#include "daemon/records/recorder.hpp"
#include "daemon/service/reloader.hpp"
#include "daemon/simulator/simulator.hpp"
#include "hal/level_tap.hpp"

// The socket's methods. Each group has a source file of its own.
namespace sterild {

// status, subscribe, programs, start, next, pause, resume, stop and ack.
void add_cycle_methods(rpc::Dispatcher& dispatcher, Cabinet& cabinet, EventLoop& loop,
                       const settings::Settings& settings);

// display.text, display.image, display.test and display.release.
void add_display_methods(rpc::Dispatcher& dispatcher, Appliance& appliance, const settings::Settings& settings);

// Adds `panel` and `press`. With a simulator, `panel` shows what the chip models decoded; otherwise, what the daemon
// sent.
void add_panel_methods(rpc::Dispatcher& dispatcher, Appliance& appliance, const Surroundings& surroundings,
                       Simulator* simulator);

// history, cycle, events, lamp, lamp.replace and metrics.
void add_record_methods(rpc::Dispatcher& dispatcher, records::Recorder& recorder, records::StateKeeper& keeper,
                        Cabinet& cabinet, const settings::Settings& settings);
[[nodiscard]] Refused no_such_cycle(std::int64_t id);
[[nodiscard]] protocol::Lamp wear_of(const records::Usage& usage, const settings::Lamp& rated,
                                     const std::vector<protocol::DeclinePoint>& decline);

// note, settings, checkpoint, verify and export.
void add_audit_methods(rpc::Dispatcher& dispatcher, records::Recorder& recorder, records::StateKeeper& keeper,
                       Cabinet& cabinet, const settings::Settings& settings);

// backup, backup.plan and backup.end.
void add_backup_methods(rpc::Dispatcher& dispatcher, records::Recorder& recorder, records::StateKeeper& keeper,
                        records::BackupWatch& watch, const settings::Settings& settings,
                        const std::filesystem::path& state_dir);

// `dose` and `dose.*`.
void add_dose_methods(rpc::Dispatcher& dispatcher, records::Recorder& recorder, records::StateKeeper& keeper,
                      Cabinet& cabinet, const hal::Clock& clock, const settings::Settings& settings);
[[nodiscard]] protocol::DoseState dose_state(records::StateKeeper& keeper, const Cabinet& cabinet,
                                             const settings::Settings& settings);

// info and reload.
void add_service_methods(rpc::Dispatcher& dispatcher, Reloader& reloader, const settings::Settings& settings,
                         const std::string& cabinet_id);

// Adds the `sim.*` methods. Without a simulator they exist, and always refuse.
void add_sim_methods(rpc::Dispatcher& dispatcher, Simulator* simulator, Cabinet& cabinet, EventLoop& loop,
                     const settings::Settings& settings);

// `pins` and `selftest.*`.
void add_wiring_methods(rpc::Dispatcher& dispatcher, const hal::LevelTap& levels, Appliance& appliance,
                        records::Recorder& recorder, records::StateKeeper& keeper, const settings::Settings& settings);

}  // namespace sterild
