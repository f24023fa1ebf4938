#pragma once

#include "daemon/sterilctl/session.hpp"
#include "daemon/values/command_line.hpp"

namespace sterild::cli {

void add_cycle_commands(Command& root, Session& session);
void add_display_commands(Command& root, Session& session);
void add_tft_commands(Command& root, Session& session);
void add_service_commands(Command& root, Session& session);
void add_wiring_commands(Command& root, Session& session);
void add_setup_command(Command& root, Session& session);
void add_schedule_commands(Command& root, Session& session);
void add_record_commands(Command& root, Session& session);
void add_dose_commands(Command& root, Session& session);
void add_audit_commands(Command& root, Session& session);
void add_backup_command(Command& root, Session& session);
void add_analysis_commands(Command& root, Session& session);
void add_sim_commands(Command& root, Session& session);

// The command `selftest`. It throws Failure unless every part passes.
void selftest(Session& session);

}  // namespace sterild::cli
