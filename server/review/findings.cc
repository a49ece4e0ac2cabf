#include "server/review/findings.h"

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "common/base/status.h"
#include "common/base/text.h"
#include "server/policy/policy.h"

namespace enlist {
namespace {

constexpr int kMaxListed = 3;
constexpr int kMaxRecorded = 100;       // Of one code.
constexpr int kMaxRecordedById = 1000;  // The same, of those that were accepted one by one.
constexpr size_t kMaxIdsInARefusal = 50;

// What a finding's id names after its code.
enum Parts : uint8_t { kOfNetwork = 1, kOfNumber = 2, kOfService = 3 };

// In the order of the codes.
constexpr std::pair<absl::string_view, Parts> kCodes[] = {
    {"NUMBER_IN_BOTH_LISTS_ON_HANDSET", kOfNumber},
    {"LIST_STAYS_ON_HANDSETS", kOfNetwork},
    {"URN_DEPENDS_ON_HANDSET", kOfService},
    {"UNREGISTERED_SUB_SERVICE", kOfService},
    {"SNPN_LOSES_CATEGORIES", kOfNumber},
    {"UNKNOWN_COUNTRY", kOfNetwork},
    {"UNUSUAL_MNC_LENGTH", kOfNetwork},
    {"UNKNOWN_NUMBER", kOfNumber},
    {"NARROW_SERVICE", kOfService},
    {"SERVICE_CHANGES", kOfService},
    {"WRONG_COUNTRY_SPECIFIC_URN", kOfService},
    {"NUMBER_WITHDRAWN", kOfNumber},
    {"MANY_POLICIES_DELETED", kOfNetwork},
    {"EXCLUDES_NOTHING", kOfNumber},
    {"EXCLUDED_NUMBER_STAYS", kOfNumber}};

Parts PartsOf(FindingCode code) { return kCodes[static_cast<int>(code) - 1].second; }

std::optional<FindingCode> CodeNamed(absl::string_view name) {
  const auto* found = std::ranges::find(kCodes, name, [](const auto& code) { return code.first; });
  if (found == std::end(kCodes)) return std::nullopt;
  return static_cast<FindingCode>(found - kCodes + 1);
}

constexpr absl::string_view kBeforeId = " [accepted as ";

// Replicas of release 0.1.0 share the history. They write bare messages, and take every line for a
// number in both lists. So that code has no prefix, and any other is named in its line.
std::string RecordLine(FindingCode code, absl::string_view message) {
  if (code == FindingCode::kNumberInBothListsOnHandset) return std::string(message);
  return absl::StrCat(NameOf(code), ": ", message);
}

bool CanRefuse(FindingCode code) { return Review{.strict = true}.Refuses(code, ""); }

// A doubt's advice, after its semicolon, is to keep what is there. In a rollback that is the
// mistake.
std::string Reworded(std::string message, FindingCode code, const Review& review) {
  if (!review.restores || !IsDoubt(code) || code == FindingCode::kManyPoliciesDeleted)
    return message;
  return absl::StrCat(message.substr(0, message.find("; ")), "; this restores revision ",
                      *review.restores);
}

}  // namespace

absl::string_view NameOf(FindingCode code) { return kCodes[static_cast<int>(code) - 1].first; }

bool IsDoubt(FindingCode code) {
  return code == FindingCode::kUnregisteredSubService || code >= FindingCode::kUnknownCountry;
}

std::string FindingId(FindingCode code, const Network& network, absl::string_view digits,
                      const Service& service) {
  std::string id = absl::StrCat(NameOf(code), "/", network.ToString());
  if (PartsOf(code) >= kOfNumber) absl::StrAppend(&id, "/", digits);
  if (PartsOf(code) >= kOfService)
    absl::StrAppend(&id, "/", service.empty() ? "sos" : absl::StrJoin(service, "+"));
  return id;
}

absl::StatusOr<std::string> ParseFindingId(absl::string_view typed) {
  const auto wrong = [&](const auto&... words) {
    return absl::InvalidArgumentError(
        absl::StrCat(Quote(typed), " is not a finding's id; ", words...));
  };
  const std::vector<std::string> parts =
      absl::StrSplit(FoldTyped(typed), absl::MaxSplits('/', kOfService + 1));
  const std::optional<FindingCode> code = CodeNamed(absl::AsciiStrToUpper(parts[0]));
  if (!code) return wrong("it starts with a code, as in UNKNOWN_NUMBER/208/119");
  const auto form = [&] {
    return wrong("write ", NameOf(*code), "/NETWORK", PartsOf(*code) >= kOfNumber ? "/DIGITS" : "",
                 PartsOf(*code) >= kOfService ? "/SERVICE" : "", ", as the finding has it");
  };
  if (parts.size() != 1U + PartsOf(*code)) return form();
  const absl::StatusOr<Network> network = Network::Parse(parts[1]);
  const absl::StatusOr<std::string> digits = ParseDigits(parts.size() > kOfNumber ? parts[2] : "0");
  const Service service =
      absl::StrSplit(parts.size() > kOfService ? absl::AsciiStrToLower(parts[3]) : "sos", '+');
  const auto is_service = [](const std::string& name) {
    return !name.empty() && nas::IsSubServices(name);
  };
  if (!network.ok() || !digits.ok() || !std::ranges::all_of(service, is_service)) return form();
  return FindingId(*code, *network, *digits, service);
}

std::string AcceptField(const std::vector<std::string>& ids) {
  constexpr size_t kMaxOctets = 500;  // A refusal has little room.
  std::string listed;
  size_t count = 0;
  while (count < ids.size() && listed.size() < kMaxOctets) {
    absl::StrAppend(&listed, listed.empty() ? "\"" : ", \"", ids[count++], "\"");
  }
  return absl::StrCat("\"accept\": [", listed, "]",
                      count < ids.size() ? " and the rest, which PlanChange lists" : "");
}

bool Review::Refuses(FindingCode code, const std::string& id) const {
  return (code == FindingCode::kNumberInBothListsOnHandset || (strict && IsDoubt(code))) &&
         !accepted.contains(code) && !accepted_ids.contains(id);
}

void Findings::Add(FindingCode code, const Network& network, absl::string_view digits,
                   absl::FunctionRef<std::string()> message, const Service& service) {
  const std::string id = FindingId(code, network, digits, service);
  const auto words = [&] { return Reworded(message(), code, review_); };
  Counts& counts = counts_[code];
  const bool by_id = review_.accepted_ids.contains(id);
  if ((by_id || review_.accepted.contains(code)) && CanRefuse(code)) {
    const bool fits = counts.recorded < (by_id ? kMaxRecordedById : kMaxRecorded);
    ++(fits ? counts.recorded : counts.unrecorded);
    if (fits) recorded_.push_back(RecordLine(code, absl::StrCat(words(), kBeforeId, id, "]")));
  }
  const bool refuses = review_.Refuses(code, id);
  if (refuses && refusing_ids_.size() < kMaxIdsInARefusal) refusing_ids_.push_back(id);
  ++counts.all;
  const bool has_room = review_.survey && (!review_.whole || octets_ <= kMaxPlanOctets);
  if ((refuses ? ++counts.refusing : counts.all) <= kMaxListed || has_room) {
    listed_.push_back({code, network, std::string(digits), words(), id, refuses});
    octets_ += listed_.back().message.size() + id.size();
  } else {
    ++left_out_;
  }
}

absl::Status Findings::Verdict() const {
  std::vector<absl::string_view> codes;
  int total = 0;
  for (const auto& [code, counts] : counts_) {
    if (counts.refusing > 0) codes.push_back(NameOf(code));
    total += counts.refusing;
  }
  // A refusal has little room, so the first of each code goes ahead of any second.
  std::vector<const Finding*> refusing, repeats;
  std::set<FindingCode> seen;
  for (const Finding& finding : listed_) {
    if (!finding.refuses) continue;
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
                      total > 1 ? absl::StrCat(", which accepts ", total, " findings") : "",
                      ". Better, name each: ", AcceptField(refusing_ids_));
    }
    violations.Add({subject, text, code});
  }
  return violations.ToStatus(absl::StatusCode::kFailedPrecondition);
}

std::vector<std::string> Findings::Record() const {
  std::vector<std::string> lines = recorded_;
  for (const auto& [code, counts] : counts_) {
    if (counts.unrecorded == 0) continue;
    lines.push_back(RecordLine(code, absl::StrCat("and ", counts.unrecorded, " more")));
  }
  return lines;
}

Recorded ParseRecord(absl::string_view line) {
  const absl::string_view first_word = line.substr(0, line.find(": "));
  const std::optional<FindingCode> code = CodeNamed(first_word);
  if (code) absl::ConsumePrefix(&line, absl::StrCat(first_word, ": "));
  const std::pair<std::string, absl::string_view> parts =
      absl::StrSplit(line, absl::MaxSplits(kBeforeId, 1));
  return {code.value_or(FindingCode::kNumberInBothListsOnHandset), parts.first,
          std::string(absl::StripSuffix(parts.second, "]"))};
}

}  // namespace enlist
