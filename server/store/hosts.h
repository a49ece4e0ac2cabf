// Finds the host of a URL that takes writes.
//
// libpq would go by what a server says at login. Through a pooler, that is what the server behind
// it said when the pooler first met it, which may have been before a failover. So each host is
// asked.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "server/store/connection.h"

namespace enlist::store {

// In SQL: whether the server is a standby, or a primary that has been fenced.
inline constexpr char kIsReadOnly[] =
    "(pg_is_in_recovery() OR current_setting('default_transaction_read_only')::boolean)";

class Hosts {
 public:
  static absl::StatusOr<Hosts> Parse(const std::string& url);

  // To the first host that takes writes. With none, to a standby if the URL allows one: it names a
  // single host, or has target_session_attrs=any. Throws Failure.
  std::unique_ptr<Connection> Connect() const;

  // Whether no host takes writes now, and one may later: it is down, or a standby. A host that
  // answers and refuses, as for a wrong password, is not worth the wait.
  bool MayGainAPrimary() const;

  // False if the URL asks for a standby.
  bool want_primary() const { return want_primary_; }

 private:
  struct Search;

  Search Find() const;

  std::vector<std::string> conninfos_;  // One for each host.
  bool want_primary_ = true;
  bool allow_standby_ = false;
};

}  // namespace enlist::store
