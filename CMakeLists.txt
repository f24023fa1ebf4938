cmake_minimum_required(VERSION 3.25)
project(sterild VERSION 0.3.0 DESCRIPTION "Controller for UV-C cabinets" LANGUAGES CXX)

option(STERILD_TESTS "Build the tests and benchmarks" ON)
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
  -Wno-psabi # on 32-bit ARM, GCC would note a change of its own from 2017 at every use
  $<$<BOOL:${STERILD_WERROR}>:-Werror>)
# Symbols are bound at start-up, so that the safety thread never enters the dynamic linker.
add_link_options(LINKER:-z,now)
include_directories(${PROJECT_SOURCE_DIR})

include(GNUInstallDirs)
set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME sterild)
find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)
find_package(fmt REQUIRED)

# Compiling a target's files as one unit reads the headers once, and makes each template once, which is several times
# quicker. Names in a target's unnamed namespaces must therefore differ. Fewer files at a time need less memory.
set(CMAKE_UNITY_BUILD ON CACHE BOOL "Compile several files as one unit")
set(CMAKE_UNITY_BUILD_BATCH_SIZE 0 CACHE STRING "The most files in a unit; 0 is all of a target's")

# Each function gets a section, so that the linker can leave out what a program does not use of a target's one object.
add_compile_options(-ffunction-sections -fdata-sections)
add_link_options(LINKER:--gc-sections,--as-needed)

add_subdirectory(hal)
add_subdirectory(displays)
add_subdirectory(daemon)
add_subdirectory(deploy)

if(STERILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
