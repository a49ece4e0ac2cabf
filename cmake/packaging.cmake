# What `cmake --install --component server` adds to the program, and the Debian packages.
set(CPACK_COMPONENTS_ALL library headers)
if(ENLIST_SERVER)
  list(APPEND CPACK_COMPONENTS_ALL server)
  install(FILES deploy/debian/enlist.service DESTINATION lib/systemd/system COMPONENT server)
  install(FILES deploy/debian/enlist.env deploy/sample-policies.json
          DESTINATION ${CMAKE_INSTALL_DATADIR}/enlist COMPONENT server)
  install(FILES LICENSE DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/enlist RENAME copyright
          COMPONENT server)
endif()
set(library_package libenlist${PROJECT_VERSION_MAJOR})
install(FILES LICENSE DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/libenlist-dev RENAME copyright
        COMPONENT headers)

# One package for each component. Configure with the prefix /usr, for the multiarch directory.
set(CPACK_GENERATOR DEB)
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_PACKAGE_CONTACT "Enlist maintainers")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
set(debian ${PROJECT_SOURCE_DIR}/deploy/debian)

set(CPACK_DEBIAN_SERVER_PACKAGE_NAME enlist)
set(CPACK_DEBIAN_SERVER_DESCRIPTION
    "A gRPC service that keeps emergency number policy in PostgreSQL, and serves it
as the encoded information elements of a REGISTRATION ACCEPT.")
set(CPACK_DEBIAN_SERVER_PACKAGE_SECTION net)
set(CPACK_DEBIAN_SERVER_PACKAGE_DEPENDS passwd)  # For useradd.
set(CPACK_DEBIAN_SERVER_PACKAGE_SUGGESTS tshark)  # For captures.
set(CPACK_DEBIAN_SERVER_PACKAGE_CONTROL_EXTRA ${debian}/postinst ${debian}/prerm ${debian}/postrm)

set(CPACK_DEBIAN_LIBRARY_PACKAGE_NAME ${library_package})
set(CPACK_DEBIAN_LIBRARY_DESCRIPTION
    "The library that keeps Enlist's table in an AMF's own process, and puts the
emergency number lists into its messages.")
set(CPACK_DEBIAN_LIBRARY_PACKAGE_SECTION libs)
set(CPACK_DEBIAN_LIBRARY_PACKAGE_CONTROL_EXTRA ${debian}/triggers)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS_POLICY ">=")

set(CPACK_DEBIAN_HEADERS_PACKAGE_NAME libenlist-dev)
set(CPACK_DEBIAN_HEADERS_DESCRIPTION
    "The C and C++ headers of libenlist, with its files for pkg-config and CMake.")
set(CPACK_DEBIAN_HEADERS_PACKAGE_SECTION libdevel)
set(CPACK_DEBIAN_HEADERS_PACKAGE_DEPENDS "${library_package} (= ${PROJECT_VERSION})")
include(CPack)
