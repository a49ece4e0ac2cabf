# Pure: no gRPC, SQL, clock or logging.
enlist_folder(policy enlist_nas)
enlist_folder(review enlist_policy absl::function_ref)
enlist_folder(handset enlist_nas)
enlist_folder(api enlist_feed enlist_review admin_messages)
enlist_folder(files enlist_api nlohmann_json::nlohmann_json PkgConfig::yaml)
enlist_folder(trace enlist_files)

enlist_folder(store enlist_review absl::time nlohmann_json::nlohmann_json PkgConfig::pqxx)
enlist_folder(replica enlist_store enlist_feed spdlog::spdlog)
enlist_folder(rpc enlist_feed error_messages health_grpc PkgConfig::prometheus)
enlist_folder(rpc/amf enlist_rpc amf_grpc ZLIB::ZLIB)
enlist_folder(rpc/admin enlist_rpc enlist_trace enlist_handset enlist_replica admin_grpc)
enlist_folder(transport enlist_rpc OpenSSL::SSL spdlog::spdlog)
enlist_folder(serve enlist_follow enlist_rpc_amf enlist_rpc_admin enlist_transport PkgConfig::http
              ${GRPC_REFLECTION})
target_compile_definitions(enlist_rpc PUBLIC ENLIST_VERSION="${PROJECT_VERSION}")

file(GLOB migration_files CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/db/migrations/*.sql)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${migration_files})
foreach(file IN LISTS migration_files)
  file(READ ${file} sql)
  string(APPEND MIGRATIONS "R\"sql(${sql})sql\",\n")
endforeach()
configure_file(store/migrations.cc.in migrations.cc @ONLY)
target_sources(enlist_store PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/migrations.cc)

# libphonenumber is read here, at build time, and nothing that is installed links it.
add_executable(library_numbers review/generate/library_numbers.cc)
target_link_libraries(library_numbers PRIVATE ${PHONENUMBER} protobuf::libprotobuf)
target_compile_options(library_numbers PRIVATE -O0 -fno-sanitize=all)
target_link_options(library_numbers PRIVATE -fno-sanitize=all)
add_custom_command(OUTPUT library_numbers.cc COMMAND library_numbers library_numbers.cc
                   DEPENDS library_numbers ${PHONENUMBER})
# A target of its own, hidden from clang-tidy, which runs before the file exists.
add_library(library_numbers_data OBJECT ${CMAKE_CURRENT_BINARY_DIR}/library_numbers.cc)
set_target_properties(library_numbers_data PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
target_link_libraries(enlist_review PRIVATE library_numbers_data)

file(GLOB commands CONFIGURE_DEPENDS cli/*.cc)
add_executable(enlist ${commands})
target_link_libraries(enlist PRIVATE enlist_serve absl::flags absl::flags_parse)
# Abseil's shared library knows a bool flag by a symbol's address. Hidden, --flag would need =true.
set_target_properties(enlist PROPERTIES CXX_VISIBILITY_PRESET default)
install(TARGETS enlist COMPONENT server)
