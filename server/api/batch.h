// What is wrong with a write's request by itself, whatever is stored.
#pragma once

#include <map>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "enlist/v1/admin.pb.h"
#include "server/policy/policy.h"
#include "server/review/finding_id.h"

namespace enlist {

// Takes what is wrong under a field. A reply keeps the first few, and a file's report keeps all.
using ErrorSink = absl::FunctionRef<void(absl::string_view field, const absl::Status& error)>;
using FindingCodes = google::protobuf::RepeatedField<int>;
using FindingIds = google::protobuf::RepeatedPtrField<std::string>;

// The fields that every write has.
void CheckCommonFields(const std::string& request_id, const std::string& reason,
                       const FindingCodes& accept_findings, const FindingIds& accept,
                       ErrorSink report);
// What a checked request accepts.
Accepted ToAccepted(const FindingCodes& accept_findings, const FindingIds& accept);

// A policy's place in a request, such as "policies[3]".
std::string PolicyField(int position);
// Takes such a place from the front of `field`, if it is there.
std::optional<int> ConsumePolicyField(absl::string_view& field);

struct Batch {
  std::vector<Policy> policies;      // Those with no error, in the request's order.
  std::map<Network, int> positions;  // In the request, of those with an error too.

  Edits ToEdits() const;
};

Batch ParseBatch(const v1::ApplyPoliciesRequest& request, ErrorSink report);

}  // namespace enlist
