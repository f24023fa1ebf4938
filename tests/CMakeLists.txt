find_package(GTest REQUIRED)
include(GoogleTest)

set(CMAKE_UNITY_BUILD OFF)

add_executable(sterild_bench bench/main.cpp)
target_link_libraries(sterild_bench PRIVATE sterild_daemon)

# The tests' own code is not worth the time that optimising it takes.
add_compile_options(-O0)
add_compile_definitions(
  STERILD_SOURCE_DIR="${PROJECT_SOURCE_DIR}"
  STERILD_BINARY_DIR="${CMAKE_RUNTIME_OUTPUT_DIRECTORY}")

add_library(sterild_test_support STATIC
  support/manual_loop.cpp
  support/process.cpp
  support/scenario.cpp
  support/scratch.cpp)
target_link_libraries(sterild_test_support PUBLIC sterild_ctl GTest::gmock GTest::gmock_main)
target_precompile_headers(sterild_test_support PRIVATE <gmock/gmock.h> <nlohmann/json.hpp> <filesystem> <thread>)

function(add_tests name)
  add_executable(${name} ${ARGN})
  target_link_libraries(${name} PRIVATE sterild_test_support)
  gtest_discover_tests(${name} DISCOVERY_MODE PRE_TEST NO_PRETTY_VALUES)
endfunction()

add_tests(unit_tests
  daemon/buttons_test.cpp
  daemon/buzzer_test.cpp
  daemon/cabinet_test.cpp
  daemon/cycle_test.cpp
  daemon/door_watch_test.cpp
  daemon/duration_test.cpp
  daemon/rpc_test.cpp
  daemon/safety_rules_test.cpp
  daemon/safety_thread_test.cpp
  daemon/settings_test.cpp
  displays/bus_thread_test.cpp
  displays/hd44780_driver_test.cpp
  displays/hd44780_model_test.cpp
  displays/unicode_test.cpp
  hal/mock_chip_test.cpp
  hal/queue_test.cpp)
target_precompile_headers(unit_tests REUSE_FROM sterild_test_support)

add_tests(system_tests
  system/cycle_test.cpp
  system/daemon_fixture.cpp
  system/lifecycle_test.cpp
  system/socket_test.cpp)
target_precompile_headers(system_tests REUSE_FROM sterild_test_support)
add_dependencies(system_tests programs)

# On its own, since it replaces system calls.
add_tests(gpiod_tests hal/fake_kernel.cpp hal/gpiod_test.cpp)
