// What an admin request will weigh once it is parsed, read from its bytes. Two octets on the wire
// can become two hundred in memory, so the limit on a request's size does not bound that.

#include <google/protobuf/io/coded_stream.h>
#include <google/protobuf/wire_format_lite.h>

#include "absl/strings/str_cat.h"
#include "enlist/v1/admin.pb.h"
#include "server/api/convert.h"
#include "server/review/plan.h"
#include "server/rpc/admin/limits.h"

namespace enlist::rpc {
namespace {

using google::protobuf::Descriptor;
using google::protobuf::FieldDescriptor;
using Wire = google::protobuf::internal::WireFormatLite;

constexpr size_t kFreeWeight = 48 << 20;
constexpr size_t kFieldWeight = 64;
constexpr size_t kPolicyWeight = 4 * kFieldWeight;

// Calls `visit` with each field, which is null if it is unknown, and with its content. It stops at
// what cannot be read, as the parser will.
template <typename Visit>
void ForEachField(const Descriptor& type, absl::string_view octets, Visit visit) {
  google::protobuf::io::CodedInputStream in(reinterpret_cast<const uint8_t*>(octets.data()),
                                            static_cast<int>(octets.size()));
  while (const uint32_t tag = in.ReadTag()) {
    const bool counted = Wire::GetTagWireType(tag) == Wire::WIRETYPE_LENGTH_DELIMITED;
    int size = 0;
    if (counted && !in.ReadVarintSizeAsInt(&size)) return;
    const int start = in.CurrentPosition();
    const bool whole = counted ? in.Skip(size) : Wire::SkipField(&in, tag);
    const bool is_group = Wire::GetTagWireType(tag) == Wire::WIRETYPE_START_GROUP;
    // The parser builds what it can of a field that is cut short.
    visit(is_group ? nullptr : type.FindFieldByNumber(Wire::GetTagFieldNumber(tag)),
          octets.substr(start, whole ? in.CurrentPosition() - start : octets.npos));
    if (!whole) return;
  }
}

size_t WeightOf(const Descriptor& type, absl::string_view octets) {
  size_t weight = &type == v1::Policy::descriptor() ? kPolicyWeight : 0;
  ForEachField(type, octets, [&](const FieldDescriptor* field, absl::string_view content) {
    weight += kFieldWeight;
    if (field == nullptr) {
      weight += kFieldWeight * content.size();  // It may be a group of groups.
    } else if (field->message_type() != nullptr) {
      weight += WeightOf(*field->message_type(), content);
    } else {
      weight += (field->is_packable() ? 8 : 1) * content.size();
    }
  });
  return weight;
}

// What the first valid policies of a batch may weigh, however they are written.
size_t AllowanceOf(absl::string_view batch) {
  size_t allowance = 0;
  size_t policies = 0;
  ForEachField(
      *v1::ApplyPoliciesRequest::descriptor(), batch,
      [&](const FieldDescriptor* field, absl::string_view content) {
        if (field == nullptr || field->message_type() == nullptr || ++policies > kMaxPolicies)
          return;
        const size_t weight = WeightOf(*v1::Policy::descriptor(), content);
        v1::Policy policy;
        if (weight > kFreeWeight ||
            !policy.ParseFromArray(content.data(), static_cast<int>(content.size())) ||
            !ParsePolicy(policy).ok())
          return;
        const size_t entries =
            policy.numbers_size() + policy.extended_numbers_size() + policy.excluded_numbers_size();
        allowance +=
            std::min(kFieldWeight + weight, content.size() + (12 + 4 * entries) * kFieldWeight);
      });
  return allowance;
}

// The ApplyPoliciesRequest that a request is or has, or nothing.
absl::string_view BatchIn(const Descriptor& type, absl::string_view octets) {
  const Descriptor* const wanted = v1::ApplyPoliciesRequest::descriptor();
  if (&type == wanted) return octets;
  absl::string_view batch;
  ForEachField(type, octets, [&](const FieldDescriptor* field, absl::string_view content) {
    if (field != nullptr && field->message_type() == wanted) batch = content;
  });
  return batch;
}

}  // namespace

absl::StatusOr<size_t> Weigh(const Descriptor& type, absl::string_view octets) {
  const size_t weight = WeightOf(type, octets);
  if (weight <= kFreeWeight) return weight;
  if (weight <= kFreeWeight + AllowanceOf(BatchIn(type, octets))) return weight;
  return absl::ResourceExhaustedError(
      absl::StrCat("the request would take ", weight >> 20,
                   " MiB once parsed, mostly for fields that are empty, unknown or invalid; "
                   "send a part of it to see its errors, and at most ",
                   kMaxPolicies, " policies"));
}

}  // namespace enlist::rpc
