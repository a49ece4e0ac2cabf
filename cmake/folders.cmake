# One library for each folder. Each depends only on those above it.
function(enlist_folder name)
  file(GLOB sources CONFIGURE_DEPENDS ${name}/*.cc)
  string(REPLACE / _ name ${name})
  add_library(enlist_${name} STATIC ${sources})
  target_link_libraries(enlist_${name} PUBLIC ${ARGN})
endfunction()

