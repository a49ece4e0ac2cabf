# A project of its own, which uses the installed library.
cmake_minimum_required(VERSION 3.16)
project(Lookup LANGUAGES C)

find_package(Enlist 0.1 REQUIRED)
add_executable(lookup lookup.c)
target_link_libraries(lookup PRIVATE Enlist::enlist)
