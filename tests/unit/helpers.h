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

// The write path without a database: it keeps every revision.
struct MemoryStore {
  absl::StatusOr<Plan> Try(const Edits& edits, bool accept = false) const {
    Review review;
    if (accept) review.accepted = {FindingCode::kNumberInBothListsOnHandset};
    return Judge(edits, review);
  }

  absl::StatusOr<Plan> Judge(const Edits& edits, const Review& review,
                             const Marking& marking = {}) const {
    Plan plan = PlanWrite(now(), revision(), history(), edits, review, marking);
    if (!plan.refusal.ok() && !review.survey) return plan.refusal;
    return plan;
  }

  // As ApplyChange writes.
  absl::StatusOr<Plan> Change(const Edits& edits, const Marking& marking = {.add = true}) {
    absl::StatusOr<Plan> plan = Judge(edits, {}, marking);
    if (plan.ok() && plan->stores()) revisions.push_back(plan->after);
    return plan;
  }

  absl::StatusOr<Plan> Write(const Edits& edits, bool accept = false) {
    absl::StatusOr<Plan> plan = Try(edits, accept);
    if (plan.ok() && !plan->edits.empty()) revisions.push_back(plan->after);
    return plan;
  }

  History history() const {
    const auto policies = [this](const Network& country, const PastVisitor& visit) {
      for (int64_t at = revision(); at > forgotten; --at) {
        for (const auto& [network, was, is] : revisions[at].DifferencesFrom(revisions[at - 1])) {
          if (network.country() != country || (was && is && was->policy == is->policy)) continue;
          visit(at, network, was ? std::optional(was->policy) : std::nullopt);
        }
      }
    };
    const auto marks = [this](const Network& country) {
      PastMarks past;
      for (int64_t at = revision(); at > forgotten; --at) {
        const nas::ListKinds was = revisions[at - 1].CountryOf(country).MarksOf(country);
        if (was != revisions[at].CountryOf(country).MarksOf(country)) past[at] = was;
      }
      return past;
    };
    return {policies, marks};
  }

  void Forget() { forgotten = revision(); }

  const Catalog& now() const { return revisions.back(); }
  int64_t revision() const { return std::ssize(revisions) - 1; }
  nas::Lists Lists(absl::string_view network) const {
    return now().CountryOf(Net(network)).ListsOf(Net(network));
  }

  std::vector<Catalog> revisions = {Catalog()};
  int64_t forgotten = 0;
};

MATCHER(IsOk, "") {
  *result_listener << arg.status();
  return arg.ok();
}

MATCHER_P(IsRefusedWith, text, "") {
  *result_listener << arg.status().message();
  return !arg.ok() && std::string(arg.status().message()).find(text) != std::string::npos;
}

}  // namespace enlist
