# `./dev bench` builds these. They are not tests, and are not part of the default build.
add_executable(fixed_server fixed_server.cc)
target_link_libraries(fixed_server PRIVATE amf_grpc health_grpc common_base server_versions
                      absl::synchronization absl::time)

add_executable(bench bench.cc changes.cc copies.cc crowd.cc get.cc library.cc main.cc past.cc
               recovery.cc reports.cc store.cc tls_relay.cc watch.cc ../client/allocations.cc)
target_compile_definitions(bench PRIVATE ENLIST_FIXED_SERVER="$<TARGET_FILE:fixed_server>"
                           ENLIST_HOST="$<TARGET_FILE:host>")
target_link_libraries(bench PRIVATE test_support libenlist)
# Compiled with its callers, its operator delete looks to GCC like a mismatched free.
set_source_files_properties(../client/allocations.cc PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
add_dependencies(bench fixed_server host)

# `./dev memory` runs this one.
add_executable(heaviest_mix heaviest_mix.cc)
target_link_libraries(heaviest_mix PRIVATE test_support GTest::gmock_main)
