#include "server/review/plan.h"

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "common/base/status.h"
#include "server/placeholders/marking.h"
#include "server/review/checks.h"

namespace enlist {
namespace {

constexpr int kMaxOrigins = 100;

absl::Status CheckFit(const Country::Overflows& overflows) {
  Violations violations;
  for (const auto& [network, reason] : overflows) {
    violations.Add({network.ToString(), DescribeOverflow(network, reason), "LIST_TOO_LONG"});
  }
  return violations.ToStatus(absl::StatusCode::kFailedPrecondition);
}

absl::Status CheckStoreSize(const Catalog& catalog) {
  constexpr size_t kMaxExportOctets = kMaxRequestOctets - 4096;  // Room for a reason and an id.
  size_t policies = 0;
  size_t octets = 0;
  for (const auto& [name, country] : catalog.countries()) {
    policies += country->members().size();
    octets += country->export_octets();
  }
  if (policies <= kMaxPolicies && octets <= kMaxExportOctets) return absl::OkStatus();
  return Refuse(
      absl::StatusCode::kFailedPrecondition,
      {"store",
       absl::StrFormat("would hold %d policies in %d bytes, and the limits are %d and %d, "
                       "so that an export fits one request; delete some",
                       policies, octets, kMaxPolicies, kMaxExportOctets),
       "STORE_FULL"});
}

// The findings about what networks hold and send.
void ReviewNetworks(const Catalog& before, const Catalog& after, const History& history,
                    FindingSink found) {
  const std::set<Network> networks = after.DifferencesFrom(before);
  for (const Network& network : networks) {
    NoteCategories(network, before.CountryOf(network), after.CountryOf(network), found);
    DoubtNetwork(network, before.CountryOf(network), after.CountryOf(network), history, found);
  }
  for (const Network& name : CountriesOf(networks)) {
    DoubtExclusions(before.CountryOf(name), after.CountryOf(name), found);
    NoteKeptNumbers(name, before.CountryOf(name), after.CountryOf(name), found);
  }
}

}  // namespace

std::set<Network> Plan::NetworksToShow() const {
  std::set<Network> networks = after.DifferencesFrom(before);
  networks.insert(proposal.repaired.begin(), proposal.repaired.end());
  for (const auto& [network, replaced] : proposal.recorded) networks.insert(network);
  for (const auto& [area, mark] : MarkEdits()) networks.insert(area);
  return networks;
}

NetworkChanges Plan::ChangesOf(const Network& network) const {
  const Country &was = before.CountryOf(network), &now = after.CountryOf(network);
  const Policy *old_policy = was.Find(network), *policy = now.Find(network);
  NetworkChanges changes{ChangesInAnswer(network, was, now), {}, {}};
  if (policy != nullptr) {
    changes.in_rules = ChangesInRules(RulesOf(old_policy), policy->rules());
    std::erase_if(changes.in_rules, [&](const Change& change) {
      return std::ranges::count(changes.in_answer, change) > 0;
    });
  }
  if ((old_policy == nullptr) != (policy == nullptr)) {
    changes.in_store.push_back(
        {Change::Subject::kPolicy, policy != nullptr ? Change::Kind::kAdd : Change::Kind::kRemove});
  }
  if (AreaOf(network) == network && was.MarkOf(network) != now.MarkOf(network))
    changes.in_store.push_back(ChangeOfMark(was.MarkOf(network), now.MarkOf(network)));
  if (proposal.repaired.contains(network))
    changes.in_store.push_back({Change::Subject::kDamagedRows, Change::Kind::kChange});
  if (proposal.recorded.contains(network))
    changes.in_store.push_back({Change::Subject::kEditInSql, Change::Kind::kChange});
  return changes;
}

Plan PlanWrite(const Catalog& before, Proposal wanted, const Accepted& accepted,
               const History& history, Listing listing) {
  Plan plan{before, before, std::move(wanted), Findings(listing)};
  const Proposal& proposal = plan.proposal;
  std::erase_if(plan.proposal.edits, [&](const auto& edit) {
    return before.Has(edit.first, edit.second) && !proposal.recorded.contains(edit.first);
  });
  Country::Overflows overflows;
  const Catalog edited = before.With(proposal.edits, overflows);
  plan.refusal = CheckFit(overflows);
  plan.refusal.Update(CheckStoreSize(edited));
  if (!plan.refusal.ok()) return plan;

  Marks taken_back;
  MarkWhatIsTakenBack(before, edited, taken_back);
  if (!proposal.recorded.empty())
    MarkWhatIsTakenBack(before.With(proposal.recorded, overflows), edited, taken_back);
  const Catalog marked = WithMarks(edited, taken_back, CountriesOf(proposal.edits));
  plan.after = WithoutMarks(marked, proposal.drop_placeholders);

  const auto restoring =
      proposal.reverts ? std::optional(proposal.reverts->AsRestoring()) : std::nullopt;
  const auto found = [&](FindingId id, absl::FunctionRef<Objection()> words) {
    plan.findings.Add(std::move(id), words, accepted, restoring);
  };
  if (proposal.reverts)
    ReviewRevert(*proposal.reverts, plan.stores() || !proposal.repaired.empty(), found);
  if (proposal.batch_author)
    DoubtReversals(before, proposal.edits, *proposal.batch_author, history, found);
  for (const Network& name : proposal.drop_placeholders)
    DoubtDroppedMarks(name, marked.CountryOf(name), plan.after.CountryOf(name), found);
  int origins = 0;  // A write may withdraw thousands of numbers, and each origin is a query.
  const History first_origins = [&](const std::vector<PolicyEntry>& entries, LatestVisitor visit) {
    if (++origins <= kMaxOrigins) history(entries, visit);
  };
  ReviewNetworks(before, plan.after, first_origins, found);
  DoubtDeletes(before, proposal.edits, found);
  plan.refusal = plan.findings.Verdict();
  return plan;
}

std::vector<FindingId> DoubtsOnLoading(const Catalog& catalog) {
  std::vector<FindingId> ids;
  ReviewNetworks({}, catalog, NoHistory,
                 [&](FindingId id, absl::FunctionRef<Objection()> /*words*/) {
                   if (SeverityOf(id.code) != Severity::kNote) ids.push_back(std::move(id));
                 });
  return ids;
}

std::string DescribeOverflow(const Network& network, absl::string_view reason) {
  return absl::StrCat("with what it inherits from ", network.country().ToString(), ", ", reason,
                      "; move or remove an entry, or add an inherited one to excluded_numbers of ",
                      network.ToString());
}

}  // namespace enlist
