// Transactions on Enlist's database. No exception gets past this class.
#pragma once

#include <chrono>
#include <functional>
#include <memory>
#include <span>
#include <string>

#include "absl/status/statusor.h"
#include "server/store/lock_holders.h"
#include "server/store/pool.h"
#include "server/store/transaction.h"

namespace enlist::store {

// The type of the violation in a status that says: migrate, or upgrade the program.
inline constexpr char kWrongSchema[] = "WRONG_SCHEMA";

// The files of db/migrations, in order. CMake compiles them in.
std::span<const char* const> Migrations();

class Database {
 public:
  using Body = std::function<absl::Status(Transaction&)>;

  // Checks the URL. It connects only when it is used.
  static absl::StatusOr<std::unique_ptr<Database>> Open(const std::string& url);
  explicit Database(Hosts hosts) : pool_(std::move(hosts)) {}

  const Hosts& hosts() const { return pool_.hosts(); }
  const LockHolders& lock_holders() const { return lock_holders_; }

  struct Migration {
    bool existing = false;         // Refuse to create a schema.
    std::string database_id = {};  // Unless it is empty, refuse any other database.
    bool new_database_id = false;
  };
  // Applies the missing migrations, all or none, and returns how many. If the store was written
  // by releases that did not mark every list, `mend` runs in the same transaction.
  absl::StatusOr<int> Migrate(const Migration& wanted,
                              const std::function<void(Transaction&)>& mend);

  // Runs `body` on one consistent view.
  absl::Status Read(const Body& body);
  // Waits for the writers' lock while `still_wanted`, runs `body`, and commits if that returns OK.
  absl::Status Write(const Body& body, const std::function<bool()>& still_wanted);

  // One statement by itself, with a time limit and no check of the schema. A crash may lose it.
  absl::StatusOr<Rows> RunAlone(const std::string& sql);

  // Returns after `timeout`, or as soon as a write is announced. For one thread only.
  // Announcements do not pass through every proxy, so this is only ever a way to poll sooner.
  void AwaitChange(std::chrono::milliseconds timeout);

 private:
  absl::Status Transact(bool writes, const std::function<absl::Status(Connection&)>& body);

  Pool pool_;
  Pool::Lease listener_;
  LockHolders lock_holders_;
};

}  // namespace enlist::store
