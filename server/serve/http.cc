#include "server/serve/http.h"

#include <civetweb.h>
#include <prometheus/gauge.h>
#include <prometheus/text_serializer.h>

#include "absl/strings/str_cat.h"

namespace enlist::serve {
namespace {

// The replica's state is read when it is scraped, so these gauges cannot go stale.
std::string Scrape(const Observed& observed) {
  prometheus::Registry state;
  const auto gauge = [&](const char* name, const char* help, auto value) {
    prometheus::BuildGauge().Name(name).Help(help).Register(state).Add({}).Set(
        static_cast<double>(value));
  };
  const Health health = observed.replica.health();
  gauge("enlist_ready", "1 while the replica has a table and is not shutting down.",
        observed.ready());
  if (const LiveTable::Pointer table = observed.replica.live().Get()) {
    gauge("enlist_revision", "The revision in service.", table->revision());
  }
  gauge("enlist_seconds_since_sync", "Since the last good sync or, before the first, the start.",
        health.SecondsSinceSync());
  gauge("enlist_wrong_database", "1 while the database has another id than the expected one.",
        health.database == DatabaseState::kWrongDatabase);
  gauge("enlist_wrong_schema", "1 while the schema is too old or too new for this program.",
        health.database == DatabaseState::kWrongSchema);
  gauge("enlist_damaged_countries", "Countries with stored rows that fail validation.",
        health.damaged.size());
  gauge("enlist_snapshot_failing", "1 while the snapshot cannot be written.",
        observed.snapshot.failing());
  const prometheus::TextSerializer text;
  return text.Serialize(state.Collect()) + text.Serialize(observed.registry.Collect());
}

int Respond(mg_connection* connection, int code, const std::string& body) {
  const std::string head = absl::StrCat(
      "HTTP/1.1 ", code, " ", mg_get_response_code_text(connection, code),
      "\r\nContent-Type: text/plain; version=0.0.4; charset=utf-8\r\nContent-Length: ", body.size(),
      "\r\nConnection: close\r\n\r\n");
  mg_write(connection, head.data(), head.size());
  mg_write(connection, body.data(), body.size());
  return code;
}

int Route(mg_connection* connection) {
  const mg_request_info& request = *mg_get_request_info(connection);
  const auto& observed = *static_cast<const Observed*>(request.user_data);
  const std::string path = request.local_uri == nullptr ? "" : request.local_uri;
  if (path == "/metrics") return Respond(connection, 200, Scrape(observed));
  if (path == "/livez") return Respond(connection, 200, "alive\n");
  if (path != "/readyz") return Respond(connection, 404, "try /metrics, /readyz or /livez\n");
  return observed.ready() ? Respond(connection, 200, "ready\n")
                          : Respond(connection, 503, "not ready\n");
}

}  // namespace

absl::StatusOr<std::shared_ptr<void>> ServeHttp(const std::string& address, Observed observed) {
  const auto shared = std::make_shared<Observed>(std::move(observed));
  const char* options[] = {"listening_ports",    address.c_str(), "num_threads", "8",
                           "request_timeout_ms", "2000",          nullptr};
  mg_callbacks callbacks{};
  callbacks.begin_request = Route;
  mg_context* server = mg_start(&callbacks, shared.get(), options);
  if (server == nullptr) {
    return absl::UnavailableError(absl::StrCat("cannot listen on --http_listen=", address,
                                               "; is it in use, or not HOST:PORT?"));
  }
  return std::shared_ptr<void>(server, [shared](mg_context* running) { mg_stop(running); });
}

}  // namespace enlist::serve
