# Without ENLIST_FUZZERS the targets exist only so that clang-tidy knows how to compile them.
file(GLOB sources CONFIGURE_DEPENDS *_fuzzer.cc)
add_custom_target(fuzzers)
foreach(source IN LISTS sources)
  get_filename_component(name ${source} NAME_WE)
  if(ENLIST_FUZZERS)
    add_executable(${name} ${source})
    target_link_options(${name} PRIVATE -fsanitize=fuzzer)
  else()
    add_library(${name} OBJECT EXCLUDE_FROM_ALL ${source})
  endif()
  target_link_libraries(${name} PRIVATE server_trace)
  add_dependencies(fuzzers ${name})
endforeach()

# It takes one file of a folder, to leave libpqxx out.
target_sources(document_fuzzer PRIVATE ${PROJECT_SOURCE_DIR}/server/store/document.cc)
