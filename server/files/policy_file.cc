#include "server/files/policy_file.h"

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/strip.h"
#include "common/base/status.h"
#include "server/api/batch.h"
#include "server/api/convert.h"
#include "server/files/encoding.h"
#include "server/files/json_file.h"
#include "server/files/open5gs.h"
#include "server/files/spreadsheet.h"
#include "server/review/plan.h"

namespace enlist::files {
namespace {

void ReadAnyFormat(std::string content, Draft& draft) {
  absl::StatusOr<std::string> decoded = DecodeText(std::move(content));
  if (!decoded.ok()) return draft.Error({}, decoded.status().message());
  std::string& text = *decoded;
  const absl::string_view start = absl::StripLeadingAsciiWhitespace(text);
  if (start.empty()) return draft.Error({}, "the file is empty");
  if (absl::StartsWith(start, "{")) return ReadJsonFile(std::move(text), draft);
  if (LooksLikeOpen5gs(text)) return ReadOpen5gs(text, draft);
  // A sheet's title can start with anything, so its header counts for more than the signs below.
  if (ReadSpreadsheet(text, draft)) return;
  if (absl::StartsWith(start, "[") || absl::StartsWith(start, "/"))
    return ReadJsonFile(std::move(text), draft);
  if (absl::StartsWith(start, "<"))
    return draft.Error({}, "the file is XML or HTML; save it as CSV");
  draft.Error({},
              "no line has the header network, digits, list, service, with commas, semicolons or "
              "tabs between; nor is the file JSON, or an Open5GS mme.yaml with a line \"mme:\"");
}

// Names the field as the file's author knows it: a spreadsheet has networks, and no policies[3].
void FieldError(Draft& draft, absl::string_view field, absl::string_view text) {
  const Place place = draft.PlaceOf(field);
  absl::string_view rest = field;
  const std::optional<int> position = ConsumePolicyField(rest);
  if (draft.has_field_names || !position) return draft.Error(place, field, ": ", text);
  const Network network = *feed::ParseNetwork(draft.request.policies(*position).network());
  const char* of = absl::ConsumePrefix(&rest, ".") ? " of " : "";
  draft.Error(place, rest, of, network.ToString(), ": ", text);
}

Batch Read(std::string content, Draft& draft) {
  ReadAnyFormat(std::move(content), draft);
  if (draft.stopped()) draft.request.Clear();
  return ParseBatch(draft.request, [&](absl::string_view field, const absl::Status& error) {
    const Violations inner = Violations::Of(error);
    if (inner.listed().empty()) FieldError(draft, field, error.message());
    for (const Violation& violation : inner.listed())
      FieldError(draft, absl::StrCat(field, ".", violation.subject), violation.description);
    if (inner.full()) FieldError(draft, field, "has more errors, which show once these are gone");
  });
}

}  // namespace

int PolicyFile::Count(Remark::Kind kind) const {
  return static_cast<int>(std::ranges::count(remarks, kind, &Remark::kind));
}

void PolicyFiles::Add(std::string name, std::string content) {
  if (origins_.size() > kMaxPolicies) return;  // That has its error already.
  File& file = files_.emplace_back(File{std::move(name)});
  Draft& draft = file.draft;
  file.batch = Read(std::move(content), draft);
  for (const auto& [network, position] : file.batch.positions) {
    const auto [first, is_new] = origins_.try_emplace(network, Origin{&file, position});
    if (is_new) continue;
    const File& other = *first->second.file;
    draft.Error(draft.PlaceOf(PolicyField(position)), network.ToString(), " is also in ",
                other.name, ", line ",
                other.draft.PlaceOf(PolicyField(first->second.position)).line,
                "; keep a network in one file");
  }
  for (const Policy& policy : file.batch.policies) {
    if (Origin& origin = origins_.at(policy.network()); origin.file == &file)
      origin.policy = &policy;
  }
  if (origins_.size() > kMaxPolicies)
    draft.Stop({}, "the files have over ", kMaxPolicies, " policies; remove some");
}

void PolicyFiles::CheckToDeploy() {
  for (File& file : files_) {
    Draft& draft = file.draft;
    if (draft.request.policies().empty() && !draft.has_errors())
      draft.Error({}, "the file has no policy");
    if (draft.request.validate_only())
      FieldError(draft, "validate_only", "remove it, and use `enlist diff`");
  }
}

void PolicyFiles::Check(Accepted accepted) {
  size_t octets = 0;
  for (File& file : files_) {
    octets += file.draft.request.ByteSizeLong();
    for (int i = 0; i < file.draft.request.policies_size(); ++i) {
      if (file.draft.request.policies(i).etag().empty()) continue;
      FieldError(file.draft, PolicyField(i) + ".etag",
                 "matches nothing in an empty store; remove it");
    }
  }
  if (octets > kMaxRequestOctets) {
    DraftOf({}).Error({}, "the request takes ", octets, " bytes, over the limit of ",
                      kMaxRequestOctets, "; split the file");
  }
  ReviewAsAWrite(std::move(accepted));
}

void PolicyFiles::CheckAsInitial(Accepted accepted) {
  for (File& file : files_) {
    if (file.draft.request.validate_only())
      FieldError(file.draft, "validate_only", "would load nothing; remove it");
  }
  ReviewAsAWrite(std::move(accepted));
}

void PolicyFiles::ReviewAsAWrite(Accepted accepted) {
  for (const File& file : files_) {
    if (file.draft.stopped()) return;
    accepted.Merge(ToAccepted(file.draft.request.accept_findings(), file.draft.request.accept()));
  }
  Edits edits;
  for (const auto& [network, origin] : origins_) {
    // What a network sends is not known while its country's policy has an error.
    const auto country = origins_.find(network.country());
    if (origin.policy == nullptr ||
        (country != origins_.end() && country->second.policy == nullptr))
      continue;
    edits.emplace_hint(edits.end(), network, *origin.policy);
  }
  const Plan plan = PlanWrite({}, {std::move(edits)}, accepted, NoHistory, Listing::kAll);
  if (!plan.refusal.ok() && plan.findings.listed().empty())
    return DraftOf({}).Error({}, plan.refusal.message());
  for (const Finding& finding : plan.findings.listed()) {
    const Place place = PlaceOf(*finding.id.network, finding.id.digits);
    DraftOf(place).remarks.push_back(
        {finding.refuses ? Remark::Kind::kError : Remark::Kind::kFinding, place,
         absl::StrCat(FindingCode_Name(finding.id.code), ": ", finding.Message()),
         finding.id.ToString()});
  }
  if (const int more = plan.findings.left_out(); more > 0)
    DraftOf({}).Note({}, more, " further findings are left out");
}

// What is about no one file goes with the first.
Draft& PolicyFiles::DraftOf(const Place& place) {
  const auto found = std::ranges::find(files_, place.file, &File::name);
  return found == files_.end() ? files_.front().draft : found->draft;
}

Place PolicyFiles::PlaceOf(const Network& network, const std::string& digits) const {
  std::optional<Place> policy_place;
  for (const Network& owner : {network, network.country()}) {
    const auto found = origins_.find(owner);
    if (found == origins_.end() || found->second.policy == nullptr) continue;
    if (owner != network && digits.empty())
      break;  // Then it is about a policy that the files lack.
    const Origin& origin = found->second;
    const auto place_of = [&](const auto&... path) {
      const std::string field = absl::StrCat(PolicyField(origin.position), ".", path...);
      return Place{origin.file->draft.PlaceOf(field).line, "", origin.file->name};
    };
    const Rules& rules = origin.policy->rules();
    const absl::string_view list = rules.FieldOf(digits);
    const auto entry = [&](const auto& entries, const auto& digits_of) {
      return place_of(list, "[", std::ranges::find(entries, digits, digits_of) - entries.begin(),
                      "].digits");
    };
    if (list == "numbers") return entry(rules.numbers, &nas::BasicEntry::digits);
    if (list == "extended_numbers")
      return entry(rules.extended_numbers, &nas::ExtendedEntry::digits);
    if (!list.empty()) return entry(rules.excluded_numbers, std::identity());
    if (!policy_place) policy_place = place_of("network");
  }
  return policy_place.value_or(Place());
}

PolicyFile PolicyFiles::Finish() {
  PolicyFile all;
  for (File& file : files_) {
    if (files_.size() > 1 && !file.draft.request.accept_findings().empty()) {
      file.draft.Error({},
                       "accept_findings would accept those of the other files too; replace it with "
                       "ids in accept");
    }
    std::ranges::stable_sort(file.draft.remarks, {},
                             [](const Remark& remark) { return remark.place.line; });
    for (Remark& remark : file.draft.remarks)
      all.remarks.emplace_back(std::move(remark)).place.file = file.name;
  }
  if (all.Count(Remark::Kind::kError) > 0) return all;
  for (File& file : files_) {
    v1::ApplyPoliciesRequest& own = file.draft.request;
    for (int i = 0; i < own.policies_size(); ++i) {
      (*all.request.add_policies() = ToProto(file.batch.policies[i]))
          .set_etag(own.policies(i).etag());
      *own.mutable_policies(i) = v1::Policy();  // Or a full store would be held twice.
    }
    own.clear_policies();
    all.request.MergeFrom(own);
  }
  return all;
}

}  // namespace enlist::files
