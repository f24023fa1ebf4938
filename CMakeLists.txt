cmake_minimum_required(VERSION 3.25)
project(sterild VERSION 0.1.0 DESCRIPTION "Controller for UV-C cabinets" LANGUAGES CXX)

option(STERILD_TESTS "Build the tests and benchmarks" ON)
set(STERILD_UNIT folder CACHE STRING "What is compiled at a time: a file, a folder or a target")
option(STERILD_WERROR "Treat compiler warnings as errors" OFF)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_FLAGS_RELEASE -O2)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

add_compile_definitions(_GLIBCXX_ASSERTIONS)
add_compile_options(
  -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wsign-conversion -Wold-style-cast -Wnon-virtual-dtor
  -Woverloaded-virtual -Wimplicit-fallthrough -Wformat=2
  -Wno-missing-field-initializers # designated initializers leave the other members at their defaults
  $<$<BOOL:${STERILD_WERROR}>:-Werror>)
# Symbols are bound at start-up, so that the safety thread never enters the dynamic linker.
add_link_options(LINKER:-z,now)
include_directories(${PROJECT_SOURCE_DIR})

include(GNUInstallDirs)
find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)
find_package(fmt REQUIRED)

# Most of the time goes into the libraries' headers, so compiling many files as one more than halves a first build and a
# run of clang-tidy. Names in a target's unnamed namespaces must therefore differ.
function(compile_in_units target)
  if(STERILD_UNIT STREQUAL "target")
    set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  elseif(STERILD_UNIT STREQUAL "folder")
    set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
    get_target_property(sources ${target} SOURCES)
    foreach(source IN LISTS sources)
      if(source MATCHES "^([a-z0-9/]+)/")
        set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${CMAKE_MATCH_1})
      endif()
    endforeach()
  endif()
endfunction()

add_subdirectory(hal)
add_subdirectory(displays)
add_subdirectory(daemon)
add_subdirectory(deploy)

if(STERILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
