#include "server/store/database.h"

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/strip.h"
#include "common/base/status.h"

namespace enlist::store {

using std::chrono::steady_clock;
namespace {

// Only transaction-level settings and locks, so that PgBouncer's transaction pooling works.
// A lock wait ends each second and starts again, which shows that the database is alive.
// The idle timeout frees the lock of a writer that has frozen or been cut off.
// Every query has an index, and a plan made for an empty table must not scan a full one.
constexpr char kSettings[] = R"(
  SET LOCAL lock_timeout = '1s';
  SET LOCAL statement_timeout = '3500ms';
  SET LOCAL idle_in_transaction_session_timeout = '8s';
  SET LOCAL enable_seqscan = off;
  SET LOCAL jit = off;)";

// They last until the end of the text that they are sent with. A table that was analysed while it
// was empty would be joined row by row, and a batch would outlast its time.
constexpr char kSettingsAlone[] = R"(
  SELECT set_config('statement_timeout', '3s', true), set_config('jit', 'off', true),
    set_config('synchronous_commit', 'off', true), set_config('enable_nestloop', 'off', true);)";

// Every other value waits for the disk, and some for standbys too.
constexpr char kWaitForTheDisk[] = R"(
  SELECT set_config('synchronous_commit', 'on', true)
  WHERE current_setting('synchronous_commit') = 'off';)";

constexpr char kLockTimeout[] = "55P03";
constexpr char kStatementTimeout[] = "57014";
constexpr char kUndefinedTable[] = "42P01";
constexpr char kUntranslatable[] = "22P05";
constexpr char kNoPrivilege[] = "42501";

absl::Status WrongSchema(std::string description) {
  return Refuse(absl::StatusCode::kFailedPrecondition,
                {"database", std::move(description), kWrongSchema});
}

absl::Status ToStatus(const Failure& failure) {
  if (failure.sqlstate == kUndefinedTable) {
    return WrongSchema("has no Enlist schema; run `enlist migrate`");
  }
  const std::string message = absl::StrCat("database: ", failure.what());
  if (failure.sqlstate == kNoPrivilege) {
    return absl::FailedPreconditionError(message + "; the role lacks a grant");
  }
  if (failure.sqlstate == kUntranslatable) {
    return absl::FailedPreconditionError(message +
                                         "; the database's encoding cannot hold this text: write "
                                         "it in ASCII, or move to a database with ENCODING 'UTF8'");
  }
  // Bad data, a broken constraint or bad SQL: trying again will not help.
  for (const char* sqlstate_class : {"22", "23", "42"}) {
    if (absl::StartsWith(failure.sqlstate, sqlstate_class)) return absl::InternalError(message);
  }
  return Refuse(absl::StatusCode::kUnavailable, {"database", failure.what(), "DATABASE_FAILED"});
}

struct Schema {
  size_t version = 0;
  size_t oldest_program = 0;

  static Schema Read(Connection& connection) {
    const Row row = connection.Run(
        "SELECT coalesce(max(version), 0), coalesce(max(oldest_program), 0) "
        "FROM enlist.migrations")[0];
    return {std::stoul(row[0]), std::stoul(row[1])};
  }

  absl::Status CheckNotTooNew() const {
    if (oldest_program <= Migrations().size()) return absl::OkStatus();
    return WrongSchema(absl::StrFormat(
        "has schema %d, which needs a program that knows schema %d, and this one knows %d; "
        "upgrade enlist",
        version, oldest_program, Migrations().size()));
  }

  absl::Status CheckUsable() const {
    if (version >= Migrations().size()) return CheckNotTooNew();
    return WrongSchema(
        absl::StrFormat("has schema %d, and this program needs %d; run `enlist migrate`", version,
                        Migrations().size()));
  }
};

absl::Status RunBody(Connection& connection, const Database::Body& body) {
  RETURN_IF_ERROR(Schema::Read(connection).CheckUsable());
  Transaction transaction(connection);
  transaction.RequireWholeSchema();
  transaction.RequireWholeRows();
  return body(transaction);
}

absl::Status CheckId(Connection& connection, const std::string& wanted) {
  const std::string id = connection.Run("SELECT id FROM enlist.store").at(0)[0];
  if (wanted.empty() || id == wanted) return absl::OkStatus();
  return absl::FailedPreconditionError(absl::StrCat("the database has id ", id, ", and not ",
                                                    wanted,
                                                    "; correct --database_url or --database_id"));
}

// The function runs as the schema's owner, and `pg_restore --no-privileges` opens it to every role.
absl::Status CloseOwnersFunction(Connection& connection) {
  constexpr char kIsOpen[] =
      "SELECT WHERE has_function_privilege('public', 'enlist.announce_change()', 'EXECUTE')";
  if (connection.Run(kIsOpen).empty()) return absl::OkStatus();
  connection.Run("REVOKE ALL ON FUNCTION enlist.announce_change FROM PUBLIC");
  if (connection.Run(kIsOpen).empty())
    return absl::OkStatus();  // Another role gets only a warning.
  return absl::FailedPreconditionError(
      "every role may call enlist.announce_change, as after a restore; run `enlist migrate` as the "
      "schema's owner");
}

void AwaitTurn(Connection& connection) {
  try {
    connection.Run("SELECT FROM enlist.store FOR UPDATE");
  } catch (const Failure& failure) {
    // The lock timeout starts again with each new holder, so a line of writers outlasts it.
    if (failure.sqlstate == kStatementTimeout) throw Failure(failure.what(), kLockTimeout);
    throw;
  }
}

}  // namespace

absl::StatusOr<std::unique_ptr<Database>> Database::Open(const std::string& url) {
  ASSIGN_OR_RETURN(Hosts hosts, Hosts::Parse(url));
  return std::make_unique<Database>(std::move(hosts));
}

absl::StatusOr<int> Database::Migrate(const Migration& wanted,
                                      const std::function<void(Transaction&)>& mend) {
  constexpr size_t kFirstToMarkEveryList = 6;
  int applied = 0;
  const auto migrate = [&](Connection& connection) -> absl::Status {
    connection.Run("SELECT pg_advisory_xact_lock(hashtext('enlist migrate'))");
    const bool is_new = connection
                            .Run(
                                "SELECT FROM pg_tables WHERE schemaname = 'enlist' "
                                "AND tablename = 'migrations'")
                            .empty();
    const Schema schema = is_new ? Schema{} : Schema::Read(connection);
    Transaction transaction(connection);
    if (schema.version > 0) {
      transaction.RequireWholeSchema();
      RETURN_IF_ERROR(CheckId(connection, wanted.database_id));
    } else if (wanted.existing || wanted.new_database_id || !wanted.database_id.empty()) {
      return WrongSchema(
          "has no Enlist schema, and one was expected; correct --database_url, or restore the "
          "backup. Only a first install, with a plain `enlist migrate`, creates one");
    }
    // Every transaction reads this table first. So no write that has seen the old schema comes
    // later.
    if (schema.version > 0 && schema.version < Migrations().size())
      connection.Run("LOCK TABLE enlist.migrations");
    applied = 0;
    connection.Run("SET LOCAL statement_timeout = 0");  // One may rewrite the whole history.
    for (size_t i = schema.version; i < Migrations().size(); ++i, ++applied) {
      absl::string_view sql = Migrations()[i];
      // It needs CREATE on the database even when an administrator has made the schema beforehand.
      if (!connection.Run("SELECT FROM pg_namespace WHERE nspname = 'enlist'").empty()) {
        absl::ConsumePrefix(&sql, "CREATE SCHEMA IF NOT EXISTS enlist;");
      }
      connection.Run(std::string(sql), {}, std::chrono::hours(24));
    }
    if (schema.version > 0 && schema.version < kFirstToMarkEveryList) {
      transaction.RequireWholeRows();
      mend(transaction);
    }
    if (wanted.new_database_id) {
      transaction.RequireWholeRows();
      // The reports are those of the original's AMFs.
      connection.Run("UPDATE enlist.store SET id = DEFAULT; DELETE FROM enlist.clients");
    }
    RETURN_IF_ERROR(schema.CheckNotTooNew());
    return CloseOwnersFunction(connection);
  };
  RETURN_IF_ERROR(Transact(true, migrate));
  return applied;
}

absl::Status Database::Read(const Body& body) {
  return Transact(false, [&](Connection& connection) { return RunBody(connection, body); });
}

absl::Status Database::Write(const Body& body, const std::function<bool()>& still_wanted) {
  // A write that its caller has given up must not land minutes later, on top of newer ones.
  const auto check_wanted = [&] {
    return still_wanted() ? absl::OkStatus()
                          : absl::CancelledError("the caller has gone; nothing was stored");
  };
  return Transact(true, [&](Connection& connection) {
    return RunBody(connection, [&](Transaction& transaction) {
      RETURN_IF_ERROR(check_wanted());
      AwaitTurn(connection);
      RETURN_IF_ERROR(check_wanted());
      return body(transaction);
    });
  });
}

absl::Status Database::Transact(bool writes, const std::function<absl::Status(Connection&)>& body) {
  const std::string begin = absl::StrCat(
      "BEGIN ISOLATION LEVEL ", writes ? "READ COMMITTED;" : "REPEATABLE READ READ ONLY;",
      kSettings, writes ? kWaitForTheDisk : "", "SELECT ", kIsReadOnly);
  for (bool may_reconnect = true;;) {
    enum : uint8_t { kConnecting, kBeginning, kRunning, kCommitting } stage = kConnecting;
    const steady_clock::time_point start = steady_clock::now();
    try {
      Pool::Lease connection = pool_.Take(writes);
      stage = kBeginning;
      const bool read_only = connection->Run(begin).at(0)[0] == "t";
      // A primary that is fenced or demoted can keep its connections, above all through a pooler.
      if (read_only && (writes || !hosts().allow_standby())) {
        throw Failure("the server is a standby or read-only, and takes no writes", "");
      }
      stage = kRunning;
      absl::Status status;
      bool locked_out = false;
      try {
        const std::jthread keep_alive = connection->KeepAlive();
        status = body(*connection);
      } catch (const Failure& failure) {
        locked_out = failure.sqlstate == kLockTimeout;
        if (!locked_out) throw;
        status = ToStatus(failure);
      }
      if (status.ok() && writes) stage = kCommitting;
      connection->Run(stage == kCommitting ? "COMMIT" : "ROLLBACK");
      if (locked_out && writes) lock_holders_.Inspect(*connection);
      pool_.GiveBack(std::move(connection));
      if (!locked_out || !writes) return status;
    } catch (const Failure& failure) {
      if (stage == kCommitting) {
        return absl::UnavailableError(absl::StrCat(
            "the database failed at COMMIT, so it is unknown whether the write was stored. A retry "
            "with the same request_id is safe; without one, see ListRevisions first (",
            failure.what(), ")"));
      }
      // An idle connection may have died long ago, which says nothing about the database now.
      const bool was_dead = stage == kBeginning && steady_clock::now() - start < kPatience / 4;
      if (!was_dead || !std::exchange(may_reconnect, false)) return ToStatus(failure);
    } catch (const std::exception& error) {
      return absl::InternalError(absl::StrCat("database: unexpected content: ", error.what()));
    }
  }
}

absl::StatusOr<Rows> Database::RunAlone(const std::string& sql) {
  const steady_clock::time_point start = steady_clock::now();
  for (bool may_reconnect = true;;) {
    Pool::Lease connection;
    try {
      connection = pool_.Take(false);
      Rows rows = connection->Run(kSettingsAlone + sql);
      pool_.GiveBack(std::move(connection));
      return rows;
    } catch (const Failure& failure) {
      const bool is_sound = connection != nullptr && failure.sqlstate.starts_with("42");
      const bool was_dead =
          connection != nullptr && !is_sound && steady_clock::now() - start < kPatience / 4;
      if (is_sound) pool_.GiveBack(std::move(connection));
      if (!was_dead || !std::exchange(may_reconnect, false)) return ToStatus(failure);
    }
  }
}

void Database::AwaitChange(std::chrono::milliseconds timeout) {
  const steady_clock::time_point until = steady_clock::now() + timeout;
  try {
    if (listener_ != nullptr && pool_.IsLeftBehind(*listener_))
      pool_.GiveBack(std::move(listener_));
    if (listener_ == nullptr) {
      listener_ = pool_.Take(false);
      listener_->Run("LISTEN enlist");
      return;  // A write may have come just before.
    }
    listener_->AwaitNotification(timeout);
  } catch (const Failure&) {
    listener_.reset();
    std::this_thread::sleep_until(until);
  }
}

}  // namespace enlist::store
