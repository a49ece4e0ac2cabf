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
  absl::StatusOr<DecodedText> decoded = DecodeText(std::move(content));
  if (!decoded.ok()) return draft.Error({}, decoded.status().message());
  if (decoded->code_page) draft.Note({}, "the file is not Unicode, and was read as Windows-1252");
  std::string& text = decoded->text;
  const absl::string_view start = absl::StripLeadingAsciiWhitespace(text);
  if (start.empty()) return draft.Error({}, "the file is empty");
  if (absl::StartsWith(start, "{")) return ReadJsonFile(std::move(text), draft);
  // A sheet's title can start with anything, so its header counts for more than the signs below.
  if (ReadOpen5gs(text, draft) || ReadSpreadsheet(text, draft)) return;
  if (absl::StartsWith(start, "[") || absl::StartsWith(start, "/"))
    return ReadJsonFile(std::move(text), draft);
  if (absl::StartsWith(start, "<"))
    return draft.Error({}, "the file is XML or HTML; save it as CSV");
  draft.Error({},
              "no line has the header network, digits, list, service, with commas, semicolons or "
              "tabs between; nor is the file JSON, or an Open5GS mme.yaml with a line \"mme:\"");
}

// A field as the file's author knows it: a spreadsheet has networks, and no policies[3].
std::string NameOfField(const Draft& draft, const std::string& field) {
  absl::string_view rest = field;
  const std::optional<int> position = ConsumePolicyField(rest);
  if (draft.has_field_names || !position) return field;
  const std::string network =
      feed::ParseNetwork(draft.request.policies(*position).network())->ToString();
  return absl::ConsumePrefix(&rest, ".") ? absl::StrCat(rest, " of ", network) : network;
}

Batch Read(std::string content, Draft& draft) {
  ReadAnyFormat(std::move(content), draft);
  if (draft.stopped()) draft.request.Clear();
  const auto add = [&](const std::string& field, absl::string_view text) {
    draft.Error(draft.PlaceOf(field), absl::StrCat(NameOfField(draft, field), ": ", text));
  };
  return ParseBatch(draft.request, [&](absl::string_view field, const absl::Status& error) {
    const Violations inner = Violations::Of(error);
    if (inner.listed().empty()) add(std::string(field), error.message());
    for (const Violation& violation : inner.listed()) {
      add(absl::StrCat(field, ".", violation.subject), violation.description);
    }
    if (inner.full()) add(std::string(field), "has more errors, which show once these are gone");
  });
}

// The entry that a finding is about. Failing that, the policy that its network answers from.
Place PlaceOfFinding(const Finding& finding, const Draft& draft, const Batch& batch,
                     const Catalog& catalog) {
  std::optional<Place> policy_place;
  for (const Network& network : {finding.network, finding.network.country()}) {
    const Policy* policy = catalog.Find(network);
    if (policy == nullptr) continue;
    const Rules& rules = policy->rules();
    const std::string field = PolicyField(batch.positions.at(network));
    const auto entry = [&](const char* name, const auto& list, const auto& digits_of) {
      const auto index = std::ranges::find(list, finding.digits, digits_of) - list.begin();
      return draft.PlaceOf(absl::StrCat(field, ".", name, "[", index, "].digits"));
    };
    const absl::string_view list = rules.FieldOf(finding.digits);
    if (list == "numbers") return entry("numbers", rules.numbers, &nas::BasicEntry::digits);
    if (list == "extended_numbers") {
      return entry("extended_numbers", rules.extended_numbers, &nas::ExtendedEntry::digits);
    }
    if (!list.empty()) return entry("excluded_numbers", rules.excluded_numbers, std::identity());
    if (!policy_place) policy_place = draft.PlaceOf(field + ".network");
  }
  return policy_place.value_or(Place());
}

// What --initial_policies does not mind.
void JudgeAsARequest(Draft& draft) {
  if (const size_t octets = draft.request.ByteSizeLong(); octets > kMaxRequestOctets) {
    draft.Error({}, absl::StrCat("the request takes ", octets, " bytes, over the limit of ",
                                 kMaxRequestOctets, "; split the file"));
  }
  for (int i = 0; i < draft.request.policies_size(); ++i) {
    if (draft.request.policies(i).etag().empty()) continue;
    const std::string field = PolicyField(i) + ".etag";
    draft.Error(draft.PlaceOf(field), field + ": matches nothing in an empty store; remove it");
  }
}

void JudgeAsAWrite(Draft& draft, const Batch& batch, bool strict) {
  if (draft.stopped()) return;
  // What a network sends is not known while its country's policy has an error.
  const Edits valid = batch.ToEdits();
  Edits edits = valid;
  std::erase_if(edits, [&](const auto& edit) {
    return batch.positions.contains(edit.first.country()) && !valid.contains(edit.first.country());
  });
  Review review = ToReview(draft.request.accept_findings(), draft.request.accept());
  review.strict = strict;
  review.survey = true;
  const Plan plan = PlanWrite({}, 0, {}, std::move(edits), review);
  if (!plan.refusal.ok() && plan.findings.listed().empty())
    return draft.Error({}, plan.refusal.message());
  for (const Finding& finding : plan.findings.listed()) {
    draft.remarks.push_back({finding.refuses ? Remark::Kind::kError : Remark::Kind::kFinding,
                             PlaceOfFinding(finding, draft, batch, plan.after),
                             absl::StrCat(NameOf(finding.code), ": ", finding.message)});
  }
}

PolicyFile ToPolicyFile(Draft draft, const Batch& batch) {
  PolicyFile file{{}, std::move(draft.remarks)};
  std::ranges::stable_sort(file.remarks, {},
                           [](const Remark& remark) { return remark.place.line; });
  if (file.Count(Remark::Kind::kError) > 0) return file;
  file.request = std::move(draft.request);
  for (int i = 0; v1::Policy & policy : *file.request.mutable_policies()) {
    v1::Policy clean = ToProto(batch.policies[i++]);
    clean.set_etag(policy.etag());
    policy = std::move(clean);
  }
  return file;
}

}  // namespace

int PolicyFile::Count(Remark::Kind kind) const {
  return static_cast<int>(std::ranges::count(remarks, kind, &Remark::kind));
}

PolicyFile ReadPolicyFile(std::string content) {
  Draft draft;
  const Batch batch = Read(std::move(content), draft);
  return ToPolicyFile(std::move(draft), batch);
}

PolicyFile CheckPolicyFile(std::string content, bool strict) {
  Draft draft;
  const Batch batch = Read(std::move(content), draft);
  JudgeAsARequest(draft);
  JudgeAsAWrite(draft, batch, strict);
  return ToPolicyFile(std::move(draft), batch);
}

PolicyFile CheckInitialPolicies(std::string content) {
  Draft draft;
  const Batch batch = Read(std::move(content), draft);
  if (draft.request.validate_only()) {
    draft.Error(draft.PlaceOf("validate_only"), "validate_only: would load nothing; remove it");
  }
  JudgeAsAWrite(draft, batch, /*strict=*/false);
  return ToPolicyFile(std::move(draft), batch);
}

}  // namespace enlist::files
