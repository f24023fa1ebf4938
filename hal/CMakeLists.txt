pkg_check_modules(gpiod REQUIRED IMPORTED_TARGET libgpiod>=1.6 libgpiod<2)

add_library(sterild_hal STATIC
  error.cpp
  file_descriptor.cpp
  files.cpp
  realtime.cpp
  wakeup.cpp
  linux/chip_finder.cpp
  linux/gpiod_v1.cpp
  linux/system_clock.cpp
  mock/chip.cpp
  mock/line_record.cpp)
target_link_libraries(sterild_hal PUBLIC Threads::Threads fmt::fmt PRIVATE PkgConfig::gpiod)
compile_by_folder(sterild_hal)
