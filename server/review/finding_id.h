// The kinds of findings, and the id that names one finding, so that a write can accept just that.
#pragma once

#include <compare>
#include <cstdint>
#include <optional>
#include <set>
#include <string>

#include "absl/status/statusor.h"
#include "common/nas/network.h"
#include "enlist/v1/policy.pb.h"
#include "server/policy/service.h"

namespace enlist {

using v1::FindingCode;

enum class Severity : uint8_t {
  kNote,            // It only informs.
  kDoubtOfContent,  // It refuses a write, unless that accepts it or restores what was live.
  kDoubtOfIntent,   // It refuses a write, unless that accepts it.
};

// FINDING_CODE_UNSPECIFIED if this release has no such code.
FindingCode CodeNamed(const std::string& name);
Severity SeverityOf(FindingCode code);

// Such as UNKNOWN_NUMBER/208/119, SERVICE_CHANGES/228/117/fire or NOTHING_UNDONE/12.
struct FindingId {
  FindingCode code;
  std::optional<Network> network = {};
  std::string digits = {};
  std::string service = {};
  std::vector<int64_t> revisions = {};

  // Leaves out the service, unless the code is about that.
  static FindingId OfNumber(FindingCode code, const Network& network, const std::string& digits,
                            const Service& service);
  // From what people type.
  static absl::StatusOr<FindingId> Parse(absl::string_view typed);

  std::string ToString() const;
  auto operator<=>(const FindingId&) const = default;
};

// The doubts that shall not refuse a write.
struct Accepted {
  std::set<FindingId> ids = {};
  std::set<FindingCode> codes = {};

  void Merge(Accepted more) {
    ids.merge(more.ids);
    codes.merge(more.codes);
  }
  bool HasId(const FindingId& id) const;
  bool HasCode(FindingCode code) const;
};

}  // namespace enlist
