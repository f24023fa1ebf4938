find_package(GTest REQUIRED)
include(GoogleTest)

add_compile_definitions(
  STERILD_SOURCE_DIR="${PROJECT_SOURCE_DIR}"
  STERILD_BINARY_DIR="${CMAKE_RUNTIME_OUTPUT_DIRECTORY}")

file(GLOB bench_sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} bench/*.cpp)
add_executable(sterild_bench EXCLUDE_FROM_ALL ${bench_sources})
target_link_libraries(sterild_bench PRIVATE sterild_test_support)
add_dependencies(sterild_bench programs)

add_executable(sterild_fuzz EXCLUDE_FROM_ALL fuzz/targets.cpp)
target_link_libraries(sterild_fuzz PRIVATE sterild_test_support)
target_link_options(sterild_fuzz PRIVATE -fsanitize=fuzzer) # in the asan preset

# The tests' own code is not worth the time that optimising it takes.
add_compile_options(-O0)

add_library(sterild_test_support STATIC
  support/broker.cpp
  support/browser.cpp
  support/http.cpp
  support/manual_loop.cpp
  support/process.cpp
  support/scenario.cpp
  support/scratch.cpp
  support/wired_tft.cpp)
target_link_libraries(sterild_test_support PUBLIC sterild_sterild sterild_sterilctl sterild_gateway GTest::gmock GTest::gmock_main)
target_precompile_headers(sterild_test_support PRIVATE support/testing.hpp support/json.hpp support/scenario.hpp)

# A program of all the tests that match the given patterns. The suites of a file that has the line `// Label: threads`
# get that label, and so run under ThreadSanitizer.
function(add_tests name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} ${ARGN})
  add_library(${name}_code OBJECT ${sources})
  target_link_libraries(${name}_code PUBLIC sterild_test_support)
  target_precompile_headers(${name}_code REUSE_FROM sterild_test_support)
  add_executable(${name})
  target_link_libraries(${name} PRIVATE ${name}_code)
  foreach(source ${sources})
    file(STRINGS ${source} lines REGEX "^(// Label: threads|TEST(_F)?\\([A-Za-z0-9]+,)")
    if("// Label: threads" IN_LIST lines)
      string(REGEX MATCHALL "TEST(_F)?\\([A-Za-z0-9]+" suites "${lines}")
      list(TRANSFORM suites REPLACE ".*\\((.*)" "\\1.*")
      list(APPEND labelled ${suites})
    endif()
  endforeach()
  list(REMOVE_DUPLICATES labelled)
  list(JOIN labelled ":" filter)
  gtest_discover_tests(${name} DISCOVERY_MODE PRE_TEST NO_PRETTY_VALUES TEST_FILTER "*-${filter}")
  if(filter)
    gtest_discover_tests(${name} DISCOVERY_MODE PRE_TEST NO_PRETTY_VALUES TEST_FILTER ${filter} PROPERTIES LABELS threads)
  endif()
endfunction()

add_tests(unit_tests daemon/*.cpp displays/*.cpp hal/mock/*.cpp hal/hardware_clock_test.cpp hal/pwm_test.cpp hal/queue_test.cpp)
add_tests(safety_tests rules/*.cpp)
target_compile_options(safety_tests_code PRIVATE -Og) # the search spends much of its time in its own code
set_target_properties(safety_tests_code PROPERTIES DISABLE_PRECOMPILE_HEADERS ON)

add_tests(proof_tests proof/*.cpp)
target_compile_options(proof_tests_code PRIVATE -O2)
set_target_properties(proof_tests_code PROPERTIES DISABLE_PRECOMPILE_HEADERS ON)

add_library(fake_kernel OBJECT hal/linux/fake_kernel.cpp)
set_target_properties(fake_kernel PROPERTIES POSITION_INDEPENDENT_CODE ON)
target_link_libraries(fake_kernel PRIVATE fmt::fmt)
add_tests(gpiod_tests hal/linux/*_test.cpp) # on their own, since the fake kernel replaces system calls
target_link_libraries(gpiod_tests PRIVATE fake_kernel)

if(NOT CMAKE_CXX_FLAGS MATCHES "-fsanitize") # which has an allocator of its own
  add_tests(allocation_tests allocation/*.cpp)
  add_dependencies(allocation_tests programs)
endif()
if(CMAKE_CXX_FLAGS MATCHES "-fsanitize") # whose library must be the first to be loaded
  add_tests(system_tests system/*.cpp)
else()
  add_library(board_preload MODULE board/preload.cpp support/scratch.cpp ../hal/error.cpp ../hal/file_descriptor.cpp)
  target_link_libraries(board_preload PRIVATE fake_kernel fmt::fmt)
  add_tests(system_tests system/*.cpp board/*_test.cpp)
  target_compile_definitions(system_tests_code PRIVATE STERILD_BOARD_LIBRARY="$<TARGET_FILE:board_preload>")
  add_dependencies(system_tests board_preload)
endif()
add_dependencies(system_tests programs)

# rules/mutants writes these files, which take the place of the layers that they are named after.
set(mutated cycle safety dose)
list(TRANSFORM mutated REPLACE ".+" "${CMAKE_CURRENT_BINARY_DIR}/mutant_\\0.cpp")
set_source_files_properties(${mutated} PROPERTIES GENERATED ON)
add_executable(mutant_tests EXCLUDE_FROM_ALL ${mutated})
set_target_properties(mutant_tests PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
target_compile_options(mutant_tests PRIVATE -O1 -w)
target_link_libraries(mutant_tests PRIVATE safety_tests_code unit_tests_code)
add_executable(mutant_proof EXCLUDE_FROM_ALL ${CMAKE_CURRENT_BINARY_DIR}/mutant_cycle.cpp)
set_target_properties(mutant_proof PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
target_compile_options(mutant_proof PRIVATE -O1 -w)
target_link_libraries(mutant_proof PRIVATE proof_tests_code)

# rules/coverage writes these, which take the place of two layers in the same way.
set(covered ${CMAKE_CURRENT_BINARY_DIR}/covered.o ${CMAKE_CURRENT_BINARY_DIR}/covered_runtime.a)
set_source_files_properties(${covered} PROPERTIES GENERATED ON EXTERNAL_OBJECT ON)
add_executable(covered_tests EXCLUDE_FROM_ALL ${covered})
target_link_options(covered_tests PRIVATE -u__llvm_profile_runtime)
target_link_libraries(covered_tests PRIVATE safety_tests_code unit_tests_code proof_tests_code)

set(here ${CMAKE_CURRENT_SOURCE_DIR})
add_test(NAME Layers.AreKept COMMAND ${here}/layers/check ${PROJECT_SOURCE_DIR}
  $<TARGET_FILE:sterild> $<TARGET_FILE:sterilctl> $<TARGET_FILE:gateway>)
add_test(NAME Layers.EachKindOfBreachIsFound COMMAND ${here}/layers/finds-breaches $<TARGET_FILE:sterild> $<TARGET_FILE:gateway>)
add_test(NAME Compatibility.NoReleasedAnswerIsLost COMMAND ${here}/compatibility/check ${CMAKE_RUNTIME_OUTPUT_DIRECTORY})
add_test(NAME Fleet.EachAlertFiresAndEnds COMMAND promtool test rules ${here}/fleet/alerts.yml)
add_test(NAME Fleet.PrometheusScrapesItAndRaisesItsAlerts COMMAND ${here}/fleet/scraped ${CMAKE_RUNTIME_OUTPUT_DIRECTORY})
