// Short ways to write the domain's values in tests.
#pragma once

#include <gmock/gmock.h>

#include "absl/strings/str_cat.h"
#include "common/base/text.h"
#include "server/review/plan.h"

namespace enlist {

inline constexpr nas::Categories kPolice = 0x01;
inline constexpr nas::Categories kAmbulance = 0x02;
inline constexpr nas::Categories kFire = 0x04;

inline Network Net(absl::string_view name) { return Network::Parse(name).value(); }
inline std::string Octets(absl::string_view hex) { return ParseHex(hex).value(); }

inline Edits::value_type Put(absl::string_view network, Rules rules) {
  return {Net(network), Policy::Make(Net(network), std::move(rules)).value()};
}
inline Edits::value_type Delete(absl::string_view network) { return {Net(network), std::nullopt}; }

// `count` different numbers of `width` digits, each starting with `first`.
template <typename Entry>
std::vector<Entry> Many(int count, size_t width = 3, char first = '1') {
  std::vector<Entry> entries;
  for (int i = 0; i < count; ++i) {
    const std::string tail = std::to_string(i);
    entries.push_back({first + std::string(width - 1 - tail.size(), '0') + tail});
  }
  return entries;
}

inline Accepted AllDoubts() {
  Accepted accepted;
  for (int code = 1; code <= v1::FindingCode_MAX; ++code)
    accepted.codes.insert(static_cast<FindingCode>(code));
  return accepted;
}

inline Accepted Accepting(const std::vector<std::string>& ids) {
  Accepted accepted;
  for (const std::string& id : ids) accepted.ids.insert(FindingId::Parse(id).value());
  return accepted;
}

// The write path without a database: it keeps every revision.
struct MemoryStore {
  absl::StatusOr<Plan> Propose(Proposal proposal, const Accepted& accepted = {}) const {
    Plan plan = PlanWrite(now(), std::move(proposal), accepted);
    if (!plan.refusal.ok()) return plan.refusal;
    return plan;
  }

  // These two accept every doubt.
  absl::StatusOr<Plan> Try(const Edits& edits) const { return Propose({edits}, AllDoubts()); }
  absl::StatusOr<Plan> Write(const Edits& edits) {
    absl::StatusOr<Plan> plan = Try(edits);
    if (plan.ok() && plan->stores()) revisions.push_back(plan->after);
    return plan;
  }

  // All those of a write that accepts none.
  std::vector<Finding> FindingsOf(const Proposal& proposal) const {
    return PlanWrite(now(), proposal, {}, NoHistory, Listing::kAll).findings.listed();
  }

  const Catalog& now() const { return revisions.back(); }
  int64_t revision() const { return std::ssize(revisions) - 1; }
  nas::Lists Lists(absl::string_view network) const {
    return now().CountryOf(Net(network)).ListsOf(Net(network));
  }

  std::vector<Catalog> revisions = {Catalog()};
};

inline std::vector<std::string> Described(const std::vector<Change>& changes) {
  std::vector<std::string> lines;
  std::ranges::transform(changes, std::back_inserter(lines), [](auto& c) { return Describe(c); });
  return lines;
}

MATCHER(IsOk, "") {
  *result_listener << arg.status();
  return arg.ok();
}

MATCHER_P(IsRefusedWith, text, "") {
  *result_listener << arg.status().message();
  return !arg.ok() && std::string(arg.status().message()).find(text) != std::string::npos;
}

}  // namespace enlist
