# cmake -DFOLDER=server/api -DALLOWED=common/base,... -P check_includes.cmake, from the project's root.
# Fails if a file of the folder includes one of a folder that it may not use.
cmake_minimum_required(VERSION 3.18)
string(REPLACE , ";" allowed "${ALLOWED}")
file(GLOB files ${FOLDER}/*.h ${FOLDER}/*.cc)
foreach(file IN LISTS files)
  file(STRINGS ${file} includes REGEX "^# *include *[\"<](\\.\\.|common|client|server|tests)/")
  foreach(include IN LISTS includes)
    string(REGEX REPLACE "^[^\"<]*.([^\">]*)/.*" "\\1" used "${include}")
    if(NOT used IN_LIST allowed)
      message(SEND_ERROR "${file}: ${FOLDER} may not use ${used}")
    endif()
  endforeach()
endforeach()
