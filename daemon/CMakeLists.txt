find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(PNG REQUIRED)
find_package(spdlog REQUIRED)
find_package(yaml-cpp REQUIRED)
find_path(asio_headers asio.hpp REQUIRED)

set(simulator_config ${PROJECT_SOURCE_DIR}/config/simulator.yaml)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${simulator_config})
file(READ ${simulator_config} simulator_yaml)
configure_file(settings/simulator_yaml.cpp.in simulator_yaml.cpp @ONLY)

add_compile_definitions(STERILD_VERSION="${PROJECT_VERSION}")

# The safety thread's code is a library of its own, so the linker keeps logging, YAML, JSON and displays out of it.
add_library(sterild_safety STATIC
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
  cabinet/journal.cpp
  cabinet/names.cpp
  control/bitmap_json.cpp
  control/call.cpp
  control/claims.cpp
  control/cycle_methods.cpp
  control/display_methods.cpp
  control/panel_methods.cpp
  control/paths.cpp
  control/rpc.cpp
  control/server.cpp
  control/sim_methods.cpp
  control/status_json.cpp
  control/unix_socket.cpp
  loop/asio_loop.cpp
  loop/signals.cpp
  loop/stderr_log.cpp
  screens/buzzer.cpp
  screens/graphic_layout.cpp
  screens/message.cpp
  screens/own_frames.cpp
  screens/phrases.cpp
  screens/repair_schedule.cpp
  screens/screens.cpp
  screens/text_layout.cpp
  settings/document.cpp
  settings/duration.cpp
  settings/field.cpp
  settings/findings.cpp
  settings/load.cpp
  settings/pin_ledger.cpp
  settings/read_cabinet.cpp
  settings/read_displays.cpp
  settings/settings.cpp
  settings/suggest.cpp
  simulator/simulator.cpp
  simulator/vcd_writer.cpp
  ${CMAKE_CURRENT_BINARY_DIR}/simulator_yaml.cpp)
target_include_directories(sterild_daemon SYSTEM PRIVATE ${asio_headers})
target_link_libraries(sterild_daemon
  PUBLIC sterild_safety sterild_displays nlohmann_json::nlohmann_json
  PRIVATE spdlog::spdlog yaml-cpp)

add_library(sterild_ctl STATIC
  ctl/client.cpp
  ctl/command.cpp
  ctl/cycle_commands.cpp
  ctl/describe.cpp
  ctl/display_commands.cpp
  ctl/follow.cpp
  ctl/panel/live.cpp
  ctl/panel/view.cpp
  ctl/pictures/dither.cpp
  ctl/pictures/picture.cpp
  ctl/pictures/read_image.cpp
  ctl/pictures/screenshot.cpp
  ctl/session.cpp
  ctl/sim_commands.cpp
  ctl/terminal.cpp)
target_link_libraries(sterild_ctl PUBLIC sterild_daemon CLI11::CLI11 PNG::PNG)

add_executable(sterild main.cpp)
target_link_libraries(sterild PRIVATE sterild_daemon CLI11::CLI11)

add_executable(sterilctl ctl/main.cpp)
target_link_libraries(sterilctl PRIVATE sterild_ctl)

foreach(library sterild_safety sterild_daemon sterild_ctl)
  compile_by_folder(${library})
endforeach()

add_custom_target(programs DEPENDS sterild sterilctl)
