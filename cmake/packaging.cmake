# What `cmake --install --component server` adds to the program, and the .deb that holds it all.
install(FILES deploy/debian/enlist.service DESTINATION lib/systemd/system COMPONENT server)
install(FILES deploy/debian/enlist.env deploy/sample-policies.json
        DESTINATION ${CMAKE_INSTALL_DATADIR}/enlist COMPONENT server)
install(FILES LICENSE DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/enlist RENAME copyright
        COMPONENT server)

set(CPACK_GENERATOR DEB)
set(CPACK_INSTALL_CMAKE_PROJECTS "${PROJECT_BINARY_DIR};${PROJECT_NAME};server;/")
set(CPACK_PACKAGE_NAME enlist)
set(CPACK_PACKAGE_CONTACT "Enlist maintainers")
set(CPACK_PACKAGE_DESCRIPTION
    "A gRPC service that keeps emergency number policy in PostgreSQL, and serves it
as the encoded information elements of a REGISTRATION ACCEPT.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION net)
set(CPACK_DEBIAN_PACKAGE_DEPENDS passwd)  # For useradd.
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
foreach(script postinst prerm postrm)
  list(APPEND CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA ${PROJECT_SOURCE_DIR}/deploy/debian/${script})
endforeach()
include(CPack)
