// VerifyLists. `enlist verify` only prints its reply, so there is one verdict.

#include "common/base/status.h"
#include "server/api/convert.h"
#include "server/api/replies.h"
#include "server/rpc/admin/reads.h"
#include "server/trace/compare.h"
#include "server/trace/message.h"

namespace enlist::rpc {
namespace {

using Verified = v1::VerifyListsResponse;
constexpr int kMaxSentences = 50;

absl::StatusOr<trace::Trace> ParseCapture(const v1::Capture& capture) {
  if (std::cmp_greater(capture.groups_size(), trace::kMaxGroups + 1))
    return InvalidArgument("has too many groups");
  trace::Trace read{.form = "a capture", .unit = "frame", .others = capture.others()};
  for (const v1::Capture::Group& group : capture.groups()) {
    trace::Sighting seen = trace::ReadMessage(group.message()).seen;
    if (!group.unread().empty()) seen.unread = group.unread();
    if ((seen.what.empty() && seen.unread.empty()) || group.count() == 0)
      return InvalidArgument("a group needs a count, and an accept or why it is unread");
    read.groups.push_back({seen, {group.frames().begin(), group.frames().end()}, group.count()});
  }
  return read;
}

// What a network sent from `revision` on, and the revision that ended that.
struct PastLists {
  nas::Lists lists;
  int64_t revision;
  v1::Revision ended_by = {};
};

// Newest first. It undoes only the network's newest changes, however long the history is.
std::vector<PastLists> ReadPast(const Network& network, const State& now,
                                store::Transaction& transaction) {
  constexpr int kMaxChanges = 200;
  const Country& country = now.catalog.CountryOf(network);
  Edits policies;
  for (const Network& owner : {network, network.country()}) {
    if (const Policy* policy = country.Find(owner)) policies[owner] = *policy;
  }
  Mark mark = country.MarkOf(network);
  nas::Lists newer = country.SentBy(network);
  std::vector<PastLists> past;
  for (const store::Revision& revision :
       transaction.ListRevisions(now.head.revision, kMaxChanges, network, "")) {
    if (revision.revision <= now.head.oldest) break;  // Changes may be missing from here on.
    if (!past.empty()) past.back().revision = revision.revision;
    for (const auto& change : revision.changes) policies[change.network] = change.before;
    if (revision.marks.contains(AreaOf(network)))
      mark = transaction.MarksBackTo(revision.revision - 1)[AreaOf(network)];
    nas::Lists lists =
        Resolve(network, PointerTo(policies[network.country()]), PointerTo(policies[network]));
    AddPlaceholders(mark, lists);
    if (std::exchange(newer, lists) == lists) continue;
    past.push_back({std::move(lists), revision.revision - 1, enlist::ToProto(revision)});
  }
  // A node that sends nothing is not one that has missed a change.
  std::erase_if(past, [](const PastLists& then) { return then.lists == nas::Lists(); });
  return past;
}

class Judge {
 public:
  Judge(const Network& network, bool partial, const State& now, store::Transaction& transaction)
      : network_(network), partial_(partial), now_(now), transaction_(transaction) {}

  Verified Run(const trace::Trace& read) && {
    constexpr size_t kMaxNamed = 10;
    const bool has_own_rows = std::ranges::any_of(read.groups, [&](const trace::Group& group) {
      return group.seen.source == trace::Source::kTable && group.seen.senders.contains(network_);
    });
    const auto is_ours = [&](const Network& sender) { return IsOurs(sender, has_own_rows); };
    std::set<std::string> other_networks;
    for (const trace::Group& group : read.groups) {
      const std::set<Network>& senders = group.seen.senders;
      if (senders.empty() || std::ranges::any_of(senders, is_ours)) {
        AddResult(group).set_where(read.Where(group));
        continue;
      }
      reply_.set_set_aside(reply_.set_aside() + group.count);
      for (const Network& sender : senders) {
        if (other_networks.size() < kMaxNamed) other_networks.insert(sender.ToString());
      }
    }
    const auto any_is = [&](Verified::Verdict verdict) {
      return std::ranges::count(reply_.results(), verdict, &Verified::Result::verdict) > 0;
    };
    reply_.set_verdict(VerdictOf(any_is(Verified::DIFFERENT),
                                 any_is(Verified::UNKNOWN) || reply_.results().empty()));
    reply_.set_revision(now_.head.revision);
    reply_.set_read_as(read.form);
    reply_.set_not_accepts(read.others);
    reply_.mutable_other_networks()->Add(other_networks.begin(), other_networks.end());
    AddNotes(read);
    return std::move(reply_);
  }

 private:
  static Verified::Verdict VerdictOf(bool differs, bool is_open) {
    return differs ? Verified::DIFFERENT : is_open ? Verified::UNKNOWN : Verified::SAME;
  }

  // A table that has the network's own rows says no more of it in its country's.
  bool IsOurs(const Network& sender, bool has_own_rows) const {
    if (sender == network_ || sender.country() != network_.country()) return sender == network_;
    // A PLMN speaks for its country, unless its own policy changes what it sends.
    if (network_.is_country()) return country_.SentBy(sender) == sent_;
    // No accept has an SNPN's NID.
    return !has_own_rows &&
           (sender.is_country() || sender == Network::TryParse(network_.mcc(), network_.mnc()));
  }

  Verified::Result& AddResult(const trace::Group& group) {
    const trace::Sighting& seen = group.seen;
    Verified::Result& result = *reply_.add_results();
    result.set_count(group.count);
    if (!seen.unread.empty()) {
      reply_.set_not_read(reply_.not_read() + group.count);
      result.set_verdict(Verified::UNKNOWN);
      result.add_unknown(seen.unread);
      return result;
    }
    reply_.set_compared(reply_.compared() + group.count);
    auto [changes, unknown, notes] = trace::Compare(seen, sent_, partial_);
    notes_.merge(notes);
    for (const Change& change : changes) {
      if (result.details_size() == kMaxSentences) break;
      result.add_differences(Describe(change));
      *result.add_details() = enlist::ToProto(network_, change);
    }
    for (const std::string& rule : seen.decoded.broken_rules) {
      if (result.violations_size() < kMaxSentences) result.add_violations(rule);
    }
    result.mutable_unknown()->Add(unknown.begin(), unknown.end());
    result.set_verdict(VerdictOf(!changes.empty() || !result.violations().empty(),
                                 !has_policy_ || (!unknown.empty() && !partial_)));
    if (!changes.empty()) FindEarlier(seen, result);
    return result;
  }

  void FindEarlier(const trace::Sighting& seen, Verified::Result& result) {
    constexpr int kMaxSearches = 20;
    if (++searches_ > kMaxSearches) return;
    if (searches_ == 1) past_ = ReadPast(network_, now_, transaction_);
    const auto found = std::ranges::find_if(past_, [&](const PastLists& then) {
      return trace::Compare(seen, then.lists, partial_).changes.empty();
    });
    if (found == past_.end()) return;
    result.set_earlier_revision(found->revision);
    *result.mutable_ended_by() = found->ended_by;
  }

  void AddNotes(const trace::Trace& read) {
    for (const std::string& note : read.notes) {
      if (reply_.notes_size() < kMaxSentences) reply_.add_notes(note);
    }
    reply_.mutable_notes()->Add(notes_.begin(), notes_.end());
    const nas::Lists real = country_.ListsOf(network_);
    if (real.basic != sent_.basic)
      reply_.add_notes(sent_.basic[0].digits + " in the basic list is a placeholder");
    if (real.extended != sent_.extended)
      reply_.add_notes(sent_.extended[0].digits + " in the extended list is a placeholder");
    if (!has_policy_) reply_.add_notes(network_.ToString() + " has no policy; check its name");
    if (reply_.results().empty())
      reply_.add_notes("the input has no accept and no list of " + network_.ToString());
  }

  const Network network_;
  const bool partial_;
  const State& now_;
  store::Transaction& transaction_;
  const Country& country_ = now_.catalog.CountryOf(network_);
  const nas::Lists sent_ = country_.SentBy(network_);
  const bool has_policy_ = sent_ != nas::Lists() || country_.Find(network_) != nullptr ||
                           country_.Find(network_.country()) != nullptr;
  Verified reply_;
  std::set<std::string> notes_;
  std::vector<PastLists> past_;
  int searches_ = 0;
};

}  // namespace

absl::StatusOr<Verified> VerifyLists(const v1::VerifyListsRequest& request, Replica& replica) {
  ASSIGN_OR_RETURN(const Network network, feed::ParseNetwork(request.network()));
  ASSIGN_OR_RETURN(const trace::Trace read,
                   request.has_capture()
                       ? InField("capture", ParseCapture(request.capture()))
                       : InField("text", trace::ReadText(request.text(), request.form())));
  Verified reply;
  // Never from memory: a node that is as stale as this replica would pass.
  RETURN_IF_ERROR(replica.Read([&](const State& now, store::Transaction& transaction) {
    reply = Judge(network, request.partial(), now, transaction).Run(read);
    return absl::OkStatus();
  }));
  return reply;
}

}  // namespace enlist::rpc
