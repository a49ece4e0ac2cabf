find_package(GTest REQUIRED)
find_package(rapidcheck REQUIRED)
include(GoogleTest)

# Tests spend their time in other processes, and compile much faster without the optimiser.
set(unoptimised -O0)
find_program(MOLD mold)
if(MOLD)
  add_link_options(-fuse-ld=mold)  # It links them in a fifth of the time.
endif()

file(GLOB support_sources CONFIGURE_DEPENDS support/*.cc)
add_library(test_support STATIC ${support_sources})
target_compile_options(test_support PRIVATE ${unoptimised})
target_compile_definitions(test_support PUBLIC ENLIST_BINARY="$<TARGET_FILE:enlist>"
                           ENLIST_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_link_libraries(test_support PUBLIC server_serve GTest::gmock)
add_dependencies(test_support enlist)

# enlist_tests(FOLDER LIBRARIES...) makes FOLDER_tests from the sources under that folder.
# Each test runs in a process of its own, and has the folder as its ctest label.
function(enlist_tests folder)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.cc)
  add_executable(${folder}_tests ${sources})
  target_compile_options(${folder}_tests PRIVATE ${unoptimised})
  target_link_libraries(${folder}_tests PRIVATE GTest::gmock_main ${ARGN})
  gtest_discover_tests(${folder}_tests DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60 NO_PRETTY_VALUES
                       PROPERTIES LABELS ${folder} TIMEOUT 300)
endfunction()

enlist_tests(unit common_follow server_handset server_roster server_trace rapidcheck)
target_compile_definitions(unit_tests PRIVATE ENLIST_SOURCE_DIR="${PROJECT_SOURCE_DIR}"
                           ENLIST_PROPERTY_CASES=$<IF:$<BOOL:${ENLIST_QUICK_EDITS}>,80,300>)
target_sources(unit_tests PRIVATE ../client/reporter.cc ../client/tally.cc)
enlist_tests(integration test_support)
enlist_tests(interop test_support libenlist)
enlist_tests(faults test_support)
enlist_tests(client test_support libenlist)
target_sources(client_tests PRIVATE ../client/example/amf.c)
enlist_tests(released test_support libenlist)
foreach(tests client_tests released_tests)
  target_compile_definitions(${tests} PRIVATE ENLIST_LIBRARY="$<TARGET_FILE:libenlist>"
                             ENLIST_PROBE="$<TARGET_FILE:probe>"
                             ENLIST_BUILD_DIR="${PROJECT_BINARY_DIR}" ENLIST_SANITIZE="${ENLIST_SANITIZE}")
endforeach()
add_executable(probe client/probe.c)
target_link_libraries(probe PRIVATE libenlist)
add_executable(host client/host.c)
target_link_libraries(host PRIVATE libenlist)
add_executable(unload client/unload.c)
target_include_directories(unload PRIVATE ../client/include)
target_compile_definitions(unload PRIVATE ENLIST_LIBRARY="$<TARGET_FILE:libenlist>")
target_link_libraries(unload PRIVATE ${CMAKE_DL_LIBS})
add_library(stepped_clock MODULE client/stepped_clock.c)
target_compile_options(stepped_clock PRIVATE -fno-sanitize=all)  # PostgreSQL has no sanitizer.
target_link_options(stepped_clock PRIVATE -fno-sanitize=all)
target_compile_definitions(client_tests PRIVATE ENLIST_STEPPED_CLOCK="$<TARGET_FILE:stepped_clock>")
add_dependencies(client_tests host probe unload stepped_clock)
add_dependencies(released_tests probe)
enlist_tests(thread libenlist server_rpc_amf)

add_subdirectory(bench EXCLUDE_FROM_ALL)
