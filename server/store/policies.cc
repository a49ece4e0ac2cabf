// The queries on the store as it is now.

#include "absl/strings/str_cat.h"
#include "common/base/text.h"
#include "server/store/document.h"
#include "server/store/hosts.h"
#include "server/store/transaction.h"

namespace enlist::store {
namespace {

// With no changes at all, a restore may have yet to bring them.
constexpr char kReadHead[] = R"(
  SELECT id, revision, stamp, greatest(
    coalesce((SELECT min(revision) - 1 FROM enlist.changes), revision),
    (SELECT max(revision) FROM enlist.revisions WHERE trimmed)),
    (SELECT stamp_after FROM enlist.revisions WHERE revision = store.revision)
  FROM enlist.store)";

constexpr char kReadPolicies[] = R"(
  SELECT network, json_build_object(
    'extended_validity', extended_validity, 'non_3gpp_numbers', non_3gpp_numbers,
    'numbers', basic, 'extended_numbers', extended, 'excluded_numbers', excluded)
  FROM enlist.policies p, LATERAL (
    SELECT
      json_agg(json_build_object('digits', digits, 'categories', categories) ORDER BY position)
        FILTER (WHERE list = 'basic') AS basic,
      json_agg(json_build_object('digits', digits, 'sub_services', sub_services) ORDER BY position)
        FILTER (WHERE list = 'extended') AS extended,
      json_agg(digits ORDER BY position) FILTER (WHERE list = 'excluded') AS excluded
    FROM enlist.numbers n WHERE n.network = p.network) lists)";

// A batch is a JSON array of {network, before, after}.
constexpr char kRecordChanges[] = R"(
  WITH batch AS (SELECT * FROM jsonb_to_recordset($1) AS (network text, before jsonb, after jsonb)),
  recorded AS (
    INSERT INTO enlist.changes (revision, network, before, after)
    SELECT $2, network, before, after FROM batch),
  indexed AS (
    INSERT INTO enlist.entry_changes SELECT entry, network, $2, part FROM batch, LATERAL (
      SELECT entry, old.part
      FROM enlist.entries_of(before) old FULL JOIN enlist.entries_of(after) new USING (entry)
      WHERE old.part IS DISTINCT FROM new.part) changed
    WHERE before IS NOT NULL ON CONFLICT DO NOTHING)
  DELETE FROM enlist.policies
  WHERE network = ANY (ARRAY(SELECT network FROM batch)))";

constexpr char kInsertPolicies[] = R"(
  WITH batch AS (
    SELECT * FROM jsonb_to_recordset($1) AS (network text, after jsonb) WHERE after IS NOT NULL),
  inserted AS (
    INSERT INTO enlist.policies (network, extended_validity, non_3gpp_numbers)
    SELECT network, after->>'extended_validity', after->>'non_3gpp_numbers' FROM batch)
  INSERT INTO enlist.numbers (network, list, position, digits, categories, sub_services)
  SELECT network, list, position, coalesce(entry->>'digits', entry #>> '{}'),
    ARRAY(SELECT jsonb_array_elements_text(entry->'categories')),
    coalesce(entry->>'sub_services', '')
  FROM batch,
    (VALUES ('basic', 'numbers'), ('extended', 'extended_numbers'),
            ('excluded', 'excluded_numbers')) AS lists (list, field),
    jsonb_array_elements(after->field) WITH ORDINALITY AS entries (entry, position))";

constexpr char kAddRevision[] = R"(
  WITH store AS (
    UPDATE enlist.store SET revision = $1, stamp = gen_random_uuid(),
      marks = CASE WHEN $11::jsonb = '{}' THEN marks ELSE jsonb_strip_nulls(marks || $11) END
    RETURNING stamp)
  INSERT INTO enlist.revisions
    (revision, stamp_before, stamp_after, author, method, reason, request_id, accepted_findings,
     plan, restored_revision, marks_before, marks_after, undone_revision)
  SELECT $1, $2, stamp, $3, $4, $5, $6, $7, $8, nullif($9, '')::bigint, $10, $11,
    nullif($12, '')::bigint
  FROM store RETURNING stamp_after)";

constexpr char kReplaceMarks[] = R"(
  UPDATE enlist.store SET marks = $2::jsonb || (
    SELECT coalesce(jsonb_object_agg(key, value), '{}')
    FROM jsonb_each(CASE jsonb_typeof(marks) WHEN 'object' THEN marks END)
    WHERE enlist.country_of(key) <> $1))";

// Collects changes, and hands them on as JSON arrays that each make a short statement.
class Batcher {
 public:
  explicit Batcher(std::function<void(const std::string&)> send) : send_(std::move(send)) {}

  void Add(const Network& network, const Policy* before, const Policy* after) {
    constexpr size_t kBatchOctets = 256 << 10;
    absl::StrAppend(&batch_, batch_.empty() ? "[" : ",", R"({"network":")", network.ToString(),
                    R"(","before":)", ToDocument(before), R"(,"after":)", ToDocument(after), "}");
    if (batch_.size() >= kBatchOctets) Flush();
  }

  void Flush() {
    if (!batch_.empty()) send_(std::exchange(batch_, "") + "]");
  }

 private:
  std::function<void(const std::string&)> send_;
  std::string batch_;
};

}  // namespace

Head Transaction::ReadHead() {
  const Row row = Run(kReadHead).at(0);
  return {row[0], std::stoll(row[1]), row[2], std::stoll(row[3]), row[4]};
}

ViewTime Transaction::ReadViewTime() {
  const Row row = Run(absl::StrCat("SELECT ", kIsReadOnly, R"( AS standby,
    coalesce(1e6 * extract(epoch FROM CASE
      WHEN pg_is_in_recovery() THEN pg_last_xact_replay_timestamp()
      WHEN current_setting('default_transaction_read_only')::boolean THEN NULL
      WHEN current_setting('transaction_read_only')::boolean THEN now()
      ELSE clock_timestamp() END), 0)::bigint)"))
                      .at(0);
  return {std::stoll(row[1]), row[0] == "t"};
}

Stored Transaction::ReadPolicies() { return ReadDocuments(kReadPolicies, {}); }

Marks Transaction::ReadMarks() { return MarksIn(Run("SELECT marks FROM enlist.store").at(0)[0]); }

Head Transaction::SaveRevision(const Head& head, const Plan& plan, const Note& note) {
  const int64_t revision = head.revision + 1;
  const Rows stamp = Run(kAddRevision, revision, head.stamp, note.author, note.method, note.reason,
                         note.request_id, ToDocument(plan.findings.AcceptedDoubts()), plan.id,
                         note.restored_revision, ToDocument(plan.MarkEditsBack()),
                         ToDocument(plan.MarkEdits()), note.undone_revision);
  Batcher batcher([&](const std::string& batch) {
    Run(kRecordChanges, batch, revision);
    Run(kInsertPolicies, batch);
  });
  for (const auto& [network, policy] : plan.proposal.edits) {
    const Policy* before = plan.proposal.recorded.contains(network)
                               ? PointerTo(plan.proposal.recorded.at(network))
                               : plan.before.Find(network);
    batcher.Add(network, before, PointerTo(policy));
  }
  batcher.Flush();
  return {head.database_id, revision, stamp.at(0)[0], head.oldest, stamp[0][0]};
}

void Transaction::RewriteCountry(const Network& name, const Country& country) {
  Run("DELETE FROM enlist.policies WHERE enlist.country_of(network) = $1", name.ToString());
  Run(kReplaceMarks, name.ToString(), ToDocument(country.marks()));
  Batcher batcher([&](const std::string& batch) { Run(kInsertPolicies, batch); });
  for (const auto& [network, member] : country.members()) {
    batcher.Add(network, nullptr, &member->policy);
  }
  batcher.Flush();
}

std::optional<Request> Transaction::FindRequest(const std::string& request_id) {
  const Rows rows =
      Run("SELECT fingerprint, encode(reply, 'hex') FROM enlist.requests WHERE request_id = $1",
          request_id);
  if (rows.empty()) return std::nullopt;
  return Request{rows[0][0], *ParseHex(rows[0][1])};
}

void Transaction::SaveRequest(const std::string& request_id, const Request& request) {
  Run("INSERT INTO enlist.requests (request_id, fingerprint, reply) "
      "VALUES ($1, $2, decode($3, 'hex'))",
      request_id, request.fingerprint, Hex(request.reply));
}

void Transaction::ForEachRow(const std::string& sql, const std::vector<std::string>& parameters,
                             const std::function<void(const Row&)>& visit) {
  constexpr size_t kRowsAtOnce = 1000;
  const std::string cursor = absl::StrCat("rows_", ++cursors_);
  connection_.Run(absl::StrCat("DECLARE ", cursor, " NO SCROLL CURSOR FOR ", sql), parameters);
  for (size_t fetched = kRowsAtOnce; fetched == kRowsAtOnce;) {
    const Rows rows = Run(absl::StrCat("FETCH ", kRowsAtOnce, " FROM ", cursor));
    for (const Row& row : rows) visit(row);
    fetched = rows.size();
  }
}

Stored Transaction::ReadDocuments(const std::string& sql,
                                  const std::vector<std::string>& parameters) {
  Stored stored;
  ForEachRow(sql, parameters, [&](const Row& row) {
    const absl::StatusOr<Edit> change = FromDocument(row[0], row[1]);
    stored.invalid.erase(row[0]);
    if (change.ok()) {
      stored.policies.insert_or_assign(change->first, change->second);
    } else {
      stored.invalid.emplace(row[0], change.status().message());
      if (const auto part = ValidPartOf(row[0], row[1])) stored.valid_parts[part->network()] = part;
    }
  });
  return stored;
}

}  // namespace enlist::store
