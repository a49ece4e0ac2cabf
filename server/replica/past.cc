#include "server/replica/past.h"

#include "absl/strings/str_cat.h"
#include "common/base/status.h"
#include "common/base/text.h"
#include "server/review/undo.h"

namespace enlist {
namespace {

Marks MarksBackTo(int64_t revision, const std::set<Network>& countries,
                  store::Transaction& transaction) {
  Marks marks = transaction.MarksBackTo(revision);
  std::erase_if(marks, [&](const auto& each) { return !IsIn(countries, each.first); });
  return marks;
}

absl::Status CheckRevision(int64_t revision, int64_t lowest, const State& now) {
  if (revision >= lowest && revision <= now.head.revision) return absl::OkStatus();
  const bool trimmed = now.head.oldest > 0 && revision >= 0 && revision < lowest;
  return Refuse(
      revision < 0 ? absl::StatusCode::kInvalidArgument : absl::StatusCode::kFailedPrecondition,
      {"revision",
       absl::StrCat(
           revision,
           trimmed ? " cannot be rebuilt, because history has been deleted" : " does not exist",
           lowest > now.head.revision
               ? ""
               : absl::StrCat("; write one from ", lowest, " to ", now.head.revision))});
}

// If a policy's history was deleted, it is left out.
absl::StatusOr<Edits> PoliciesAt(int64_t revision, const std::set<Network>& networks,
                                 const State& now, store::Transaction& transaction) {
  store::Stored past = transaction.PoliciesAt(revision, now.head.oldest, networks);
  if (past.invalid.empty()) return std::move(past.policies);
  const auto& [network, reason] = *past.invalid.begin();
  return absl::DataLossError(absl::StrCat("the history of ", network, " is damaged: ", reason));
}

absl::StatusOr<Edits> EditsBackTo(int64_t revision, const std::set<Network>& countries,
                                  const State& now, store::Transaction& transaction) {
  RETURN_IF_ERROR(CheckRevision(revision, now.head.oldest, now));
  std::set<Network> networks = transaction.NetworksChangedAfter(revision, now.head, countries);
  for (const auto& [network, written] : now.differing) {
    if (IsIn(countries, network)) networks.insert(network);
  }
  return PoliciesAt(revision, networks, now, transaction);
}

absl::StatusOr<Catalog> Rebuilt(const Catalog& base, const Marks& marks, const Edits& edits) {
  Country::Overflows overflows;
  Catalog then = base.Marked(marks).With(edits, overflows);
  if (overflows.empty()) return then;
  return absl::DataLossError("the rows were edited in SQL, and that revision cannot be rebuilt");
}

Reverts ReadReverts(Reverts::Kind kind, int64_t revision, std::vector<int64_t> taken_back,
                    const std::set<Network>& countries, store::Transaction& transaction) {
  constexpr ptrdiff_t kMaxListed = 100;
  const auto first_listed = taken_back.end() - std::min(std::ssize(taken_back), kMaxListed);
  std::vector<PastWrite> listed = transaction.ReadWrites({first_listed, taken_back.end()});
  return {kind, revision, std::move(taken_back), std::move(listed),
          transaction.NewestWriteIn(countries)};
}

}  // namespace

absl::StatusOr<Catalog> NetworksAt(int64_t revision, std::set<Network> networks, const State& now,
                                   store::Transaction& transaction) {
  RETURN_IF_ERROR(CheckRevision(revision, now.head.oldest, now));
  std::set<Network> countries = CountriesOf(networks);
  Marks marks = MarksBackTo(revision, countries, transaction);
  for (const Network& name : countries) marks.merge(Marks(now.catalog.CountryOf(name).marks()));

  networks.merge(countries);
  ASSIGN_OR_RETURN(Edits policies, PoliciesAt(revision, networks, now, transaction));
  for (const Network& network : networks) {
    if (const Policy* today = now.catalog.Find(network)) policies.emplace(network, *today);
  }
  return Rebuilt({}, marks, policies);
}

absl::StatusOr<Catalog> CountriesAt(int64_t revision, const std::set<Network>& countries,
                                    const State& now, store::Transaction& transaction) {
  ASSIGN_OR_RETURN(const Edits edits, EditsBackTo(revision, countries, now, transaction));
  return Rebuilt(now.catalog, MarksBackTo(revision, countries, transaction), edits);
}

absl::StatusOr<Proposal> ProposeRollback(int64_t revision, const std::set<Network>& countries,
                                         const State& now, store::Transaction& transaction) {
  ASSIGN_OR_RETURN(Edits edits, EditsBackTo(revision, countries, now, transaction));
  std::vector<int64_t> later = transaction.RevisionsAfter(revision - 1, countries);
  const bool misses_revision = std::erase(later, revision) == 0;
  Reverts reverts =
      ReadReverts(Reverts::Kind::kRollback, revision, std::move(later), countries, transaction);
  reverts.only_in = countries;
  reverts.misses_revision = misses_revision;
  return Proposal{.edits = std::move(edits), .reverts = std::move(reverts)};
}

absl::StatusOr<Proposal> ProposeUndo(int64_t revision, const std::set<Network>& countries,
                                     const State& now, store::Transaction& transaction) {
  RETURN_IF_ERROR(CheckRevision(revision, now.head.oldest + 1, now));
  ASSIGN_OR_RETURN(std::vector<PolicyChange> changes, transaction.ReadChanges(revision));
  std::set<Network> changed;
  for (const PolicyChange& change : changes) changed.insert(change.network.country());
  std::erase_if(changes,
                [&](const PolicyChange& change) { return !IsIn(countries, change.network); });
  if (changes.empty()) {
    return Refuse(
        absl::StatusCode::kFailedPrecondition,
        {"revision",
         changed.empty()
             ? absl::StrCat(revision, " changed only placeholders, which cannot be undone")
             : absl::StrCat(revision, " changed nothing in ", ToCommaList(countries),
                            "; it changed ", Quote(ToCommaList(changed)))});
  }
  ASSIGN_OR_RETURN(Edits edits,
                   EditsToUndo(revision, changes, now.catalog, transaction.ReadHistory()));
  Reverts reverts =
      ReadReverts(Reverts::Kind::kUndo, revision, {revision}, CountriesOf(edits), transaction);
  reverts.only_in = countries;
  // With nothing to undo, it must not record an edit in SQL that has replaced another's write.
  for (const auto& [network, before, after] : changes) {
    const auto written = now.differing.find(network);
    if (written != now.differing.end() && written->second != after &&
        now.catalog.Has(network, edits.at(network)))
      edits.erase(network);
  }
  return Proposal{.edits = std::move(edits), .reverts = std::move(reverts)};
}

}  // namespace enlist
