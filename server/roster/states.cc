#include "server/roster/states.h"

#include "absl/container/flat_hash_map.h"
#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"
#include "common/base/status.h"
#include "common/feed/feed.h"

namespace enlist {
namespace {

constexpr absl::Duration kLostAfter = absl::Seconds(30);
// A closed client's row outlasts any of its reports that is still on its way, and drops those that
// it has replaced.
constexpr absl::Duration kClosedKeptFor = absl::Minutes(2);

struct Entry {
  const store::ClientRow* row;
  v1::StoredReport stored = {};

  std::pair<std::string, std::string> Name() const {
    return {stored.client().name(), stored.client().identity()};
  }
};

}  // namespace

absl::StatusOr<store::ClientRow> ToRow(const v1::ReportRequest& report, const std::string& address,
                                       const std::string& identity) {
  if (report.id().size() != feed::kIdOctets)
    return Invalid("id", "must be ", feed::kIdOctets, " random octets");
  if (report.name().empty() || report.name().size() > feed::kMaxNameOctets)
    return Invalid("name", "must be 1 to ", feed::kMaxNameOctets, " octets");
  if (report.error().size() > feed::kMaxErrorOctets)
    return Invalid("error", "is over ", feed::kMaxErrorOctets, " octets long");
  v1::StoredReport stored;
  stored.set_digest(report.digest());
  v1::Client& client = *stored.mutable_client();
  if (report.has_no_policy_network()) {
    ASSIGN_OR_RETURN(const Network network, feed::ParseNetwork(report.no_policy_network()));
    client.set_no_policy_network(network.ToString());
  }
  client.set_name(report.name());
  if (report.has_revision()) client.set_revision(report.revision());
  client.set_error(report.error());
  client.set_added(report.added());
  client.set_no_policy(report.no_policy());
  client.set_failed(report.failed());
  client.set_failing(report.failing());
  client.set_address(absl::CHexEscape(address));
  client.set_identity(absl::CHexEscape(identity).substr(0, feed::kMaxNameOctets));
  return store::ClientRow{report.id(), report.sequence(), report.closed(),
                          stored.SerializeAsString()};
}

store::ClientRow ToRow(std::string id, int64_t sequence, int64_t silent_watchers) {
  v1::StoredReport stored;
  stored.set_silent_watchers(silent_watchers);
  return {.id = std::move(id), .sequence = sequence, .report = stored.SerializeAsString()};
}

bool IsTooLate(const store::ClientRow& row) { return !row.closed && row.age > kClosedKeptFor / 2; }

void ReportAges::Correct(std::vector<store::ClientRow>& rows, Clock::Time now) {
  const absl::Duration present = absl::FromChrono(now.time_since_epoch());
  const auto before = std::exchange(sent_, {});
  for (store::ClientRow& row : rows) {
    if (row.age < absl::ZeroDuration()) row.age = kLostAfter + absl::Seconds(1);
    if (const auto known = before.find({row.id, row.sequence}); known != before.end())
      row.age = std::max(row.age, present - known->second);
    sent_[{row.id, row.sequence}] = present - row.age;
  }
}

ClientList ListClients(const std::vector<store::ClientRow>& rows, int64_t revision,
                       uint64_t digest) {
  std::vector<Entry> entries;
  entries.reserve(rows.size());
  absl::flat_hash_map<std::pair<std::string, std::string>, absl::Time> last_start;
  for (const store::ClientRow& row : rows) {
    Entry& entry = entries.emplace_back(Entry{&row});
    if (!entry.stored.ParseFromString(row.report)) entry.stored.Clear();
    absl::Time& start = last_start[entry.Name()];
    start = std::max(start, row.since);
  }
  std::ranges::sort(entries, {}, [](const Entry& entry) {
    return std::tie(entry.stored.client().name(), entry.row->since);
  });

  ClientList list;
  list.reply.set_revision(revision);
  if (rows.size() >= store::kMaxClientRows) {
    list.reply.set_report_error(absl::StrCat("there are ", rows.size(),
                                             ", so a new AMF's are left out; find who sends so "
                                             "many, and run DELETE FROM enlist.clients"));
  }
  for (Entry& entry : entries) {
    const store::ClientRow& row = *entry.row;
    const bool lost = row.age > kLostAfter;
    if (row.closed || !entry.stored.has_client()) {
      if (!row.closed && !lost)
        list.reply.set_silent_watchers(list.reply.silent_watchers() +
                                       entry.stored.silent_watchers());
      if (row.age > kClosedKeptFor) list.gone.push_back({row.id, row.sequence});
      continue;
    }
    // A later start under its name is its restart, unless it reports again, as a twin would.
    const bool may_be_replaced = last_start[entry.Name()] > row.seen;
    if (lost && may_be_replaced) {
      list.gone.push_back({row.id, row.sequence});
      continue;
    }
    v1::Client& client = *list.reply.add_clients() = std::move(*entry.stored.mutable_client());
    const bool current =
        client.has_revision() && client.revision() == revision && entry.stored.digest() == digest;
    client.set_state(lost || may_be_replaced ? v1::Client::LOST
                     : current               ? v1::Client::CURRENT
                                             : v1::Client::BEHIND);
    client.mutable_last_seen()->set_seconds(absl::ToUnixSeconds(row.seen));
    list.listed.push_back({row.id, row.sequence});
  }
  return list;
}

}  // namespace enlist
