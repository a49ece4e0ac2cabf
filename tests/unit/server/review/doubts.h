// A store in memory, and the doubts that a write to it would draw.
#pragma once

#include "tests/unit/helpers.h"

namespace enlist {

inline constexpr nas::Categories kMarine = 0x08;

class DoubtsTest : public ::testing::Test, protected MemoryStore {
 protected:
  // Each as "CODE message". With `codes`, only those.
  std::vector<std::string> Doubts(const Edits& edits,
                                  const std::set<FindingCode>& codes = {}) const {
    std::vector<std::string> doubts;
    for (const Finding& finding : FindingsOf({edits})) {
      if (finding.refuses && (codes.empty() || codes.contains(finding.id.code)))
        doubts.push_back(absl::StrCat(FindingCode_Name(finding.id.code), " ", finding.Message()));
    }
    return doubts;
  }

  void Store(const Edits& edits) { ASSERT_THAT(Write(edits), IsOk()); }
};

inline auto Says(const char* start, const char* end) {
  return ::testing::AllOf(::testing::StartsWith(start), ::testing::EndsWith(end));
}

}  // namespace enlist
