find_path(boost_headers boost/math/tools/minima.hpp REQUIRED)
find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(PNG REQUIRED)
find_package(SQLite3 REQUIRED)
find_package(yaml-cpp REQUIRED)
pkg_check_modules(systemd REQUIRED IMPORTED_TARGET libsystemd)
pkg_check_modules(network REQUIRED IMPORTED_TARGET libmicrohttpd libmosquitto libqrencode zlib)
pkg_check_modules(curl REQUIRED libcurl) # only for its headers; see gateway/notify/http_post.cpp
pkg_check_modules(sodium REQUIRED IMPORTED_TARGET libsodium)
find_library(fdt_library fdt REQUIRED)
find_path(asio_headers asio.hpp REQUIRED)
add_library(asio INTERFACE)
target_include_directories(asio SYSTEM INTERFACE ${asio_headers})

add_compile_definitions(STERILD_VERSION="${PROJECT_VERSION}")

# How a target is optimised, in a build that optimises:
#   SPEED  in full, for the safety thread.
#   SIZE   for the rest of the daemon, all of which is locked in memory.
#   LITTLE for code that the daemon never runs, where a short build is worth more.
string(TOUPPER "${CMAKE_BUILD_TYPE}" build_type)
if("${CMAKE_CXX_FLAGS} ${CMAKE_CXX_FLAGS_${build_type}}" MATCHES "-O[23]")
  set(flag_for_SIZE -Os)
  set(flag_for_LITTLE -Og)
endif()
function(optimise target goal)
  target_compile_options(${target} PRIVATE ${flag_for_${goal}})
  if(goal STREQUAL "SIZE") # GCC would impose the precompiled headers' level on any other target
    target_precompile_headers(${target} REUSE_FROM common_headers)
  endif()
endfunction()

# The headers that nearly every layer includes are compiled once.
file(CONFIGURE OUTPUT common_headers.cpp CONTENT "")
add_library(common_headers OBJECT ${CMAKE_CURRENT_BINARY_DIR}/common_headers.cpp)
target_compile_options(common_headers PRIVATE ${flag_for_SIZE})
target_link_libraries(common_headers PRIVATE fmt::fmt)
target_precompile_headers(common_headers PRIVATE
  <fmt/core.h> <algorithm> <array> <atomic> <chrono> <filesystem> <functional> <map> <memory> <mutex> <optional>
  <random> <set> <sstream> <string> <thread> <variant> <vector>)

# The library sterild_FOLDER, of every source in the folder but main.cpp. The folder's files may include the folders
# that it USES, and those that they use in turn. tests/layers/check reads these calls, and holds the code to them.
function(layer folder goal)
  cmake_parse_arguments(PARSE_ARGV 2 layer "" "" "USES;LIBRARIES")
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} ${folder}/*.cpp)
  list(REMOVE_ITEM sources ${folder}/main.cpp)
  add_library(sterild_${folder} STATIC ${sources})
  list(TRANSFORM layer_USES PREPEND sterild_)
  target_link_libraries(sterild_${folder} PUBLIC ${layer_USES} PRIVATE ${layer_LIBRARIES})
  optimise(sterild_${folder} ${goal})
endfunction()

layer(values    SIZE   USES displays LIBRARIES CLI11::CLI11 nlohmann_json::nlohmann_json PkgConfig::utf8proc)
layer(language  SIZE   USES values)
layer(cycle     SPEED  USES hal)
layer(safety    SPEED  USES cycle)
layer(loop      SIZE   USES values LIBRARIES asio)
layer(protocol  SIZE   USES language cycle)
layer(client    SIZE   USES protocol)
layer(proof     SIZE   USES protocol LIBRARIES PkgConfig::sodium)
layer(reports   SIZE   USES client)
layer(settings  SIZE   USES protocol safety LIBRARIES yaml-cpp)
layer(dose      SIZE   USES settings)
layer(cabinet   SIZE   USES loop dose)
layer(light     SIZE   USES cabinet)
layer(records   SIZE   USES cabinet proof LIBRARIES SQLite::SQLite3)
layer(panel     SIZE   USES cabinet)
layer(simulator SIZE   USES panel)
layer(service   SIZE   USES panel LIBRARIES PkgConfig::systemd)
layer(api       SIZE   USES records reports simulator service LIBRARIES asio)
layer(sterild   SIZE   USES api light)
layer(analysis  LITTLE USES reports)
layer(doctor    LITTLE USES settings LIBRARIES ${fdt_library})
layer(sterilctl LITTLE USES reports proof simulator analysis doctor LIBRARIES PNG::PNG)
layer(gateway   SIZE   USES reports proof loop settings LIBRARIES PkgConfig::network PkgConfig::sodium ${CMAKE_DL_LIBS})
target_include_directories(sterild_gateway SYSTEM PRIVATE ${curl_INCLUDE_DIRS})

# These files are units of their own: the first two so that sterilctl does not take in the log, and the others because with
# their neighbours they would take more memory than a small Pi can give the compiler.
set_source_files_properties(loop/stderr_log.cpp loop/program.cpp values/command_parser.cpp analysis/distributions.cpp
  api/server.cpp
  api/record_methods.cpp api/audit_methods.cpp api/dose_methods.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

foreach(name simulator tft-layout)
  set(file ${PROJECT_SOURCE_DIR}/config/${name}.yaml)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${file})
  file(READ ${file} ${name}.yaml)
endforeach()
configure_file(settings/built_in.cpp.in built_in.cpp @ONLY)
target_sources(sterild_settings PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/built_in.cpp)

# The languages are compiled in. Only a list that has changed is replaced, since most layers include them.
file(GLOB po_files CONFIGURE_DEPENDS language/*.po)
list(FILTER po_files EXCLUDE REGEX "/en\\.po$")
list(PREPEND po_files ${CMAKE_CURRENT_SOURCE_DIR}/language/en.po)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${po_files} language/po_to_cpp.awk)
execute_process(COMMAND ${AWK} -v out=${CMAKE_CURRENT_BINARY_DIR} -f ${CMAKE_CURRENT_SOURCE_DIR}/language/po_to_cpp.awk
  ${po_files} COMMAND_ERROR_IS_FATAL ANY)
foreach(list languages phrase_codes translations)
  configure_file(${CMAKE_CURRENT_BINARY_DIR}/${list}.inc lists/${list}.inc COPYONLY)
endforeach()
target_include_directories(sterild_language PUBLIC ${CMAKE_CURRENT_BINARY_DIR}/lists)

# The web page's files are compiled into the gateway, but for those that only the type checker reads.
file(GLOB page_files CONFIGURE_DEPENDS gateway/page/*)
list(FILTER page_files EXCLUDE REGEX "/types\\.js$|\\.ts$")
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${page_files})
foreach(file ${page_files})
  file(READ ${file} content HEX)
  if(file MATCHES "\\.js$") # a browser has no use for the comments
    file(READ ${file} script)
    string(REGEX REPLACE "/\\*\\*[^*]*(\\*[^/][^*]*)*\\*/" "" script "${script}")
    string(REGEX REPLACE "(^|\n) *//[^\n]*" "" script "${script}")
    string(HEX "${script}" content)
  endif()
  string(REGEX REPLACE ".." "\\\\x\\0" content "${content}")
  cmake_path(GET file FILENAME name)
  string(APPEND page_rows "{\"/${name}\", \"${content}\"sv},\n")
endforeach()
configure_file(gateway/page_files.cpp.in page_files.cpp @ONLY)
target_sources(sterild_gateway PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/page_files.cpp)

foreach(program sterild sterilctl gateway)
  add_executable(${program} ${program}/main.cpp)
  target_link_libraries(${program} PRIVATE sterild_${program})
  optimise(${program} SIZE)
endforeach()
set_target_properties(gateway PROPERTIES OUTPUT_NAME sterild-gateway)
add_custom_target(programs DEPENDS sterild sterilctl gateway)
install(TARGETS sterild sterilctl)
install(TARGETS gateway COMPONENT sterild-gateway)
