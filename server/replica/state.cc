#include "server/replica/state.h"

#include "absl/strings/str_cat.h"
#include "common/base/text.h"

namespace enlist {

State State::Next(store::Head next_head, Catalog next_catalog) const {
  std::vector<Table::Change> changes;
  for (const auto& [network, before, after] : next_catalog.DifferencesFrom(catalog)) {
    changes.push_back({network, after != nullptr ? std::optional(after->ies) : std::nullopt});
  }
  auto next_table = std::make_shared<Table>(
      table->With(next_head.database_id, next_head.revision, std::move(changes)));
  return {std::move(next_head), std::move(next_catalog), std::move(next_table), damaged};
}

std::optional<State> ReplayRevisions(const State& known, const store::Head& head,
                                     store::Transaction& transaction) {
  if (!known.damaged.empty()) return std::nullopt;
  const std::optional<Edits> edits = transaction.EditsBetween(known.head, head);
  if (!edits) return std::nullopt;
  Country::Misfits misfits;
  Catalog catalog = known.catalog.With(*edits, misfits);
  if (!misfits.empty()) return std::nullopt;
  return known.Next(head, std::move(catalog));
}

State LoadState(const store::Head& head, store::Transaction& transaction) {
  store::Stored stored = transaction.ReadPolicies();
  Country::Misfits misfits;
  Catalog catalog = Catalog().With(stored.policies, misfits);
  for (const auto& [network, reason] : misfits) stored.invalid.emplace(network.ToString(), reason);

  State empty;
  for (const auto& [name, reason] : stored.invalid) {
    const absl::StatusOr<Network> country = Network::Parse(name.substr(0, 3));
    const auto [unused, is_new] = empty.damaged.emplace(
        country.ok() ? country->ToString() : Quote(name), absl::StrCat(Quote(name), ": ", reason));
    if (!country.ok() || !is_new) continue;
    Edits last = transaction.LastWritten(*country);
    for (const auto& [network, member] : catalog.CountryOf(*country).members()) {
      last.try_emplace(network, std::nullopt);
    }
    catalog = catalog.With(last, misfits);
  }
  return empty.Next(head, std::move(catalog));
}

}  // namespace enlist
