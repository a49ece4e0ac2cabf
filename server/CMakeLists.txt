# Pure: no gRPC, SQL, clock or logging.
enlist_folder(server/policy USES common/nas)
enlist_folder(server/numbers USES server/policy)
enlist_folder(server/placeholders USES server/numbers)
enlist_folder(server/review USES server/placeholders LINKS absl::function_ref absl::time admin_messages)
enlist_folder(server/handset USES common/nas)
enlist_folder(server/api USES common/feed server/review)
enlist_folder(server/files USES server/api LINKS absl::btree nlohmann_json::nlohmann_json PkgConfig::yaml)
enlist_folder(server/trace USES server/files LINKS PkgConfig::re2)
# A LazyRE2 is made from its pattern alone.
target_compile_options(server_trace PRIVATE -Wno-missing-field-initializers)

add_library(server_versions INTERFACE)
target_link_libraries(server_versions INTERFACE PkgConfig::grpc PkgConfig::pqxx
                      $<TARGET_NAME_IF_EXISTS:absl::log_initialize>)
enlist_may_use(server_versions server/versions)
enlist_folder(server/store USES server/review server/versions
              LINKS absl::time nlohmann_json::nlohmann_json spdlog::spdlog)
enlist_folder(server/replica USES common/feed server/store)
enlist_folder(server/roster USES server/replica)
enlist_folder(server/rpc USES common/feed LINKS error_messages health_grpc PkgConfig::prometheus)
enlist_folder(server/rpc/amf USES server/rpc LINKS amf_grpc ZLIB::ZLIB)
enlist_folder(server/rpc/admin USES server/handset server/roster server/rpc server/trace)
enlist_folder(server/transport USES server/rpc LINKS OpenSSL::SSL spdlog::spdlog)
enlist_folder(server/serve USES common/follow server/rpc/admin server/rpc/amf server/transport
              LINKS PkgConfig::http ${GRPC_REFLECTION})
# The newest gRPC deprecates the only TLS options that 1.51 has.
target_compile_options(server_serve PRIVATE -Wno-deprecated-declarations)
target_compile_definitions(server_rpc PUBLIC ENLIST_VERSION="${PROJECT_VERSION}")

file(GLOB migration_files CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/db/migrations/*.sql)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${migration_files})
foreach(file IN LISTS migration_files)
  file(READ ${file} sql)
  string(APPEND MIGRATIONS "R\"sql(${sql})sql\",\n")
endforeach()
configure_file(store/migrations.cc.in migrations.cc @ONLY)
target_sources(server_store PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/migrations.cc)

set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS numbers/emergency_numbers.txt
             numbers/library_numbers.txt)
file(READ numbers/emergency_numbers.txt NUMBER_TABLE)
file(READ numbers/library_numbers.txt LIBRARY_NUMBERS)
configure_file(numbers/number_table_text.cc.in number_table_text.cc @ONLY)
target_sources(server_numbers PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/number_table_text.cc)

file(GLOB_RECURSE cli_sources CONFIGURE_DEPENDS cli/*.cc)
add_executable(enlist ${cli_sources})
target_link_libraries(enlist PRIVATE server_serve CLI11::CLI11)
# By itself, so that an edit of a command does not compile CLI11 again.
set_source_files_properties(cli/flags.cc PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
enlist_may_use(enlist server/cli server/serve)
add_custom_target(commands)
enlist_may_use(commands server/cli/commands server/cli)
add_dependencies(enlist commands)
install(TARGETS enlist COMPONENT server)
