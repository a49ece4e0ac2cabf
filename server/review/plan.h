// Every check on a write, and everything that its reply says, as one pure function.
#pragma once

#include <set>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "server/policy/catalog.h"
#include "server/review/changes.h"
#include "server/review/findings.h"
#include "server/review/reversals.h"

namespace enlist {

inline constexpr size_t kMaxPolicies = 50'000;
inline constexpr size_t kMaxRequestOctets = 16 << 20;

// What a write asks for.
struct Proposal {
  Edits edits = {};
  // Countries that lose their marks and their SNPNs', on the word that handsets have forgotten.
  std::set<Network> drop_placeholders = {};
  std::optional<Reverts> reverts = {};
  std::optional<std::string> batch_author = {};  // Set for a batch, as from files.
  std::vector<Network> kept = {};   // The policies that a batch lacks in its countries, and leaves.
  int kept_countries = 0;           // Those that it does not mention at all.
  std::set<Network> repaired = {};  // Countries whose invalid rows it replaces.
  Edits recorded = {};  // Networks whose edit in SQL it records, as they were before that.
};

// What changes in one network.
struct NetworkChanges {
  std::vector<Change> in_answer;
  std::vector<Change> in_rules;  // Of its own policy, where `in_answer` does not say the same.
  std::vector<Change> in_store;  // To the policy as a whole, to its rows and to its mark.
};

// What a write would do.
struct Plan {
  Catalog before, after;
  Proposal proposal = {};  // With only the edits that make a change in the history.
  Findings findings = Findings();
  absl::Status refusal = {};  // With one, the rest may be incomplete.
  int64_t revision = 0;       // That of `before`. The replica sets this and the ids.
  std::string id = {}, database_id = {};

  // The edits that lead to the marks of `after`, and those that lead back.
  Marks MarkEdits() const { return after.MarksChangedFrom(before); }
  Marks MarkEditsBack() const { return before.MarksChangedFrom(after); }
  bool stores() const { return !proposal.edits.empty() || !MarkEdits().empty(); }

  // The changes are worked out when they are shown, since a full store has a million.
  std::set<Network> NetworksToShow() const;
  NetworkChanges ChangesOf(const Network& network) const;
};

Plan PlanWrite(const Catalog& before, Proposal wanted, const Accepted& accepted = {},
               const History& history = NoHistory, Listing listing = Listing::kFirstFew);

// The doubts that loading these policies into an empty store would draw.
std::vector<FindingId> DoubtsOnLoading(const Catalog& catalog);

// For a network whose lists pass a limit only with the entries that it inherits.
std::string DescribeOverflow(const Network& network, absl::string_view reason);

}  // namespace enlist
