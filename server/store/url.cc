#include "server/store/url.h"

#include <libpq-fe.h>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/strip.h"
#include "common/base/text.h"

namespace enlist::store {
namespace {

// A bare @ or / in a URL's password makes libpq read part of it as the host, the port or the
// database, and then quote that part in its errors.
bool PasswordSpills(const std::string& url, Settings settings) {
  if (!absl::StartsWith(url, "postgres")) return false;
  const size_t at_in_host = settings["host"].find('@', 1);  // A leading @ is an abstract socket.
  const std::string before_query = url.substr(0, url.find('?'));
  const size_t path = before_query.find('/', before_query.find("//") + 2);
  return at_in_host != std::string::npos || before_query.find('@', path) != std::string::npos ||
         settings["port"].find_first_not_of("0123456789,") != std::string::npos;
}

// The parameter that libpq does not know, unless it might be a piece of a password.
std::string UnknownParameter(const std::string& url, absl::string_view error) {
  if (!absl::ConsumePrefix(&error, "invalid URI query parameter: \"") &&
      !absl::ConsumePrefix(&error, "invalid connection option \"")) {
    return "";
  }
  const std::string name(error.substr(0, error.find('"')));
  const size_t at = url.rfind(name);
  if (at == url.npos || (absl::StrContains(url, "://") && url.find('@', at) != url.npos)) return "";
  return url.find("password") < at ? "a parameter after its password"
                                   : "the parameter " + Quote(name);
}

}  // namespace

absl::StatusOr<Settings> ParseUrl(const std::string& url) {
  char* error = nullptr;
  const std::unique_ptr<PQconninfoOption, decltype(&PQconninfoFree)> options(
      PQconninfoParse(url.c_str(), &error), PQconninfoFree);
  const std::string unknown = UnknownParameter(url, error == nullptr ? "" : error);
  PQfreemem(error);
  if (!unknown.empty()) {
    return absl::InvalidArgumentError(absl::StrCat(
        "--database_url has ", unknown, ", which libpq does not know; correct or remove it"));
  }
  Settings settings;
  for (const auto* option = options.get(); option != nullptr && option->keyword != nullptr;
       ++option) {
    if (option->val != nullptr) settings[option->keyword] = option->val;
  }
  if (options == nullptr || PasswordSpills(url, settings)) {
    return absl::InvalidArgumentError(
        "--database_url cannot be read; write postgresql://user:password@host:5432/dbname, with "
        "any @ / : ? % in the password percent-encoded, or libpq's key=value form");
  }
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
