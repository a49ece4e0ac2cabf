# What the client and the server both need. All are Debian's packages, which `./dev build` installs.
find_package(absl REQUIRED)
find_package(OpenSSL REQUIRED)
find_package(PkgConfig REQUIRED)
find_package(Protobuf REQUIRED)
find_package(Threads REQUIRED)
pkg_check_modules(grpc REQUIRED IMPORTED_TARGET grpc++)
add_link_options(LINKER:--as-needed)
