# What the client and the server both need. All are Debian's packages, which `./dev build` installs.
find_package(absl REQUIRED)
find_package(OpenSSL REQUIRED)
find_package(PkgConfig REQUIRED)
find_package(Protobuf REQUIRED)
find_package(Threads REQUIRED)
pkg_check_modules(grpc REQUIRED IMPORTED_TARGET grpc++)
# Since version 22 protobuf's headers call Abseil, which CMake's own FindProtobuf does not know.
pkg_check_modules(protobuf_pc REQUIRED protobuf)
target_link_libraries(protobuf::libprotobuf INTERFACE ${protobuf_pc_LINK_LIBRARIES})
add_link_options(LINKER:--as-needed)
