#include "server/store/connection.h"

#include <sys/socket.h>
#include <unistd.h>

#include <optional>
#include <thread>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "common/base/mutex.h"
#include "common/base/wait.h"
#include "server/versions/versions.h"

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

// Or a function or an operator of another role could run in place of PostgreSQL's. It is not set
// for the session, which a pooler shares. A failed transaction takes nothing but its end.
std::string WithSearchPath(const std::string& sql) {
  if (sql == "COMMIT" || sql.starts_with("ROLLBACK")) return sql;
  return "SET LOCAL search_path = pg_catalog, pg_temp;" + sql;
}

template <typename Call>
auto Translating(const Call& call) {
  try {
    return call();
  } catch (const pqxx::insufficient_privilege& error) {
    throw Failure(OneLine(error.what()), "42501");  // 6.4 leaves this one's SQLSTATE out.
  } catch (const pqxx::sql_error& error) {
    throw Failure(OneLine(error.what()), std::string(error.sqlstate()));
  } catch (const std::exception& error) {
    throw Failure(OneLine(error.what()), "");
  }
}

}  // namespace

struct Connection::Parts {
  explicit Parts(const std::string& conninfo) : connection(conninfo) {}

  versions::Connection connection;
  Watchdog watchdog{connection.sock()};

  Mutex turn;  // Between the caller and the thread of KeepAlive.
  steady_clock::time_point last_used ABSL_GUARDED_BY(turn) = steady_clock::now();
  std::optional<Failure> failed_ping ABSL_GUARDED_BY(turn);

  Rows Run(const std::string& sql, const std::vector<std::string>& parameters,
           std::chrono::seconds patience) ABSL_EXCLUSIVE_LOCKS_REQUIRED(turn);
};

Connection::Connection(const std::string& conninfo)
    : parts_(Translating([&] { return std::make_unique<Parts>(conninfo); })) {}

Connection::~Connection() = default;

Rows Connection::Run(const std::string& sql, const std::vector<std::string>& parameters,
                     std::chrono::seconds patience) {
  const MutexLock lock(parts_->turn);
  // It has ended the transaction, and a COMMIT would now succeed and store nothing.
  if (parts_->failed_ping) throw Failure(*parts_->failed_ping);
  return parts_->Run(sql, parameters, patience);
}

std::jthread Connection::KeepAlive() try {
  constexpr std::chrono::seconds kIdle{1};
  return std::jthread([&parts = *parts_, kIdle](const std::stop_token& stop) {
    while (SleepFor(kIdle, stop)) {
      const MutexLock lock(parts.turn);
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
  const absl::Cleanup disarm = [&]() ABSL_EXCLUSIVE_LOCKS_REQUIRED(turn) {
    watchdog.Disarm();
    last_used = steady_clock::now();
  };
  try {
    return Translating([&] {
      // BEGIN and COMMIT are the caller's statements, so that it knows which one failed.
      pqxx::nontransaction session(connection);
      const pqxx::result result = parameters.empty() ? session.exec(WithSearchPath(sql))
                                                     : versions::Execute(session, sql, parameters);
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
