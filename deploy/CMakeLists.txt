# What `cmake --install` puts beside the programs. Each component is a Debian package.
set(systemd ${PROJECT_SOURCE_DIR}/systemd)

# At install time, since the units name the programs by path and --prefix can still change it.
function(install_unit unit component)
  install(CODE "
    set(CMAKE_INSTALL_FULL_BINDIR \"\${CMAKE_INSTALL_PREFIX}/${CMAKE_INSTALL_BINDIR}\")
    set(CMAKE_INSTALL_FULL_LIBEXECDIR \"\${CMAKE_INSTALL_PREFIX}/${CMAKE_INSTALL_LIBEXECDIR}\")
    configure_file(\"${systemd}/${unit}.in\" \"${CMAKE_CURRENT_BINARY_DIR}/${unit}\")" COMPONENT ${component})
  install(FILES ${CMAKE_CURRENT_BINARY_DIR}/${unit} DESTINATION lib/systemd/system COMPONENT ${component})
endfunction()

foreach(unit sterild.service sterild-cycle@.service sterild-cycle-timed@.service sterild-backup.service)
  install_unit(${unit} sterild)
endforeach()
install(FILES ${systemd}/sterild.tmpfiles DESTINATION lib/tmpfiles.d RENAME sterild.conf)
install(FILES ${systemd}/sterild-cycle@.timer ${systemd}/sterild-backup.timer DESTINATION lib/systemd/system)
install(PROGRAMS ${systemd}/timed-cycle DESTINATION ${CMAKE_INSTALL_LIBEXECDIR}/sterild)
install(FILES ${systemd}/sterild.conf DESTINATION lib/sysusers.d)
install(FILES ${systemd}/60-sterild.rules DESTINATION lib/udev/rules.d)

install(FILES sterilctl.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES sterild.8 DESTINATION ${CMAKE_INSTALL_MANDIR}/man8)
install(FILES completion.bash DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions RENAME sterilctl)
install(FILES completion.bash DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions RENAME sterild)

install(FILES ${PROJECT_SOURCE_DIR}/README.md ${PROJECT_SOURCE_DIR}/CHANGELOG.md ${PROJECT_SOURCE_DIR}/CONTRIBUTING.md
  DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs ${PROJECT_SOURCE_DIR}/config DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(FILES /usr/share/doc/xfonts-terminus/copyright DESTINATION ${CMAKE_INSTALL_DOCDIR} RENAME copyright.terminus OPTIONAL)

set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME sterild-gateway)
install_unit(sterild-gateway.service sterild-gateway)
install(FILES ${systemd}/sterild-gateway.conf DESTINATION lib/sysusers.d)
install(FILES sterild-gateway.8 DESTINATION ${CMAKE_INSTALL_MANDIR}/man8)
install(FILES completion.bash DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions RENAME sterild-gateway)
