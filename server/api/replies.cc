#include "server/api/replies.h"

#include "absl/strings/str_cat.h"
#include "server/api/convert.h"

namespace enlist {
namespace {

v1::ChangeDetail::Value ToProto(const Network& network, const Change::Value& value) {
  v1::ChangeDetail::Value proto;
  if (const auto* entry = std::get_if<nas::BasicEntry>(&value))
    *proto.mutable_number() = enlist::ToProto(*entry);
  if (const auto* entry = std::get_if<nas::ExtendedEntry>(&value))
    *proto.mutable_extended_number() = enlist::ToProto(*entry);
  if (const auto* validity = std::get_if<Validity>(&value))
    proto.set_extended_validity(static_cast<v1::ExtendedValidity>(*validity));
  if (const auto* permitted = std::get_if<bool>(&value))
    proto.set_non_3gpp_numbers(*permitted ? v1::PERMITTED : v1::NOT_PERMITTED);
  if (const auto* mark = std::get_if<Mark>(&value))
    *proto.mutable_mark() = enlist::ToProto(network, *mark);
  return proto;
}

v1::WriteResponse::Change ToProto(const Network& network, const NetworkChanges& changes) {
  v1::WriteResponse::Change proto;
  proto.set_network(network.ToString());
  const auto add = [&](const Change& change, const char* whose) {
    proto.add_differences(whose + Describe(change));
    return &(*proto.add_details() = enlist::ToProto(network, change));
  };
  for (const Change& change : changes.in_store) add(change, "");
  for (const Change& change : changes.in_answer) add(change, "")->set_in_answer(true);
  for (const Change& change : changes.in_rules) add(change, "its own ");
  return proto;
}

v1::Finding ToProto(const Finding& finding) {
  v1::Finding proto =
      enlist::ToProto(AcceptedDoubt{finding.id.code, finding.id, finding.Message()});
  proto.set_problem(finding.problem);
  proto.set_advice(finding.advice);
  proto.set_refuses(finding.refuses);
  return proto;
}

void AddTakenBack(const Plan& plan, auto& reply) {
  const std::optional<Reverts>& reverts = plan.proposal.reverts;
  if (!reverts || !plan.stores()) return;
  for (const PastWrite& write : reverts->listed) *reply.add_taken_back() = enlist::ToProto(write);
  reply.set_taken_back_left_out(
      static_cast<int>(reverts->taken_back.size() - reverts->listed.size()));
}

}  // namespace

v1::ChangeDetail ToProto(const Network& network, const Change& change) {
  v1::ChangeDetail detail;
  detail.set_subject(static_cast<v1::ChangeDetail::Subject>(change.subject));
  detail.set_kind(static_cast<v1::ChangeDetail::Kind>(change.kind));
  detail.set_digits(change.digits);
  if (change.before != Change::Value()) *detail.mutable_before() = ToProto(network, change.before);
  if (change.after != Change::Value()) *detail.mutable_after() = ToProto(network, change.after);
  return detail;
}

absl::StatusOr<std::string> SerializePlan(const Plan& plan) {
  // Messages that are laid end to end read as one.
  v1::Plan part;
  std::string octets;
  const auto append = [&] {
    octets += part.SerializeAsString();
    part.Clear();
  };
  part.set_id(plan.id);
  part.set_database_id(plan.database_id);
  part.set_revision(plan.revision);
  part.set_stores(plan.stores());
  AddTakenBack(plan, part);
  for (const Network& network : plan.proposal.kept) part.add_kept_networks(network.ToString());
  part.set_kept_countries(plan.proposal.kept_countries);
  part.set_refusal(std::string(plan.refusal.message()));
  if (!plan.refusal.ok()) part.set_refusal_status(absl::StatusCodeToString(plan.refusal.code()));
  append();
  for (const Finding& finding : plan.findings.listed()) {
    *part.add_findings() = ToProto(finding);
    append();
  }
  for (const Network& network : plan.NetworksToShow()) {
    if (octets.size() > kMaxPlanOctets) break;
    if (auto change = ToProto(network, plan.ChangesOf(network)); !change.details().empty())
      *part.add_changes() = std::move(change);
    append();
  }
  if (octets.size() <= kMaxPlanOctets && plan.findings.left_out() == 0) return octets;
  return absl::ResourceExhaustedError(
      absl::StrCat("the plan takes over ", kMaxPlanOctets >> 20,
                   " MiB; change some countries at a time, with their files and --countries"));
}

v1::WriteResponse ToWriteResponse(const Plan& plan, int64_t revision,
                                  const std::optional<Network>& shown) {
  constexpr int kMaxChanges = 100;
  v1::WriteResponse reply;
  reply.set_revision(revision);
  reply.set_plan(plan.id);
  reply.set_policies_changed(static_cast<int>(plan.proposal.edits.size()));
  for (const Network& network : plan.NetworksToShow()) {
    std::vector<Change> changes =
        ChangesInAnswer(network, plan.before.CountryOf(network), plan.after.CountryOf(network));
    if (changes.empty()) continue;
    if (reply.changes_size() < kMaxChanges) {
      *reply.add_changes() = ToProto(network, NetworkChanges{std::move(changes), {}, {}});
    } else {
      reply.set_changes_left_out(reply.changes_left_out() + 1);
    }
  }
  for (const Finding& finding : plan.findings.listed()) *reply.add_findings() = ToProto(finding);
  reply.set_findings_left_out(plan.findings.left_out());
  AddTakenBack(plan, reply);
  if (shown) *reply.mutable_policy() = ToProtoWithEtag(*plan.after.Find(*shown));
  return reply;
}

v1::Revision ToProto(const PastWrite& write) {
  const Note& note = write.note;
  v1::Revision proto;
  proto.set_revision(write.revision);
  *proto.mutable_time() = ToTimestamp(write.time);
  proto.set_author(note.author);
  proto.set_reason(note.reason);
  proto.set_method(note.method);
  proto.set_request_id(note.request_id);
  proto.set_plan(note.plan);
  if (note.restored_revision) proto.set_restored_revision(*note.restored_revision);
  if (note.undone_revision) proto.set_undone_revision(*note.undone_revision);
  return proto;
}

v1::Finding ToProto(const AcceptedDoubt& doubt) {
  v1::Finding proto;
  proto.set_code(doubt.code);
  proto.set_message(doubt.message);
  if (!doubt.id) return proto;
  proto.set_id(doubt.id->ToString());
  proto.set_network(doubt.id->network ? doubt.id->network->ToString() : "");
  proto.set_digits(doubt.id->digits);
  return proto;
}

}  // namespace enlist
