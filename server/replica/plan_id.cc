#include "server/replica/plan_id.h"

#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "common/base/status.h"
#include "common/base/text.h"
#include "common/feed/sha256.h"
#include "server/store/document.h"

namespace enlist {
namespace {

constexpr size_t kDigestDigits = 16;

struct PlanName {
  int64_t revision = -1;
  std::string digest;
};

PlanName SplitPlanId(const std::string& id) {
  const std::pair<std::string, std::string> parts = absl::StrSplit(id, absl::MaxSplits('-', 1));
  PlanName name{.digest = parts.second};
  if (!absl::SimpleAtoi(parts.first, &name.revision)) name.revision = -1;
  return name;
}

}  // namespace

std::string PlanId(const State& state, const Plan& plan, const std::set<Network>& affected,
                   store::Transaction& transaction) {
  feed::Sha256 digest;
  digest.Add(state.head.database_id).Add(transaction.LastStamps(affected));
  for (const Network& name : affected) {
    const Country& country = state.catalog.CountryOf(name);
    digest.Add(name.ToString()).Add(store::ToDocument(country.marks()));
    for (const auto& [network, member] : country.members())
      digest.Add(network.ToString()).Add(store::ToDocument(&member->policy));
  }
  digest.Add(" becomes ").Add(store::ToDocument(plan.MarkEdits()));
  for (const auto& [network, policy] : plan.proposal.edits)
    digest.Add(network.ToString()).Add(store::ToDocument(PointerTo(policy)));
  return absl::StrCat(state.head.revision, "-", digest.Finish().substr(0, kDigestDigits));
}

absl::StatusOr<std::string> ParsePlanId(absl::string_view typed) {
  std::string id = absl::AsciiStrToLower(FoldTyped(typed));
  const auto [revision, digest] = SplitPlanId(id);
  if (revision >= 0 && digest.size() == kDigestDigits &&
      std::ranges::all_of(digest, absl::ascii_isxdigit))
    return id;
  return InvalidArgument(
      Quote(typed) + " is not a plan's id, such as 7-5f0c2a91d3b64e87; `enlist diff` prints it");
}

bool WasCarriedOut(const std::string& id, store::Transaction& transaction) {
  const PlanName plan = SplitPlanId(id);
  return transaction.HasPlanAfter(plan.revision, "-" + plan.digest);
}

absl::Status CheckSamePlan(const std::string& expected, const std::string& actual,
                           const std::set<Network>& countries, store::Transaction& transaction) {
  constexpr int kMaxNamed = 8;
  const PlanName then = SplitPlanId(expected), now = SplitPlanId(actual);
  if (then.digest == now.digest) return absl::OkStatus();
  std::vector<int64_t> revisions = transaction.RevisionsAfter(then.revision, countries);
  for (int64_t next = then.revision + 1; next <= std::min(now.revision, then.revision + kMaxNamed);
       ++next) {
    if (std::ranges::count(revisions, next) == 0) revisions.push_back(next);
  }
  revisions.resize(std::min<size_t>(revisions.size(), kMaxNamed));
  std::vector<PastWrite> between = transaction.ReadWrites(revisions);
  std::ranges::reverse(between);
  std::string why = between.empty() ? "No revision has come since, so the request differs, or the "
                                      "database was restored or edited in SQL"
                                    : "Since then came";
  for (const PastWrite& revision : between) {
    absl::StrAppend(&why, &revision == &between.front() ? " " : ", ", Describe(revision));
  }
  if (const int64_t more = now.revision - then.revision - std::ssize(between); more > 0)
    absl::StrAppend(&why, " and ", more, " more");
  return Refuse(
      absl::StatusCode::kAborted,
      {"expect_plan",
       absl::StrCat("the plan is not ", expected, " any more. ", why, ". Review the new plan"),
       "PLAN_CHANGED"});
}

}  // namespace enlist
