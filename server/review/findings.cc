#include "server/review/findings.h"

#include "absl/strings/str_cat.h"
#include "common/base/status.h"

namespace enlist {
namespace {

constexpr int kMaxListed = 3;           // Of one code.
constexpr int kMaxRecorded = 100;       // The same.
constexpr int kMaxRecordedById = 1000;  // The same, of those that were accepted one by one.
constexpr size_t kMaxIdOctets = 900;    // Half of the room in a refusal.

std::string Sentence(const Finding& finding) {
  return absl::StrCat(finding.problem, "; ", finding.advice);
}

}  // namespace

std::string Finding::Message() const {
  return (id.network ? id.network->ToString() + ": " : "") + Sentence(*this);
}

void Findings::Add(FindingId id, absl::FunctionRef<Objection()> words, const Accepted& accepted,
                   const std::optional<Restoring>& restoring) {
  const Severity severity = SeverityOf(id.code);
  const bool is_restored = restoring && severity == Severity::kDoubtOfContent;
  const bool is_waived = is_restored && restoring->waives;
  const bool by_id = accepted.HasId(id);
  const bool refuses =
      severity != Severity::kNote && !is_waived && !by_id && !accepted.HasCode(id.code);

  Counts& counts = counts_[id.code];
  ++counts.all;
  if (refuses && ids_to_accept_.size() < kMaxIdOctets) {
    absl::StrAppend(&ids_to_accept_, ids_to_accept_.empty() ? "\"" : ", \"", id.ToString(), "\"");
  } else if (refuses) {
    ++ids_left_out_;
  }
  const bool is_listed = (refuses ? ++counts.refusing : counts.all) <= kMaxListed ||
                         (listing_ == Listing::kAll && octets_ <= kMaxPlanOctets);
  bool is_recorded = severity != Severity::kNote && !refuses;
  if (is_recorded) {
    is_recorded = counts.recorded < (by_id ? kMaxRecordedById : kMaxRecorded);
    ++(is_recorded ? counts.recorded : counts.unrecorded);
  }
  if (!is_listed) ++left_out_;
  if (!is_listed && !is_recorded) return;

  auto [problem, advice] = words();
  if (is_restored) advice = restoring->advice;
  Finding finding{std::move(id), std::move(problem), std::move(advice), refuses};
  if (is_recorded) recorded_.push_back({finding.id.code, finding.id, finding.Message()});
  if (!is_listed) return;
  octets_ += 2 * (finding.problem.size() + finding.advice.size());  // Whole and in parts.
  listed_.push_back(std::move(finding));
}

absl::Status Findings::Verdict() const {
  // A refusal has little room, so the first of each code goes ahead of any second.
  std::vector<const Finding*> refusing, repeats;
  std::set<FindingCode> seen;
  for (const Finding& finding : listed_) {
    if (!finding.refuses) continue;
    (seen.insert(finding.id.code).second ? refusing : repeats).push_back(&finding);
  }
  refusing.insert(refusing.end(), repeats.begin(), repeats.end());

  Violations violations;
  for (const Finding* finding : refusing) {
    const std::string& code = FindingCode_Name(finding->id.code);
    std::string text = absl::StrCat(code, ": ", Sentence(*finding));
    if (finding == refusing.front()) {
      absl::StrAppend(&text, "\nIf the write is as you mean it, add \"accept\": [", ids_to_accept_,
                      "]");
      if (ids_left_out_ > 0)
        absl::StrAppend(&text, " and ", ids_left_out_, " more, which PlanChange lists");
    }
    violations.Add({finding->id.network ? finding->id.network->ToString() : "store", text, code});
  }
  return violations.ToStatus(absl::StatusCode::kFailedPrecondition);
}

std::vector<AcceptedDoubt> Findings::AcceptedDoubts() const {
  std::vector<AcceptedDoubt> doubts = recorded_;
  for (const auto& [code, counts] : counts_) {
    if (counts.unrecorded > 0)
      doubts.push_back({code, {}, absl::StrCat("and ", counts.unrecorded, " more")});
  }
  return doubts;
}

}  // namespace enlist
