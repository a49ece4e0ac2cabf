// The store as it was, at a cost in proportion to what is asked of it.
//
// It goes by the history, and so shows no edit in SQL. A revision from before the history was
// trimmed is refused.
#pragma once

#include <cstdint>
#include <set>

#include "server/replica/state.h"

namespace enlist {

// These networks' policies, their countries' own, and the marks of those countries.
absl::StatusOr<Catalog> NetworksAt(int64_t revision, std::set<Network> networks, const State& now,
                                   store::Transaction& transaction);

// Here and below, no `countries` means all.
inline bool IsIn(const std::set<Network>& countries, const Network& network) {
  return countries.empty() || countries.contains(network.country());
}

// Today's catalog, with these countries as they were.
absl::StatusOr<Catalog> CountriesAt(int64_t revision, const std::set<Network>& countries,
                                    const State& now, store::Transaction& transaction);

absl::StatusOr<Proposal> ProposeRollback(int64_t revision, const std::set<Network>& countries,
                                         const State& now, store::Transaction& transaction);
absl::StatusOr<Proposal> ProposeUndo(int64_t revision, const std::set<Network>& countries,
                                     const State& now, store::Transaction& transaction);

}  // namespace enlist
