#include "server/review/undo.h"

#include "absl/strings/str_cat.h"
#include "common/base/status.h"
#include "server/policy/service.h"

namespace enlist {
namespace {

template <typename Item>
auto Position(const std::vector<Item>& list, const Item& item) {
  return std::ranges::find(list, DigitsOf(item), [](const Item& each) { return DigitsOf(each); });
}

// Undoes in `list` what led from `before` to `after`. False if they have different orders, and it
// has a third.
template <typename Item>
bool UndoList(const std::vector<Item>& before, const std::vector<Item>& after,
              std::vector<Item>& list) {
  const auto is_in = [](const auto& items, const Item& item) {
    return Position(items, item) != items.end();
  };
  std::erase_if(list, [&](const Item& item) { return is_in(after, item) && !is_in(before, item); });

  // The order of the items that all three have.
  const auto is_common = [&](const Item& item) {
    return is_in(before, item) && is_in(after, item);
  };
  std::vector<Item> common;
  std::ranges::copy_if(list, std::back_inserter(common), is_common);
  const auto in = [](const std::vector<Item>& order) {
    return [&order](const Item& item) { return Position(order, item); };
  };
  std::vector<Item> restored = common;
  std::ranges::sort(restored, {}, in(before));
  if (restored != common && !std::ranges::is_sorted(restored, {}, in(after))) {
    if (!std::ranges::is_sorted(common, {}, in(after))) return false;
    for (auto next = restored.begin(); Item & item : list) {
      if (is_common(item)) item = *next++;
    }
  }

  // An item that comes back follows the one that it used to follow.
  ptrdiff_t place = 0;
  for (const Item& item : before) {
    const bool was_changed = std::ranges::count(after, item) == 0;
    if (!is_in(list, item) && !was_changed) continue;
    if (!is_in(list, item)) list.insert(list.begin() + place, item);
    place = Position(list, item) - list.cbegin();
    if (was_changed) list[place] = item;
    ++place;
  }
  return true;
}

absl::StatusOr<std::optional<Policy>> UndoPolicy(const PolicyChange& change, const Policy* now) {
  const Rules& before = RulesOf(PointerTo(change.before));
  const Rules& after = RulesOf(PointerTo(change.after));
  Rules rules = RulesOf(now);
  if (!UndoList(before.numbers, after.numbers, rules.numbers) ||
      !UndoList(before.extended_numbers, after.extended_numbers, rules.extended_numbers) ||
      !UndoList(before.excluded_numbers, after.excluded_numbers, rules.excluded_numbers)) {
    return absl::FailedPreconditionError(
        "the order has changed again; `enlist history` shows where");
  }
  if (before.extended_validity != after.extended_validity)
    rules.extended_validity = before.extended_validity;
  if (before.non_3gpp_permitted != after.non_3gpp_permitted)
    rules.non_3gpp_permitted = before.non_3gpp_permitted;
  const bool is_gone = !change.before || (change.after && now == nullptr);
  if (is_gone && rules == Rules()) return std::nullopt;
  return Policy::Make(change.network, std::move(rules));
}

}  // namespace

absl::StatusOr<Edits> EditsToUndo(int64_t revision, const std::vector<PolicyChange>& changes,
                                  const Catalog& now, const History& history) {
  std::vector<PolicyEntry> entries;  // Those that are still to be undone.
  std::map<std::pair<Network, std::string>, std::string> obstacles;
  for (const auto& [network, before, after] : changes) {
    const Policy* policy = now.Find(network);
    for (PolicyEntry& entry :
         EntriesBetween(network, PointerTo(before), PointerTo(after), policy)) {
      if (PartOf(policy, entry) == PartOf(PointerTo(before), entry)) continue;
      if (PartOf(policy, entry) != PartOf(PointerTo(after), entry))
        obstacles[{network, entry.name}] = "an edit in SQL";
      entries.push_back(std::move(entry));
    }
  }
  history(entries, [&](const PolicyEntry& entry, const PastWrite& latest, const Rules& /*before*/) {
    // Where an undo or a rollback has brought the entry back, it is this revision's again.
    const std::pair key(entry.network, entry.name);
    if (latest.revision <= revision || (latest.note.reverts() && !obstacles.contains(key))) return;
    // To undo an undo would only lead round in a circle.
    obstacles[key] =
        Describe(latest) +
        (latest.note.reverts()
             ? "; write it as it should be, with SetPolicy, AddNumber or RemoveNumber"
             : "; first undo that, with " + HowToUndo(latest.revision, {entry.network.country()}));
  });
  Violations violations;
  for (const auto& [entry, obstacle] : obstacles) {
    violations.Add({entry.first.ToString(),
                    absl::StrCat(entry.second, " has been changed since, by ", obstacle),
                    "CHANGED_SINCE"});
  }
  RETURN_IF_ERROR(violations.ToStatus(absl::StatusCode::kFailedPrecondition));

  Edits edits;
  for (const PolicyChange& change : changes) {
    absl::StatusOr<std::optional<Policy>> policy = UndoPolicy(change, now.Find(change.network));
    if (policy.ok()) {
      edits.emplace(change.network, *std::move(policy));
    } else {
      violations.Add({change.network.ToString(),
                      absl::StrCat("with the changes since, ", policy.status().message()),
                      "CHANGED_SINCE"});
    }
  }
  RETURN_IF_ERROR(violations.ToStatus(absl::StatusCode::kFailedPrecondition));
  return edits;
}

}  // namespace enlist
