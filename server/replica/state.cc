#include "server/replica/state.h"

#include "absl/strings/str_cat.h"
#include "common/base/text.h"

namespace enlist {
namespace {

// The marks as the history has them. One that was edited in SQL is added to `invalid`.
Marks ReadWrittenMarks(const store::Head& head, store::Transaction& transaction,
                       std::map<std::string, std::string>& invalid) {
  Marks stored = transaction.ReadMarks();
  Marks written = transaction.MarksWrittenAfter(head.oldest);
  // A mark that no revision explains may be from history that has been deleted.
  for (const auto& [area, mark] : stored) written.emplace(area, head.oldest > 0 ? mark : Mark());
  for (const auto& [area, mark] : written) {
    if (stored[area] != mark)
      invalid.emplace(area.ToString(), "its mark in enlist.store is not what the history says");
  }
  return written;
}

}  // namespace

State State::Next(store::Head next_head, Catalog next_catalog, const Edits& written) const {
  std::vector<Table::Change> changes;
  for (const Network& network : next_catalog.DifferencesFrom(catalog))
    changes.push_back({network, next_catalog.CountryOf(network).IesOf(network)});
  auto next_table = std::make_shared<Table>(
      table->With(next_head.database_id, next_head.revision, std::move(changes)));
  State next{std::move(next_head), std::move(next_catalog), std::move(next_table), damaged,
             differing};
  std::erase_if(next.differing, [&](const auto& each) { return written.contains(each.first); });
  return next;
}

std::optional<State> ReplayRevisions(const State& known, const store::Head& head,
                                     store::Transaction& transaction) {
  // Trimming the history can take away what rows differ from.
  if (!known.damaged.empty() || (!known.differing.empty() && known.head.oldest != head.oldest))
    return std::nullopt;
  const auto between = transaction.EditsBetween(known.head, head);
  if (!between) return std::nullopt;
  const auto& [edits, marks] = *between;
  Country::Overflows overflows;
  Catalog catalog = known.catalog.Marked(marks).With(edits, overflows);
  if (!overflows.empty()) return std::nullopt;
  return known.Next(head, std::move(catalog), edits);
}

State LoadState(const store::Head& head, store::Transaction& transaction) {
  store::Stored stored = transaction.ReadPolicies();
  stored.policies.merge(stored.valid_parts);  // They stay only where the history has been trimmed.
  Country::Overflows overflows;
  const Marks marks = ReadWrittenMarks(head, transaction, stored.invalid);
  Catalog catalog = Catalog().Marked(marks).With(stored.policies, overflows);
  for (const auto& [network, reason] : overflows)
    stored.invalid.emplace(network.ToString(), reason);

  State empty;
  for (const auto& [name, reason] : stored.invalid) {
    const absl::StatusOr<Network> country = Network::Parse(name.substr(0, 3));
    empty.damaged.emplace(country.ok() ? country->ToString() : Quote(name),
                          absl::StrCat(Quote(name), ": ", reason));
  }

  if (empty.damaged.empty() && !transaction.WasEditedInSql(head))
    return empty.Next(head, std::move(catalog));

  std::set<Network> networks = transaction.NetworksChangedAfter(head.oldest, head, {});
  for (const auto& [network, policy] : stored.policies) networks.insert(network);
  store::Stored written = transaction.PoliciesAt(head.revision, head.oldest, networks);
  Edits repairs;
  for (auto& [network, policy] : written.policies) {
    if (empty.damaged.contains(network.country().ToString())) {
      repairs.emplace(network, std::move(policy));
    } else if (!catalog.Has(network, policy)) {
      empty.differing.emplace(network, std::move(policy));
    }
  }
  return empty.Next(head, catalog.With(repairs, overflows));
}

}  // namespace enlist
