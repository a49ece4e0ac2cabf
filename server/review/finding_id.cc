#include "server/review/finding_id.h"

#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "common/base/status.h"
#include "common/base/text.h"

namespace enlist {
namespace {

struct CodeFacts {
  FindingCode code;
  Severity severity;
  absl::string_view form;  // What its ids have after the name. One about a setting has no number.
};

constexpr absl::string_view kOfNetwork = "NETWORK", kOfNumber = "NETWORK/DIGITS",
                            kOfService = "NETWORK/DIGITS/SERVICE";

// In the order of the codes' numbers. A retired one stays, as accept files and the history hold it.
constexpr CodeFacts kCodes[] = {
    {v1::FINDING_CODE_UNSPECIFIED, Severity::kNote, ""},
    {v1::NUMBER_IN_BOTH_LISTS_ON_HANDSET, Severity::kDoubtOfIntent, kOfNumber},
    {v1::LIST_STAYS_ON_HANDSETS, Severity::kDoubtOfIntent, kOfNetwork},
    {v1::URN_DEPENDS_ON_HANDSET, Severity::kNote, kOfService},
    {v1::UNREGISTERED_SUB_SERVICE, Severity::kDoubtOfContent, kOfService},
    {v1::SNPN_LOSES_CATEGORIES, Severity::kNote, kOfNumber},
    {v1::UNKNOWN_COUNTRY, Severity::kDoubtOfContent, kOfNetwork},
    {v1::UNUSUAL_MNC_LENGTH, Severity::kDoubtOfContent, kOfNetwork},
    {v1::UNKNOWN_NUMBER, Severity::kDoubtOfContent, kOfNumber},
    {v1::NARROW_SERVICE, Severity::kDoubtOfContent, kOfService},
    {v1::SERVICE_CHANGES, Severity::kDoubtOfContent, kOfService},
    {v1::WRONG_COUNTRY_SPECIFIC_URN, Severity::kDoubtOfContent, kOfService},
    {v1::NUMBER_WITHDRAWN, Severity::kDoubtOfContent, kOfNumber},
    {v1::MANY_POLICIES_DELETED, Severity::kDoubtOfIntent, kOfNetwork},
    {v1::EXCLUDES_NOTHING, Severity::kDoubtOfContent, kOfNumber},
    {v1::EXCLUDED_NUMBER_STAYS, Severity::kDoubtOfIntent, kOfNumber},
    {v1::WRONG_SERVICE, Severity::kDoubtOfContent, kOfService},
    {v1::MISSING_SERVICE, Severity::kDoubtOfContent, kOfService},
    {v1::OTHER_NUMBER_WITHDRAWN, Severity::kDoubtOfContent, kOfNumber},
    {v1::LEAVES_BASIC_LIST, Severity::kDoubtOfContent, kOfNumber},
    {v1::REPEATS_ROLLED_BACK, Severity::kDoubtOfContent, kOfService},
    {v1::PLMN_KEEPS_NUMBER, Severity::kNote, kOfNumber},
    {v1::NOTHING_UNDONE, Severity::kDoubtOfIntent, "REVISION"},
    {v1::SEVERAL_REVISIONS_UNDONE, Severity::kDoubtOfIntent, "REVISION/REVISION"},
    {v1::REVERSES_CHANGE, Severity::kDoubtOfIntent, "NETWORK/DIGITS/REVISION"},
    {v1::ALREADY_UNDONE, Severity::kNote, "REVISION"},
};
static_assert(std::size(kCodes) == v1::FindingCode_ARRAYSIZE &&
              std::ranges::is_sorted(kCodes, {}, &CodeFacts::code));

// The retired code that is now part of this one, or else the code itself.
FindingCode FormerCode(FindingCode code) {
  return code == v1::NUMBER_WITHDRAWN ? v1::OTHER_NUMBER_WITHDRAWN : code;
}

bool ReadPart(absl::string_view kind, const std::string& typed, FindingId& id) {
  if (kind == "NETWORK") {
    if (const absl::StatusOr<Network> network = Network::Parse(typed); network.ok())
      id.network = *network;
    return id.network.has_value();
  }
  if (kind == "DIGITS") return !(id.digits = ParseDigits(typed).value_or("")).empty();
  if (kind == "REVISION")
    return absl::SimpleAtoi(typed, &id.revisions.emplace_back()) && id.revisions.back() >= 0;
  id.service = absl::AsciiStrToLower(typed);
  return std::ranges::all_of(Service(absl::StrSplit(id.service, '+')), [](const std::string& name) {
    return !name.empty() && nas::IsSubServices(name);
  });
}

}  // namespace

FindingCode CodeNamed(const std::string& name) {
  FindingCode code{};
  return v1::FindingCode_Parse(name, &code) ? code : v1::FINDING_CODE_UNSPECIFIED;
}

Severity SeverityOf(FindingCode code) { return kCodes[code].severity; }

FindingId FindingId::OfNumber(FindingCode code, const Network& network, const std::string& digits,
                              const Service& service) {
  FindingId id{code, network, digits};
  if (kCodes[code].form == kOfService && !digits.empty())
    id.service = service.empty() ? "sos" : absl::StrJoin(service, "+");
  return id;
}

absl::StatusOr<FindingId> FindingId::Parse(absl::string_view typed) {
  const auto wrong = [&](const auto&... words) {
    return InvalidArgument(Quote(typed), " is not a finding's id; ", words...);
  };
  const std::vector<std::string> parts = absl::StrSplit(FoldTyped(typed), absl::MaxSplits('/', 4));
  const FindingCode code = CodeNamed(absl::AsciiStrToUpper(parts[0]));
  if (code == v1::FINDING_CODE_UNSPECIFIED)
    return wrong("it starts with a code, as in UNKNOWN_NUMBER/208/119");
  std::vector<absl::string_view> form = absl::StrSplit(kCodes[code].form, '/');
  const bool may_be_of_setting = code == v1::REVERSES_CHANGE || code == v1::REPEATS_ROLLED_BACK;
  if (may_be_of_setting && parts.size() <= form.size())
    std::erase_if(form, [](auto kind) { return kind == "DIGITS" || kind == "SERVICE"; });
  FindingId id{code};
  bool is_right = parts.size() == form.size() + 1;
  for (size_t i = 0; is_right && i < form.size(); ++i)
    is_right = ReadPart(form[i], parts[i + 1], id);
  if (is_right) return id;
  return wrong("write ", FindingCode_Name(code), "/", kCodes[code].form, ", as the finding has it");
}

std::string FindingId::ToString() const {
  std::string text = FindingCode_Name(code);
  for (const std::string& part :
       {network ? network->ToString() : "", digits, service, absl::StrJoin(revisions, "/")}) {
    if (!part.empty()) absl::StrAppend(&text, "/", part);
  }
  return text;
}

bool Accepted::HasId(const FindingId& id) const {
  FindingId former = id;
  former.code = FormerCode(id.code);
  return ids.contains(id) || ids.contains(former);
}

bool Accepted::HasCode(FindingCode code) const {
  return codes.contains(code) || codes.contains(FormerCode(code));
}

}  // namespace enlist
