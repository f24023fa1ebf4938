find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(PNG REQUIRED)
find_package(SQLite3 REQUIRED)
find_package(spdlog REQUIRED)
find_package(yaml-cpp REQUIRED)
pkg_check_modules(systemd REQUIRED IMPORTED_TARGET libsystemd)
find_path(asio_headers asio.hpp REQUIRED)

foreach(name simulator tft-layout)
  set(file ${PROJECT_SOURCE_DIR}/config/${name}.yaml)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${file})
  file(READ ${file} ${name}.yaml)
endforeach()
configure_file(settings/built_in.cpp.in built_in.cpp @ONLY)

add_compile_definitions(STERILD_VERSION="${PROJECT_VERSION}")

# The safety thread's code is a library of its own, so the linker keeps logging, YAML, JSON and displays out of it.
add_library(sterild_safety STATIC
  cycle/deadlines.cpp
  cycle/exposure.cpp
  cycle/machine.cpp
  cycle/state.cpp
  safety/door_watch.cpp
  safety/heartbeat.cpp
  safety/interlock.cpp
  safety/safety_thread.cpp)
target_link_libraries(sterild_safety PUBLIC sterild_hal)

add_library(sterild_daemon STATIC
  daemon.cpp
  cabinet/appliance.cpp
  cabinet/button.cpp
  cabinet/cabinet.cpp
  cabinet/controls.cpp
  cabinet/cycle_status.cpp
  cabinet/explain_refusal.cpp
  cabinet/journal.cpp
  cabinet/names.cpp
  cabinet/savers.cpp
  control/bitmap_json.cpp
  control/call.cpp
  control/claims.cpp
  control/control_socket.cpp
  control/cycle_methods.cpp
  control/display_methods.cpp
  control/metrics.cpp
  control/panel_methods.cpp
  control/paths.cpp
  control/picture_json.cpp
  control/record_methods.cpp
  control/reload_method.cpp
  control/rpc.cpp
  control/server.cpp
  control/sim_methods.cpp
  control/status_json.cpp
  control/unix_socket.cpp
  light/light_meter.cpp
  loop/asio_loop.cpp
  loop/asio_serial.cpp
  loop/signals.cpp
  loop/stderr_log.cpp
  loop/thread_worker.cpp
  records/database.cpp
  records/queries.cpp
  records/recorder.cpp
  records/rows.cpp
  records/safety_file.cpp
  records/safety_state.cpp
  records/schema.cpp
  records/set_aside.cpp
  records/state_keeper.cpp
  records/store.cpp
  records/take_over.cpp
  records/wear.cpp
  screens/buzzer.cpp
  screens/graphic_layout.cpp
  screens/message.cpp
  screens/own_frames.cpp
  screens/phrases.cpp
  screens/repair_schedule.cpp
  screens/screens.cpp
  screens/text_layout.cpp
  service/fatal_signals.cpp
  service/line_note.cpp
  service/reloader.cpp
  service/safe_off.cpp
  service/supervisor.cpp
  settings/dates.cpp
  settings/document.cpp
  settings/duration.cpp
  settings/field.cpp
  settings/findings.cpp
  settings/load.cpp
  settings/normalised_text.cpp
  settings/pin_ledger.cpp
  settings/quantity.cpp
  settings/read_cabinet.cpp
  settings/read_displays.cpp
  settings/read_light.cpp
  settings/read_touch_layout.cpp
  settings/settings.cpp
  settings/suggest.cpp
  simulator/pty_tft.cpp
  simulator/simulated_lamp.cpp
  simulator/simulator.cpp
  simulator/vcd_writer.cpp
  touch/artwork.cpp
  touch/scene.cpp
  touch/touch_buttons.cpp
  touch/touch_screen.cpp
  ${CMAKE_CURRENT_BINARY_DIR}/built_in.cpp)
target_include_directories(sterild_daemon SYSTEM PRIVATE ${asio_headers})
target_link_libraries(sterild_daemon
  PUBLIC sterild_safety sterild_displays nlohmann_json::nlohmann_json
  PRIVATE PkgConfig::systemd SQLite::SQLite3 spdlog::spdlog yaml-cpp)

add_library(sterild_ctl STATIC
  ctl/analysis/readings.cpp
  ctl/analysis/statistics.cpp
  ctl/analysis/table.cpp
  ctl/analysis_commands.cpp
  ctl/client.cpp
  ctl/command.cpp
  ctl/cycle_commands.cpp
  ctl/describe.cpp
  ctl/display_commands.cpp
  ctl/doctor/boot_config.cpp
  ctl/doctor/examine.cpp
  ctl/follow.cpp
  ctl/panel/live.cpp
  ctl/panel/view.cpp
  ctl/pictures/dither.cpp
  ctl/pictures/encode.cpp
  ctl/pictures/read_image.cpp
  ctl/pictures/screenshot.cpp
  ctl/record_commands.cpp
  ctl/records/listing.cpp
  ctl/records/plot.cpp
  ctl/records/report.cpp
  ctl/service_commands.cpp
  ctl/session.cpp
  ctl/sim_commands.cpp
  ctl/terminal.cpp
  ctl/tft/direct.cpp
  ctl/tft/kit.cpp
  ctl/tft_commands.cpp)
target_link_libraries(sterild_ctl PUBLIC sterild_daemon CLI11::CLI11 PNG::PNG)

add_executable(sterild main.cpp)
target_link_libraries(sterild PRIVATE sterild_daemon CLI11::CLI11)

add_executable(sterilctl ctl/main.cpp)
target_link_libraries(sterilctl PRIVATE sterild_ctl)

foreach(library sterild_safety sterild_daemon sterild_ctl)
  compile_in_units(${library})
endforeach()

add_custom_target(programs DEPENDS sterild sterilctl)
install(TARGETS sterild sterilctl)
