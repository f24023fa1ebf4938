pkg_check_modules(utf8proc REQUIRED IMPORTED_TARGET GLOBAL libutf8proc)
find_program(AWK awk REQUIRED)
find_program(PCF2BDF pcf2bdf REQUIRED)

add_library(sterild_displays STATIC
  frame.cpp
  lcd.cpp
  bus/bus.cpp
  bus/bus_thread.cpp
  bus/buses.cpp
  bus/group.cpp
  bus/model.cpp
  bus/pages.cpp
  hd44780/driver.cpp
  hd44780/encoder.cpp
  hd44780/link.cpp
  hd44780/model.cpp
  hd44780/rom.cpp
  ks0108/driver.cpp
  ks0108/model.cpp
  lt7688/codec.cpp
  lt7688/commands.cpp
  lt7688/driver.cpp
  lt7688/gb2312.cpp
  lt7688/model.cpp
  lt7688/screen.cpp
  nt7534/driver.cpp
  nt7534/link.cpp
  nt7534/model.cpp
  oled/driver.cpp
  oled/model.cpp
  text/canvas.cpp
  text/cell_font.cpp
  text/font.cpp
  text/picture.cpp
  text/unicode.cpp)
target_link_libraries(sterild_displays PUBLIC sterild_hal PRIVATE PkgConfig::utf8proc)

# Compiles the code points `first` to `last` of an installed X11 font in, as sterild::text::<name>.
function(add_font name file first last)
  find_file(${name}_pcf ${file}.pcf.gz PATHS /usr/share/fonts/X11/misc NO_CMAKE_FIND_ROOT_PATH REQUIRED)
  set(script ${CMAKE_CURRENT_SOURCE_DIR}/text/bdf_to_cpp.awk)
  add_custom_command(
    OUTPUT ${name}.cpp
    COMMAND ${PCF2BDF} -o ${name}.bdf ${${name}_pcf}
    COMMAND ${AWK} -v name=${name} -v first=${first} -v last=${last} -f ${script} ${name}.bdf > ${name}.cpp
    DEPENDS ${script} ${${name}_pcf}
    VERBATIM)
  target_sources(sterild_displays PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/${name}.cpp)
  set_source_files_properties(${CMAKE_CURRENT_BINARY_DIR}/${name}.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
endfunction()

add_font(small_font 6x10 32 65532)
add_font(kana_font 6x13 65377 65439)
add_font(heading_font ter-u14b_unicode 32 65532)
add_font(medium_font ter-u24b_unicode 32 1119)
add_font(large_font ter-u32b_unicode 32 1119)
