#pragma once

#include "daemon/protocol/audit.hpp"
#include "daemon/protocol/commands.hpp"
#include "daemon/protocol/dose.hpp"
#include "daemon/protocol/panel.hpp"
#include "daemon/protocol/pins.hpp"
#include "daemon/protocol/records.hpp"
#include "daemon/protocol/simulation.hpp"

namespace sterild::protocol {

constexpr Duration usual_patience = 10s;

// A method's name and types. The daemon and its clients use the same constant, so they can't disagree about the types.
template <typename Parameters, typename Result>
struct Method {
  std::string_view name;
  Duration patience = usual_patience;  // how long a client waits for the answer
};

namespace methods {

constexpr Method<NoParameters, Info> info{"info"};
constexpr Method<NoParameters, Status> status{"status"};
// After the answer to `subscribe`, each change comes as a notification that is named `status`.
constexpr Method<NoParameters, Status> subscribe{"subscribe"};
constexpr Method<NoParameters, Programs> programs{"programs"};
constexpr Method<Start, Status> start{"start"};
constexpr Method<LoadNames, Status> next{"next"};
constexpr Method<NoParameters, Status> pause{"pause"};
constexpr Method<Resume, Status> resume{"resume"};
constexpr Method<NoParameters, Status> stop{"stop"};
constexpr Method<NoParameters, Status> ack{"ack"};
constexpr Method<NoParameters, Status> arm{"arm"};
constexpr Method<NoParameters, Status> disarm{"disarm"};
constexpr Method<NoParameters, Reloaded> reload{"reload"};

constexpr Method<HistoryRequest, Page<CycleRecord>> history{"history"};
constexpr Method<CycleRequest, CycleDetail> cycle{"cycle"};
constexpr Method<EventsRequest, Page<EventRecord>> events{"events"};
constexpr Method<NoParameters, Lamp> lamp{"lamp"};
constexpr Method<Replacement, Lamp> lamp_replace{"lamp.replace"};
constexpr Method<NoParameters, Metrics> metrics{"metrics"};

constexpr Method<Note, EventRecord> note{"note"};
constexpr Method<SettingsRequest, SettingsRecord> settings{"settings"};
constexpr Method<NoParameters, LatestCheckpoint> checkpoint{"checkpoint"};
constexpr Method<VerifyRequest, Verification> verify{"verify"};
constexpr Method<ExportRequest, ExportPiece> export_records{"export"};
constexpr Method<BackupRequest, BackupPiece> backup{"backup"};
constexpr Method<NoParameters, BackupPlan> backup_plan{"backup.plan"};
constexpr Method<BackupResult, NoParameters> backup_end{"backup.end"};

constexpr Method<NoParameters, DoseState> dose{"dose"};
constexpr Method<CommissionRequest, DoseState> dose_commission{"dose.commission"};
constexpr Method<CheckRequest, DoseState> dose_check{"dose.check"};
constexpr Method<NoParameters, DoseState> dose_restore{"dose.restore"};
constexpr Method<WithdrawRequest, DoseState> dose_withdraw{"dose.withdraw"};
constexpr Method<PlanRequest, Plan> dose_plan{"dose.plan"};

constexpr Method<Press, Status> press{"press"};
constexpr Method<PanelRequest, Panel> panel{"panel"};
constexpr Method<DisplayText, Status> display_text{"display.text"};
constexpr Method<DisplayImage, Status> display_image{"display.image"};
constexpr Method<DisplayTest, Status> display_test{"display.test"};
constexpr Method<DisplayName, Status> display_release{"display.release"};

constexpr Method<NoParameters, Wiring> pins{"pins"};
constexpr Method<NoParameters, Wiring> selftest_hold{"selftest.hold"};
constexpr Method<OutputTest, Status> selftest_output{"selftest.output"};
constexpr Method<SelfTestResult, Status> selftest_end{"selftest.end"};

constexpr Method<sim::Door, Status> sim_door{"sim.door"};
constexpr Method<sim::Guard, Status> sim_guard{"sim.guard"};
constexpr Method<sim::Wire, Status> sim_wire{"sim.wire"};
constexpr Method<sim::Glitch, Status> sim_glitch{"sim.glitch"};
// These two answer once the button has been let go, and it may be held for a minute.
constexpr Method<sim::Press, Status> sim_press{"sim.press", 2min};
constexpr Method<sim::Touch, Status> sim_touch{"sim.touch", 2min};
constexpr Method<sim::Tft, Status> sim_tft{"sim.tft"};
constexpr Method<sim::Lamp, Status> sim_lamp{"sim.lamp"};
constexpr Method<sim::Sensor, Status> sim_sensor{"sim.sensor"};
constexpr Method<sim::Place, sim::Meter> sim_place{"sim.place"};
constexpr Method<sim::Sense, Status> sim_sense{"sim.sense"};
constexpr Method<sim::Display, Status> sim_display{"sim.display"};
constexpr Method<sim::Noise, Status> sim_noise{"sim.noise"};
constexpr Method<sim::Breakage, Status> sim_break{"sim.break"};
constexpr Method<sim::Breakage, Status> sim_mend{"sim.mend"};
constexpr Method<NoParameters, sim::Pins> sim_show{"sim.show"};

}  // namespace methods
}  // namespace sterild::protocol
