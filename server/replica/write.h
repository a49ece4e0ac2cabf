// A write on its way through the replica, and its steps inside the transaction.
#pragma once

#include <functional>
#include <optional>
#include <set>
#include <string>

#include "server/replica/state.h"

namespace enlist {

struct Write {
  Note note;
  // Says what the write wants, given the store as it is once no other writer can change it.
  std::function<absl::StatusOr<Proposal>(const State&, store::Transaction&)> propose = {};
  Accepted accepted = {};
  std::optional<Network> shown = {};  // The network whose policy the reply includes.
  std::string fingerprint = {};       // Of the request, to tell a retry from another use of its id.
  // Set if the plan is to have an id. Unless it is empty, the write needs that very plan.
  std::optional<std::string> expect_plan = {};
  // Set if its author may change only these countries.
  std::optional<std::set<Network>> only_in = {};
  std::function<bool()> still_wanted = [] { return true; };
};

// The stored reply, if the write is a retry.
absl::StatusOr<std::optional<std::string>> FindFirstReply(const Write& write,
                                                          store::Transaction& transaction);

// PlanWrite, and what only a replica knows: edits in SQL, the author's rights and the plan's id.
absl::StatusOr<Plan> MakePlan(const Write& write, const State& state, Listing listing,
                              store::Transaction& transaction);

// Returns the state that it leads to.
std::shared_ptr<const State> StorePlan(const Plan& plan, const Note& note,
                                       std::shared_ptr<const State> state,
                                       store::Transaction& transaction);

}  // namespace enlist
