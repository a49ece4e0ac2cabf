# The library has its own, lite, copy of the messages. Full ones register with protobuf for the
# whole process, which aborts an AMF that has stubs of the same file.
set(proto ${PROJECT_SOURCE_DIR}/proto)
set(messages ${CMAKE_CURRENT_BINARY_DIR}/enlist/v1/emergency_list.pb)
add_custom_command(
  OUTPUT ${messages}.cc ${messages}.h
  COMMAND protobuf::protoc -I${proto} --cpp_out=lite:. --experimental_allow_proto3_optional
          enlist/v1/emergency_list.proto
  DEPENDS ${proto}/enlist/v1/emergency_list.proto)
add_library(lite_messages STATIC ${messages}.cc)
target_compile_options(lite_messages PRIVATE -w)
set_target_properties(lite_messages PROPERTIES EXPORT_COMPILE_COMMANDS OFF)  # Not ours to lint.
target_include_directories(lite_messages SYSTEM PUBLIC ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(lite_messages PUBLIC protobuf::libprotobuf)

file(GLOB sources CONFIGURE_DEPENDS *.cc ../common/feed/*.cc ../common/follow/*.cc)
add_library(libenlist SHARED ${sources})
enlist_may_use(libenlist client common/follow)
target_include_directories(libenlist PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
                           $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(libenlist PRIVATE common_table lite_messages OpenSSL::Crypto PkgConfig::grpc)
target_link_options(libenlist PRIVATE LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
# A function that this gRPC lacks must fail the build, and not the AMF. A sanitizer's are the program's.
if(NOT ENLIST_SANITIZE)
  target_link_options(libenlist PRIVATE LINKER:--no-undefined)
endif()
# A thread that waits for a name server can outlive enlist_close, so dlclose must leave its code.
target_link_options(libenlist PRIVATE LINKER:-z,nodelete)
set_target_properties(libenlist PROPERTIES OUTPUT_NAME enlist EXPORT_NAME enlist
                      VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})

add_executable(lookup_example EXCLUDE_FROM_ALL example/lookup.c)
target_link_libraries(lookup_example PRIVATE libenlist)

# Both packages find the library from where they lie, so `cmake --install --prefix` works.
set(pc_directory ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig)
file(RELATIVE_PATH pc_to_prefix ${pc_directory} ${CMAKE_INSTALL_PREFIX})
file(RELATIVE_PATH pc_includedir ${CMAKE_INSTALL_PREFIX} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
file(RELATIVE_PATH pc_libdir ${CMAKE_INSTALL_PREFIX} ${CMAKE_INSTALL_FULL_LIBDIR})
configure_file(enlist.pc.in enlist.pc @ONLY)
include(CMakePackageConfigHelpers)
write_basic_package_version_file(EnlistConfigVersion.cmake COMPATIBILITY SameMajorVersion)

set(package ${CMAKE_INSTALL_LIBDIR}/cmake/Enlist)
install(TARGETS libenlist EXPORT Enlist LIBRARY COMPONENT library NAMELINK_COMPONENT headers)
install(FILES ../LICENSE DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/libenlist${PROJECT_VERSION_MAJOR}
        RENAME copyright COMPONENT library)
install(DIRECTORY include/ TYPE INCLUDE COMPONENT headers)
install(EXPORT Enlist FILE EnlistConfig.cmake NAMESPACE Enlist:: DESTINATION ${package}
        COMPONENT headers)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/EnlistConfigVersion.cmake DESTINATION ${package}
        COMPONENT headers)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/enlist.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig
        COMPONENT headers)
# Debian packages those two components apart. `--component client` installs both.
install(CODE "foreach(CMAKE_INSTALL_COMPONENT library headers)
                include(\"${CMAKE_CURRENT_BINARY_DIR}/cmake_install.cmake\")
              endforeach()" COMPONENT client EXCLUDE_FROM_ALL)
