// The flags that several commands share.
#pragma once

#include <string>

#include "absl/flags/declare.h"
#include "absl/flags/flag.h"
#include "common/follow/settings.h"

ABSL_DECLARE_FLAG(std::string, database_url);
ABSL_DECLARE_FLAG(std::string, listen);
ABSL_DECLARE_FLAG(std::string, log_format);
ABSL_DECLARE_FLAG(std::string, tls_cert);
ABSL_DECLARE_FLAG(std::string, tls_key);
ABSL_DECLARE_FLAG(std::string, tls_ca);
ABSL_DECLARE_FLAG(std::string, tls_server_name);

namespace enlist::cli {

follow::Tls TlsOfFlags();

}  // namespace enlist::cli
