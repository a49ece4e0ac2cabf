// The command line. Every flag can also be set as ENLIST_<FLAG>, and the command line wins.
#pragma once

#include <string>
#include <vector>

#include "absl/flags/declare.h"
#include "absl/flags/flag.h"
#include "absl/status/statusor.h"
#include "absl/time/time.h"

ABSL_DECLARE_FLAG(std::string, database_url);
ABSL_DECLARE_FLAG(std::string, database_id);
ABSL_DECLARE_FLAG(std::string, listen);
ABSL_DECLARE_FLAG(std::string, admin_listen);
ABSL_DECLARE_FLAG(std::string, http_listen);
ABSL_DECLARE_FLAG(std::string, snapshot_path);
ABSL_DECLARE_FLAG(std::string, initial_policies);
ABSL_DECLARE_FLAG(absl::Duration, handset_memory);
ABSL_DECLARE_FLAG(int, threads);
ABSL_DECLARE_FLAG(absl::Duration, shutdown_delay);
ABSL_DECLARE_FLAG(std::string, log_format);
ABSL_DECLARE_FLAG(std::string, tls_cert);
ABSL_DECLARE_FLAG(std::string, tls_key);
ABSL_DECLARE_FLAG(std::string, tls_ca);
ABSL_DECLARE_FLAG(bool, tls_require_amf_cert);
ABSL_DECLARE_FLAG(std::vector<std::string>, admin_readers);
ABSL_DECLARE_FLAG(std::vector<std::string>, admin_writers);
ABSL_DECLARE_FLAG(bool, allow_plaintext);
ABSL_DECLARE_FLAG(std::string, server);
ABSL_DECLARE_FLAG(bool, non_3gpp);
ABSL_DECLARE_FLAG(std::string, ue_mcc);

namespace enlist::serve {

// Returns the words that are not flags, without the program's name.
absl::StatusOr<std::vector<std::string>> ParseFlags(int argc, char** argv);

// Shows defaults and never values, because --database_url may hold a password.
std::string Usage();

}  // namespace enlist::serve
