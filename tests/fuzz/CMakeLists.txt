# With ENLIST_FUZZERS each is libFuzzer's program. Without, it only replays a corpus.
file(GLOB sources CONFIGURE_DEPENDS *_fuzzer.cc)
add_custom_target(fuzzers)
add_library(replay OBJECT EXCLUDE_FROM_ALL replay.cc)
target_link_libraries(replay PRIVATE absl::strings)
foreach(source IN LISTS sources)
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} EXCLUDE_FROM_ALL ${source})
  if(ENLIST_FUZZERS)
    target_link_options(${name} PRIVATE -fsanitize=fuzzer)
  else()
    target_link_libraries(${name} PRIVATE replay)
  endif()
  target_link_libraries(${name} PRIVATE server_trace)
  add_dependencies(fuzzers ${name})
endforeach()

# It takes one file of a folder, to leave libpqxx out.
target_sources(document_fuzzer PRIVATE ${PROJECT_SOURCE_DIR}/server/store/document.cc)
