// All that differs between the versions of gRPC, protobuf and libpqxx on which the server builds.
#pragma once

#include <grpcpp/version_info.h>

#include <cstdlib>
#include <pqxx/pqxx>

#include "absl/strings/string_view.h"

#if GRPC_CPP_VERSION_MINOR < 65
#include <google/protobuf/stubs/logging.h>
#include <grpc/support/log.h>
#else
#include "absl/log/globals.h"
#include "absl/log/initialize.h"
#include "absl/log/log_sink_registry.h"
#include "absl/strings/match.h"
#endif

namespace enlist::versions {

// PrepareGrpc comes before any other use of gRPC. RedirectLogs then sends gRPC's errors to `Log`,
// and drops protobuf's, which has one for each request that it cannot parse.
#if GRPC_CPP_VERSION_MINOR < 65

inline void PrepareGrpc() { setenv("GRPC_POLL_STRATEGY", "epoll1", 1); }

template <void Log(absl::string_view)>
void RedirectLogs() {
  gpr_set_log_function([](gpr_log_func_args* entry) { Log(entry->message); });
  google::protobuf::SetLogHandler(nullptr);
}

#else

inline void PrepareGrpc() {
  setenv("GRPC_POLL_STRATEGY", "epoll1", 1);
  // The thread that answers a call then reads and writes its socket too, as in 1.51. The event
  // engine would pass each call between its own threads and ours.
  setenv("GRPC_EXPERIMENTS",
         "-event_engine_listener,-event_engine_client,-event_engine_for_all_other_endpoints", 0);
  absl::InitializeLog();
}

template <void Log(absl::string_view)>
void RedirectLogs() {
  struct Sink : absl::LogSink {
    void Send(const absl::LogEntry& entry) override {
      const auto is_from = [&](const char* folder) {
        return absl::StrContains(entry.source_filename(), folder);
      };
      // A failed TLS handshake is only information to gRPC, and an operator's one clue.
      if (entry.log_severity() == absl::LogSeverity::kError ? !is_from("google/protobuf")
                                                            : is_from("/tsi/"))
        Log(entry.text_message());
    }
  };
  absl::SetStderrThreshold(absl::LogSeverityAtLeast::kFatal);
  absl::AddLogSink(new Sink);
}

#endif

#if PQXX_VERSION_MAJOR < 7

struct Connection : pqxx::connection {
  explicit Connection(const std::string& conninfo) : pqxx::connection(conninfo) {
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wdeprecated-declarations"
    inhibit_reactivation(true);  // Or it reconnects in the middle of a transaction.
#pragma GCC diagnostic pop
  }
  pqxx::quiet_errorhandler no_notices_on_stderr{*this};
};

inline pqxx::result Execute(pqxx::nontransaction& session, const std::string& sql,
                            const std::vector<std::string>& parameters) {
  return session.exec_params(sql, pqxx::prepare::make_dynamic_params(parameters));
}

#else

using Connection = pqxx::connection;

inline pqxx::result Execute(pqxx::nontransaction& session, const std::string& sql,
                            const std::vector<std::string>& parameters) {
  pqxx::params values;
  values.append_multi(parameters);
  return session.exec(sql, values);
}

#endif

}  // namespace enlist::versions
