#include "server/review/findings.h"

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/strip.h"
#include "common/base/status.h"

namespace enlist {
namespace {

constexpr int kMaxListed = 3;
constexpr int kMaxRecorded = 100;

constexpr absl::string_view kCodeNames[] = {"NUMBER_IN_BOTH_LISTS_ON_HANDSET",
                                            "LIST_STAYS_ON_HANDSETS",
                                            "URN_DEPENDS_ON_HANDSET",
                                            "UNREGISTERED_SUB_SERVICE",
                                            "SNPN_LOSES_CATEGORIES",
                                            "UNKNOWN_COUNTRY",
                                            "UNUSUAL_MNC_LENGTH",
                                            "UNKNOWN_NUMBER",
                                            "NARROW_SERVICE",
                                            "SERVICE_CHANGES",
                                            "WRONG_COUNTRY_SPECIFIC_URN",
                                            "NUMBER_WITHDRAWN",
                                            "MANY_POLICIES_DELETED",
                                            "EXCLUDES_NOTHING",
                                            "EXCLUDED_NUMBER_STAYS"};

// Replicas of release 0.1.0 share the history. They write bare messages, and take every line for a
// number in both lists. So that code has no prefix, and any other is named in its line.
std::string RecordLine(FindingCode code, absl::string_view message) {
  if (code == FindingCode::kNumberInBothListsOnHandset) return std::string(message);
  return absl::StrCat(NameOf(code), ": ", message);
}

bool IsRecorded(FindingCode code, const Review& review) {
  return review.accepted.contains(code) && Review{.strict = true}.Refuses(code);
}

}  // namespace

absl::string_view NameOf(FindingCode code) { return kCodeNames[static_cast<int>(code) - 1]; }

bool IsDoubt(FindingCode code) {
  return code == FindingCode::kUnregisteredSubService || code >= FindingCode::kUnknownCountry;
}

bool Review::Refuses(FindingCode code) const {
  return !accepted.contains(code) &&
         (code == FindingCode::kNumberInBothListsOnHandset || (strict && IsDoubt(code)));
}

void Findings::Add(FindingCode code, const Network& network, absl::string_view digits,
                   absl::FunctionRef<std::string()> message) {
  const int count = ++counts_[code];
  if (count <= kMaxRecorded && IsRecorded(code, review_)) {
    recorded_.push_back(RecordLine(code, message()));
  }
  if (count <= kMaxListed || review_.survey) {
    listed_.push_back({code, network, std::string(digits), message()});
  } else {
    ++left_out_;
  }
}

absl::Status Findings::Verdict() const {
  std::vector<absl::string_view> codes;
  int total = 0;
  for (const auto& [code, count] : counts_) {
    if (!review_.Refuses(code)) continue;
    codes.push_back(NameOf(code));
    total += count;
  }
  // A refusal has little room, so the first of each code goes ahead of any second.
  std::vector<const Finding*> refusing, repeats;
  std::set<FindingCode> seen;
  for (const Finding& finding : listed_) {
    if (!review_.Refuses(finding.code)) continue;
    (seen.insert(finding.code).second ? refusing : repeats).push_back(&finding);
  }
  refusing.insert(refusing.end(), repeats.begin(), repeats.end());

  Violations violations;
  for (const Finding* finding : refusing) {
    const std::string subject = finding->network.ToString();
    const std::string code(NameOf(finding->code));
    std::string text =
        absl::StrCat(code, ": ", absl::StripPrefix(finding->message, subject + ": "));
    if (finding == refusing.front()) {
      absl::StrAppend(&text, text.ends_with('?') ? "" : ".",
                      " If the write is as you mean it, put ", absl::StrJoin(codes, ", "),
                      " in accept_findings",
                      total > 1 ? absl::StrCat(", which accepts ", total, " findings") : "");
    }
    violations.Add({subject, text, code});
  }
  return violations.ToStatus(absl::StatusCode::kFailedPrecondition);
}

std::vector<std::string> Findings::Record() const {
  std::vector<std::string> lines = recorded_;
  for (const auto& [code, count] : counts_) {
    if (count <= kMaxRecorded || !IsRecorded(code, review_)) continue;
    lines.push_back(RecordLine(code, absl::StrCat("and ", count - kMaxRecorded, " more")));
  }
  return lines;
}

std::pair<FindingCode, absl::string_view> ParseRecord(absl::string_view line) {
  for (size_t i = 0; i < std::size(kCodeNames); ++i) {
    if (absl::ConsumePrefix(&line, absl::StrCat(kCodeNames[i], ": "))) {
      return {static_cast<FindingCode>(i + 1), line};
    }
  }
  return {FindingCode::kNumberInBothListsOnHandset, line};
}

}  // namespace enlist
