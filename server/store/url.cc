#include "server/store/url.h"

#include <libpq-fe.h>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "common/base/address.h"
#include "common/base/status.h"
#include "common/base/text.h"

namespace enlist::store {
namespace {

// Frees `options`, which may be null.
Settings ToSettings(PQconninfoOption* options) {
  Settings settings;
  for (const auto* option = options; option != nullptr && option->keyword != nullptr; ++option) {
    if (option->val != nullptr) settings[option->keyword] = option->val;
  }
  PQconninfoFree(options);
  return settings;
}

// After a slip, such as a wrong separator or a bare @ in a password, libpq reads the password as
// part of another value. Its errors and the server's quote those.
bool MayHoldAPassword(const Settings::value_type& setting) {
  const auto& [key, value] = setting;
  if (key == "password" || key == "sslpassword") return false;
  if (key == "port") return value.find_first_not_of("0123456789, ") != value.npos;
  if (absl::StrContains(absl::AsciiStrToLower(value), "password=")) return true;
  if (key == "options" || key == "application_name" || value.starts_with('/')) return false;
  if (key == "host") return value.find_first_of("@=", 1) != value.npos;  // @name is a socket.
  return value.find_first_of(key == "user" ? "=:" : "=") != value.npos ||
         value.find('@', value.find(':')) != value.npos;
}

// A bare / in a password starts the path, which then has the @.
bool HasAtInPath(const std::string& url) {
  const std::string before_query = url.substr(0, url.find('?'));
  const size_t path = before_query.find('/', before_query.find("//") + 2);
  return url.starts_with("postgres") && before_query.find('@', path) != url.npos;
}

// Whether libpq's default, which falls back to plaintext, would hold for a host beyond loopback.
bool MayCrossANetworkInPlaintext(Settings settings) {
  if (settings.contains("sslmode") || std::getenv("PGSSLMODE") != nullptr) return false;
  // With a wrong value libpq reads the variables and the service's file, and stops before it dials.
  settings["channel_binding"] = "none";
  PGconn* const undialled = PQconnectStart(ToConninfo(settings).c_str());
  settings = ToSettings(PQconninfo(undialled));
  PQfinish(undialled);
  const std::vector<std::string> hosts =
      absl::StrSplit(settings["host"] + "," + settings["hostaddr"], ',', absl::SkipEmpty());
  return settings["sslmode"] == "prefer" && std::ranges::any_of(hosts, [](const std::string& host) {
           return host[0] != '/' && host[0] != '@' &&
                  !Address{.is_unix = false, .host = host}.IsLoopback();
         });
}

// The parameter that libpq does not know, unless it might be a piece of a password.
std::string UnknownParameter(const std::string& url, absl::string_view error) {
  if (!absl::ConsumePrefix(&error, "invalid URI query parameter: \"") &&
      !absl::ConsumePrefix(&error, "invalid connection option \"")) {
    return "";
  }
  const std::string name(error.substr(0, error.find('"')));
  if (name.find_first_not_of("abcdefghijklmnopqrstuvwxyz_") != name.npos) return "";
  const size_t at = url.rfind(name);
  if (at == url.npos || (absl::StrContains(url, "://") && url.find('@', at) != url.npos)) return "";
  return url.find("password") < at ? "a parameter after its password"
                                   : "the parameter " + Quote(name);
}

}  // namespace

absl::StatusOr<Settings> ParseUrl(const std::string& url) {
  char* error = nullptr;
  PQconninfoOption* const options = PQconninfoParse(url.c_str(), &error);
  const bool parses = options != nullptr;
  Settings settings = ToSettings(options);
  const std::string unknown = UnknownParameter(url, error == nullptr ? "" : error);
  PQfreemem(error);
  if (!unknown.empty()) {
    return InvalidArgument("--database_url has ", unknown,
                           ", which libpq does not know; correct or remove it");
  }
  if (!parses || HasAtInPath(url) || std::ranges::any_of(settings, MayHoldAPassword)) {
    return absl::InvalidArgumentError(
        "--database_url cannot be read; write postgresql://user:password@host:5432/dbname, with "
        "any @ / : ? % in the password percent-encoded, or libpq's key=value form");
  }
  if (MayCrossANetworkInPlaintext(settings)) settings["sslmode"] = "require";
  // A service's file comes ahead of the variables, and only libpq reads it.
  const bool has_service = settings.contains("service") || std::getenv("PGSERVICE") != nullptr;
  for (const auto& [key, variable] : {std::pair("host", "PGHOST"),
                                      {"hostaddr", "PGHOSTADDR"},
                                      {"port", "PGPORT"},
                                      {"target_session_attrs", "PGTARGETSESSIONATTRS"}}) {
    const char* value = std::getenv(variable);
    if (value != nullptr && !has_service) settings.emplace(key, value);
  }
  if (std::getenv("PGCONNECT_TIMEOUT") == nullptr) settings.emplace("connect_timeout", "2");
  settings.emplace("fallback_application_name", "enlist");
  settings.emplace("keepalives_idle", "2");
  settings.emplace("keepalives_interval", "1");
  settings.emplace("tcp_user_timeout", "4000");
  settings["client_encoding"] = "UTF8";
  return settings;
}

std::string ToConninfo(const Settings& settings) {
  std::string conninfo;
  for (const auto& [key, value] : settings) {
    absl::StrAppend(&conninfo, key, "='",
                    absl::StrReplaceAll(value, {{"\\", "\\\\"}, {"'", "\\'"}}), "' ");
  }
  return conninfo;
}

}  // namespace enlist::store
