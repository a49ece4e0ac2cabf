cmake_minimum_required(VERSION 3.18...3.25)
project(Enlist VERSION 0.4.0 LANGUAGES C CXX
        DESCRIPTION "Emergency number lists for 5G AMFs")

option(ENLIST_SERVER "Build the program enlist, and not just libenlist" ON)
option(ENLIST_TESTS "Build the tests" OFF)
option(ENLIST_FUZZERS "Build the fuzzers, which need Clang" OFF)
option(ENLIST_QUICK_EDITS "Compile each source of the libraries alone, so that an edit costs one" OFF)
option(ENLIST_WERROR "Treat warnings as errors" OFF)
set(ENLIST_SANITIZE "" CACHE STRING "Sanitizers, such as address,undefined")

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
# libenlist links the pure folders too, and exports none of them.
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)

include(GNUInstallDirs)
include(cmake/dependencies.cmake)
if(ENLIST_SERVER)
  include(cmake/server_dependencies.cmake)
elseif(ENLIST_TESTS OR ENLIST_FUZZERS)
  message(FATAL_ERROR "The tests and the fuzzers need ENLIST_SERVER=ON.")
endif()

include_directories(${PROJECT_SOURCE_DIR})
add_compile_options(-fstack-protector-strong)
if(ENLIST_SANITIZE)
  add_compile_options(-fsanitize=${ENLIST_SANITIZE} -fno-sanitize-recover=all -g1 $<$<CONFIG:Release>:-O1>)
  # With a sanitizer, GCC's optimiser warns of an empty std::optional that is never read.
  add_compile_options($<$<AND:$<CONFIG:Release>,$<CXX_COMPILER_ID:GNU>>:-Wno-maybe-uninitialized>)
  add_link_options(-fsanitize=${ENLIST_SANITIZE})
endif()

if(ENLIST_QUICK_EDITS)
  # Unoptimised, std::move and std::forward would be calls. A thin archive copies no object file.
  add_compile_options($<$<CXX_COMPILER_ID:GNU>:-ffold-simple-inlines>)
  set(CMAKE_CXX_ARCHIVE_CREATE "<CMAKE_AR> qcT <TARGET> <OBJECTS>")
  set(CMAKE_CXX_ARCHIVE_FINISH "")
endif()

if(ENLIST_SERVER)
  add_subdirectory(proto)
endif()

# Each target compiles as one file, because gRPC's and GoogleTest's headers cost more than our code.
set(CMAKE_UNITY_BUILD ON)
set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)

# From here on, the code is ours. GCC 12 sees overlaps in std::string that are not there (bug 105329).
# Clang blames us for what libstdc++ 12's own stable_sort uses.
add_compile_options(-Wall -Wextra $<$<COMPILE_LANG_AND_ID:CXX,GNU>:-Wno-restrict>
                    $<$<CXX_COMPILER_ID:Clang>:-Wno-deprecated-declarations>
                    $<$<BOOL:${ENLIST_WERROR}>:-Werror>)
include(cmake/folders.cmake)
add_subdirectory(common EXCLUDE_FROM_ALL)  # libenlist links only some of its libraries.
if(ENLIST_SERVER)
  add_subdirectory(server)
endif()
add_subdirectory(client)
if(ENLIST_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(ENLIST_TESTS OR ENLIST_FUZZERS)
  add_subdirectory(tests/fuzz)
endif()
include(cmake/packaging.cmake)
