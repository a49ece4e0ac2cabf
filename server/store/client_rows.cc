#include "server/store/client_rows.h"

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/substitute.h"
#include "common/base/status.h"
#include "common/base/text.h"

namespace enlist::store {
namespace {

// Values go into the text, since parameters would cost the timeout a round trip of its own. They
// are only numbers and hex.
constexpr char kSaveClients[] = R"(
  WITH sent AS (
    SELECT decode(id, 'hex') AS id, sequence, closed, decode(report, 'hex') AS report,
      now() - age * interval '1 microsecond' AS seen
    FROM unnest($0::text[], $1::bigint[], $2::boolean[], $3::text[], $4::bigint[])
      AS sent (id, sequence, closed, report, age)),
  fitting AS (
    SELECT * FROM sent WHERE id IN (SELECT id FROM enlist.clients)
    UNION ALL
    (SELECT * FROM sent WHERE NOT EXISTS (SELECT FROM enlist.clients WHERE id = sent.id)
     LIMIT greatest(0, $5 - (SELECT count(*) FROM enlist.clients)))),
  deleted AS (
    DELETE FROM enlist.clients WHERE id IN (
      SELECT id FROM enlist.clients
      WHERE (id, sequence) IN (SELECT decode(id, 'hex'), sequence
                               FROM unnest($6::text[], $7::bigint[]) AS gone (id, sequence))
        AND id NOT IN (SELECT id FROM sent)
      FOR UPDATE SKIP LOCKED))
  INSERT INTO enlist.clients AS old (id, sequence, since, seen, written, closed, report)
  SELECT id, sequence, seen, seen, pg_current_xact_id()::xid, closed, report FROM fitting ORDER BY id
  ON CONFLICT (id) DO UPDATE
  SET (sequence, seen, written, closed, report) =
    (excluded.sequence, excluded.seen, excluded.written, excluded.closed, excluded.report)
  WHERE old.sequence < excluded.sequence)";

constexpr char kReadClients[] = R"(
  SELECT encode(id, 'hex'), sequence, closed, encode(report, 'hex'), written = xmin,
    (extract(epoch FROM since) * 1e6)::bigint, (extract(epoch FROM seen) * 1e6)::bigint,
    (extract(epoch FROM clock_timestamp()) * 1e6)::bigint
  FROM enlist.clients)";

std::string ColumnOf(const auto& rows, const auto& field) {
  const auto append = [&](std::string* out, const auto& row) {
    absl::StrAppend(out, "\"", field(row), "\"");
  };
  return absl::StrCat("'{", absl::StrJoin(rows, ",", append), "}'");
}

}  // namespace

absl::Status SaveClientRows(Database& database, const std::vector<ClientRow>& rows,
                            const std::vector<RowVersion>& gone) {
  const auto id = [](const auto& row) { return Hex(row.id); };
  const auto sequence = [](const auto& row) { return row.sequence; };
  const auto closed = [](const ClientRow& row) { return row.closed ? "t" : "f"; };
  const auto report = [](const ClientRow& row) { return Hex(row.report); };
  const auto age = [](const ClientRow& row) { return absl::ToInt64Microseconds(row.age); };
  return database
      .RunAlone(absl::Substitute(kSaveClients, ColumnOf(rows, id), ColumnOf(rows, sequence),
                                 ColumnOf(rows, closed), ColumnOf(rows, report),
                                 ColumnOf(rows, age), kMaxClientRows, ColumnOf(gone, id),
                                 ColumnOf(gone, sequence)))
      .status();
}

absl::StatusOr<std::vector<ClientRow>> ReadClientRows(Database& database) {
  ASSIGN_OR_RETURN(const Rows found, database.RunAlone(kReadClients));
  std::vector<ClientRow> rows;
  for (const Row& row : found) {
    const auto number = [&](size_t column) {
      return std::strtoll(row[column].c_str(), nullptr, 10);
    };
    const auto time = [&](size_t column) { return absl::FromUnixMicros(number(column)); };
    ClientRow& read = rows.emplace_back(ClientRow{ParseHex(row[0]).value(), number(1)});
    const bool is_restored = row[4] != "t";
    read.closed = is_restored || row[2] == "t";
    read.age = is_restored ? absl::InfiniteDuration() : time(7) - time(6);
    if (is_restored) continue;
    read.report = ParseHex(row[3]).value();
    read.since = time(5);
    read.seen = time(6);
  }
  return rows;
}

}  // namespace enlist::store
