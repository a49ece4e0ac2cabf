#include "server/store/connection.h"

#include <libpq-fe.h>
#include <sys/socket.h>
#include <unistd.h>

#include <map>
#include <optional>
#include <pqxx/pqxx>
#include <thread>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/strip.h"
#include "common/base/text.h"
#include "common/base/wait.h"

// The calls that libpqxx 6.4 and 7.10 have in common are deprecated in one or the other.
#pragma GCC diagnostic ignored "-Wdeprecated-declarations"

namespace enlist::store {

using std::chrono::steady_clock;

// Cuts a socket whose answer is overdue. TCP timeouts cannot do that for a frozen server, because
// its kernel still acknowledges every packet.
class Watchdog {
 public:
  explicit Watchdog(int socket) : thread_([this](const std::stop_token& stop) { Watch(stop); }) {
    socket_ = dup(socket);  // After the thread, whose failure to start must leave nothing open.
    if (socket_ < 0) throw std::system_error(errno, std::generic_category());
  }
  ~Watchdog() {
    thread_ = {};
    close(socket_);
  }

  void Arm(std::chrono::seconds patience) { deadline_ = steady_clock::now() + patience; }
  void Disarm() { deadline_ = steady_clock::time_point::max(); }
  bool fired() const { return fired_; }

 private:
  void Watch(const std::stop_token& stop) {
    while (steady_clock::now() < deadline_.load()) {
      // A deadline that is set during this wait lies after its end, so Arm need not wake anyone.
      const steady_clock::duration left = deadline_.load() - steady_clock::now();
      if (!SleepFor(std::min<steady_clock::duration>(left, std::chrono::seconds(1)), stop)) return;
    }
    fired_ = true;
    shutdown(socket_, SHUT_RDWR);
  }

  int socket_ = -1;  // A copy, so that the number stays ours after libpq has closed its own.
  std::atomic<steady_clock::time_point> deadline_ = steady_clock::time_point::max();
  std::atomic<bool> fired_ = false;
  std::jthread thread_;
};

namespace {

std::string OneLine(std::string message) {
  absl::StrReplaceAll({{"\n", " "}, {"\t", " "}}, &message);
  absl::RemoveExtraAsciiWhitespace(&message);
  return message;
}

template <typename Call>
auto Translating(const Call& call) {
  try {
    return call();
  } catch (const pqxx::insufficient_privilege& error) {
    throw Failure(OneLine(error.what()), "42501");  // 6.4 leaves this one's SQLSTATE out.
  } catch (const pqxx::sql_error& error) {
    throw Failure(OneLine(error.what()), error.sqlstate());
  } catch (const std::exception& error) {
    throw Failure(OneLine(error.what()), "");
  }
}

// A bare @ or / in a URL's password makes libpq read part of it as the host, the port or the
// database, and then quote that part in its errors.
bool PasswordSpills(const std::string& url, std::map<std::string, std::string> settings) {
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

absl::StatusOr<std::string> WithDefaults(const std::string& url) {
  char* error = nullptr;
  const std::unique_ptr<PQconninfoOption, decltype(&PQconninfoFree)> options(
      PQconninfoParse(url.c_str(), &error), PQconninfoFree);
  const std::string unknown = UnknownParameter(url, error == nullptr ? "" : error);
  PQfreemem(error);
  if (!unknown.empty()) {
    return absl::InvalidArgumentError(absl::StrCat(
        "--database_url has ", unknown, ", which libpq does not know; correct or remove it"));
  }
  std::map<std::string, std::string> settings;
  for (const auto* option = options.get(); option != nullptr && option->keyword != nullptr;
       ++option) {
    if (option->val != nullptr) settings[option->keyword] = option->val;
  }
  if (options == nullptr || PasswordSpills(url, settings)) {
    return absl::InvalidArgumentError(
        "--database_url cannot be read; write postgresql://user:password@host:5432/dbname, with "
        "any @ / : ? % in the password percent-encoded, or libpq's key=value form");
  }
  const auto fall_back = [&](const char* key, const char* value, const char* variable = nullptr) {
    if (variable == nullptr || std::getenv(variable) == nullptr) settings.emplace(key, value);
  };
  fall_back("connect_timeout", "2", "PGCONNECT_TIMEOUT");
  fall_back("target_session_attrs", "read-write", "PGTARGETSESSIONATTRS");
  fall_back("fallback_application_name", "enlist");
  fall_back("keepalives_idle", "2");
  fall_back("keepalives_interval", "1");
  fall_back("tcp_user_timeout", "4000");
  settings["client_encoding"] = "UTF8";

  std::string conninfo;
  for (const auto& [key, value] : settings) {
    absl::StrAppend(&conninfo, key, "='",
                    absl::StrReplaceAll(value, {{"\\", "\\\\"}, {"'", "\\'"}}), "' ");
  }
  return conninfo;
}

bool Answers(const std::string& conninfo) { return PQping(conninfo.c_str()) == PQPING_OK; }

struct Connection::Parts {
  explicit Parts(const std::string& conninfo) : connection(conninfo) {
#if PQXX_VERSION_MAJOR < 7
    connection.inhibit_reactivation(true);  // Or it reconnects in the middle of a transaction.
#endif
  }

  pqxx::connection connection;
  pqxx::quiet_errorhandler no_notices_on_stderr{connection};
  Watchdog watchdog{connection.sock()};

  std::mutex turn;  // Between the caller and the thread of KeepAlive, and for what follows.
  steady_clock::time_point last_used = steady_clock::now();
  std::optional<Failure> failed_ping;

  Rows Run(const std::string& sql, const std::vector<std::string>& parameters,
           std::chrono::seconds patience);
};

Connection::Connection(const std::string& conninfo)
    : parts_(Translating([&] { return std::make_unique<Parts>(conninfo); })) {}

Connection::~Connection() = default;

Rows Connection::Run(const std::string& sql, const std::vector<std::string>& parameters,
                     std::chrono::seconds patience) {
  const std::lock_guard lock(parts_->turn);
  // It has ended the transaction, and a COMMIT would now succeed and store nothing.
  if (parts_->failed_ping) throw Failure(*parts_->failed_ping);
  return parts_->Run(sql, parameters, patience);
}

std::jthread Connection::KeepAlive() try {
  constexpr std::chrono::seconds kIdle{1};
  return std::jthread([&parts = *parts_, kIdle](const std::stop_token& stop) {
    while (SleepFor(kIdle, stop)) {
      const std::lock_guard lock(parts.turn);
      if (steady_clock::now() < parts.last_used + kIdle) continue;
      try {
        parts.Run("SELECT", {}, kPatience);
      } catch (const Failure& failure) {
        parts.failed_ping = failure;
        return;
      }
    }
  });
} catch (const std::system_error& error) {
  throw Failure(absl::StrCat("cannot start a thread: ", error.what()), "");
}

Rows Connection::Parts::Run(const std::string& sql, const std::vector<std::string>& parameters,
                            std::chrono::seconds patience) {
  watchdog.Arm(patience);
  const absl::Cleanup disarm = [&] {
    watchdog.Disarm();
    last_used = steady_clock::now();
  };
  try {
    return Translating([&] {
      // BEGIN and COMMIT are the caller's statements, so that it knows which one failed.
      pqxx::nontransaction session(connection);
      const pqxx::result result =
          parameters.empty()
              ? session.exec(sql)
              : session.exec_params(sql, pqxx::prepare::make_dynamic_params(parameters));
      Rows rows;
      for (const auto& row : result) {
        Row& values = rows.emplace_back();
        for (const auto& field : row) values.emplace_back(field.c_str(), field.size());
      }
      return rows;
    });
  } catch (const Failure&) {
    if (!watchdog.fired()) throw;
    throw Failure(absl::StrCat("no answer within ", patience.count(), " s"), "");
  }
}

void Connection::AwaitNotification(std::chrono::milliseconds timeout) {
  Translating([&] {
    return parts_->connection.await_notification(timeout.count() / 1000,
                                                 timeout.count() % 1000 * 1000);
  });
}

}  // namespace enlist::store
