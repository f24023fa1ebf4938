pkg_check_modules(gpiod REQUIRED IMPORTED_TARGET libgpiod>=1.6)
string(REGEX MATCH "^[0-9]+" gpiod_major ${gpiod_VERSION})

add_library(sterild_hal STATIC
  device.cpp
  error.cpp
  file_descriptor.cpp
  files.cpp
  level_tap.cpp
  memory.cpp
  mounts.cpp
  realtime.cpp
  wakeup.cpp
  linux/chip_finder.cpp
  linux/gpiod_v${gpiod_major}.cpp
  linux/hardware_clock.cpp
  linux/iio_sensor.cpp
  linux/linux_chip.cpp
  linux/linux_device.cpp
  linux/pwm.cpp
  linux/system_clock.cpp
  mock/chip.cpp
  mock/devices.cpp
  mock/line_record.cpp)
target_link_libraries(sterild_hal PUBLIC Threads::Threads fmt::fmt PRIVATE PkgConfig::gpiod)
if(CMAKE_SIZEOF_VOID_P EQUAL 4)
  target_link_libraries(sterild_hal PUBLIC atomic) # for 64-bit atomics on the oldest Pis
endif()
