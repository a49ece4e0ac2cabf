// Every query, in the domain's types. Database hands a Transaction to a function, and turns
// whatever these methods throw into that function's Status.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/time/time.h"
#include "server/review/plan.h"
#include "server/store/connection.h"

namespace enlist::store {

struct Head {
  std::string database_id;
  int64_t revision = 0;
  std::string stamp;   // Equal stamps mean equal content. Equal revisions do not, after a restore.
  int64_t oldest = 0;  // The history is whole after this revision. 0 if none has been deleted.
  std::string written_stamp = {};  // As StampAfter(revision). An edit in SQL leaves it alone.
  bool operator==(const Head&) const = default;
};

// The latest time, on the primary's clock, at which a transaction's view is sure to be the newest.
struct ViewTime {
  // The start of a read or, under the writers' lock, the present. On a standby it is the time of
  // the last commit that it has replayed, or 0 if that is unknown.
  int64_t micros;
  bool standby;  // Or a primary that has been fenced.
};

struct Stored {
  Edits policies;
  std::map<std::string, std::string> invalid;  // Rows that fail validation: network and reason.
  Edits valid_parts;                           // Of those rows.
};

// The method of the revision that `enlist migrate` may make.
inline constexpr char kMigrate[] = "Migrate";

struct Revision : PastWrite {
  std::vector<AcceptedDoubt> accepted;
  Marks marks;
  std::vector<PolicyChange> changes;  // The first 20.
  int changes_left_out;
};

struct Request {
  std::string fingerprint;
  std::string reply;
};

class Transaction {
 public:
  explicit Transaction(Connection& connection) : connection_(connection) {}

  // The present: policies.cc.
  Head ReadHead();
  Stored ReadPolicies();
  Marks ReadMarks();
  ViewTime ReadViewTime();
  // Stores a plan as the next revision.
  Head SaveRevision(const Head& head, const Plan& plan, const Note& note);
  // Replaces all of a country's rows and marks, whatever they hold.
  void RewriteCountry(const Network& name, const Country& country);
  std::optional<Request> FindRequest(const std::string& request_id);
  void SaveRequest(const std::string& request_id, const Request& request);

  // The past: history.cc.
  // What leads from `from` to `to`, if nothing but revisions lies between them.
  std::optional<std::pair<Edits, Marks>> EditsBetween(const Head& from, const Head& to);
  // The edits that lead from today's marks back to those of `revision`.
  Marks MarksBackTo(int64_t revision);
  // The last edit of each area's mark after `revision`.
  Marks MarksWrittenAfter(int64_t revision);
  // The stamp that a revision gave the store, or empty if the history lacks it.
  std::string StampAfter(int64_t revision);
  // Since `head.oldest`. It reads the whole history.
  bool WasEditedInSql(const Head& head);
  Stored PoliciesAt(int64_t revision, int64_t oldest, const std::set<Network>& networks);
  // It may give more of these countries' networks. Here and below, no countries means all.
  std::set<Network> NetworksChangedAfter(int64_t revision, const Head& head,
                                         const std::set<Network>& countries);
  absl::StatusOr<std::vector<PolicyChange>> ReadChanges(int64_t revision);
  // Each revision's policies before and after it, newest revision first.
  void VisitRevisions(const std::function<void(Edits before, Edits after)>& visit);
  std::set<Network> CountriesChangedBy(const std::string& request_id);
  // The stamp of each country's last change, as one text.
  std::string LastStamps(const std::set<Network>& countries);

  // For people: revisions.cc.
  // Newest first, from `newest` down. With `digits`, each policy has only its entry for those.
  std::vector<Revision> ListRevisions(int64_t newest, int limit,
                                      const std::optional<Network>& network,
                                      const std::string& digits);
  // Those that changed a policy, in rising order.
  std::vector<int64_t> RevisionsAfter(int64_t revision, const std::set<Network>& countries);
  // Newest first.
  std::vector<PastWrite> ReadWrites(const std::vector<int64_t>& revisions);
  std::optional<PastWrite> NewestWriteIn(const std::set<Network>& countries);
  // Whether the id of a later revision's plan has this ending.
  bool HasPlanAfter(int64_t revision, const std::string& ending);
  // The last that had come by then, or 0. An error if a wrong clock has left that in doubt.
  absl::StatusOr<int64_t> RevisionAt(absl::Time time);
  // For the review of a write.
  History ReadHistory();

  // A restore without --single-transaction shows its work table by table: restore.cc.
  void RequireWholeSchema();
  void RequireWholeRows();

 private:
  // Pieces of SQL: whether a change is in the countries of $2, and the country `name`'s last
  // change.
  static constexpr char kInScope[] = "($2 = '' OR country = ANY (string_to_array($2, ',')))";
  static constexpr char kNewestOfCountry[] = R"((
    SELECT revision FROM enlist.changes WHERE country BETWEEN name AND name
    ORDER BY country DESC, revision DESC LIMIT 1))";

  static std::string ToParameter(const std::set<Network>& networks) {
    return ToCommaList(networks);
  }
  static std::string ToParameter(std::optional<int64_t> number) {
    return number ? absl::StrCat(*number) : "";
  }
  static std::string ToParameter(const std::string& text) { return text; }

  Rows Run(const std::string& sql, const auto&... parameters) {
    return connection_.Run(sql, {ToParameter(parameters)...});
  }
  // Fetches a bounded number of rows at a time, so that no statement is long.
  void ForEachRow(const std::string& sql, const std::vector<std::string>& parameters,
                  const std::function<void(const Row&)>& visit);
  // For a query of networks and their documents. A later row replaces an earlier one.
  Stored ReadDocuments(const std::string& sql, const std::vector<std::string>& parameters);

  Connection& connection_;
  int cursors_ = 0;
};

}  // namespace enlist::store
