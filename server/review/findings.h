// What the author of a write should know about it, and which of that refuses the write.
#pragma once

#include <cstdint>
#include <map>
#include <set>
#include <string>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "common/nas/network.h"

namespace enlist {

// The numbers are those of enlist.v1.FindingCode.
enum class FindingCode : uint8_t {
  kNumberInBothListsOnHandset = 1,
  kListStaysOnHandsets = 2,
  kUrnDependsOnHandset = 3,
  kUnregisteredSubService = 4,
  kSnpnLosesCategories = 5,
  kUnknownCountry = 6,
  kUnusualMncLength = 7,
  kUnknownNumber = 8,
  kNarrowService = 9,
  kServiceChanges = 10,
  kWrongCountrySpecificUrn = 11,
  kNumberWithdrawn = 12,
  kManyPoliciesDeleted = 13,
  kExcludesNothing = 14,
  kExcludedNumberStays = 15,
};

// As the API spells it.
absl::string_view NameOf(FindingCode code);
// Whether it says that the write is probably a mistake. A strict server refuses those.
bool IsDoubt(FindingCode code);

// How a write is judged.
struct Review {
  std::set<FindingCode> accepted = {};
  bool strict = false;
  // Lists every finding, and leaves it to the caller to refuse. For a report with no size limit.
  bool survey = false;

  bool Refuses(FindingCode code) const;
};

struct Finding {
  FindingCode code;
  Network network;
  std::string digits;  // Empty if it concerns the whole network.
  std::string message;
};

// Keeps few enough of each code that people read them, and counts the others.
class Findings {
 public:
  explicit Findings(Review review = {}) : review_(std::move(review)) {}

  // Calls `message` only for a finding that someone will read.
  void Add(FindingCode code, const Network& network, absl::string_view digits,
           absl::FunctionRef<std::string()> message);

  const Review& review() const { return review_; }
  const std::vector<Finding>& listed() const { return listed_; }
  int left_out() const { return left_out_; }
  // FAILED_PRECONDITION if the review refuses any of them.
  absl::Status Verdict() const;
  // The accepted ones, as the history keeps them: the first 100 of each code, then a count.
  std::vector<std::string> Record() const;

 private:
  Review review_;
  std::map<FindingCode, int> counts_;
  std::vector<Finding> listed_;
  std::vector<std::string> recorded_;
  int left_out_ = 0;
};

// The code and the message in a line of Findings::Record.
std::pair<FindingCode, absl::string_view> ParseRecord(absl::string_view line);

}  // namespace enlist
