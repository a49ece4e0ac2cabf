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
  target_link_libraries(${name} PRIVATE enlist_policy)
  add_dependencies(fuzzers ${name})
endforeach()

# These two read protobuf messages. The second takes one file of app/, to leave gRPC out.
target_link_libraries(feed_fuzzer PRIVATE enlist_feed)
target_sources(policy_file_fuzzer PRIVATE ${PROJECT_SOURCE_DIR}/server/app/policy_file.cc)
target_link_libraries(policy_file_fuzzer PRIVATE admin_messages nlohmann_json::nlohmann_json)
