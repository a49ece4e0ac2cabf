#include "server/placeholders/marking.h"

#include "server/numbers/known_numbers.h"
#include "server/placeholders/carried.h"

namespace enlist {
namespace {

void AddList(ListKind list, Mark& mark) {
  (list == ListKind::kBasic ? mark.lists.basic : mark.lists.extended) = true;
}

// The edits that give the country's areas the lists of `more` too, and today's avoided numbers.
Marks MarksToChange(const Country& country, Marks more) {
  more.insert(country.marks().begin(), country.marks().end());
  for (auto& [area, mark] : more) {
    const nas::ListKinds own = country.MarkOf(area).lists;
    mark = {{mark.lists.basic || own.basic, mark.lists.extended || own.extended}};
    for (const char* digits : kUniversalNumbers) {
      if (HasOwnService(area, digits)) mark.avoided.insert(digits);
    }
  }
  std::erase_if(more, [&](const auto& each) { return each.second == country.MarkOf(each.first); });
  return more;
}

}  // namespace

void MarkWhatIsTakenBack(const Catalog& before, const Catalog& after, Marks& marks) {
  std::map<std::pair<Network, ListKind>, std::set<CarriedEntry>> taken_back;  // By country.
  for (const Network& network : after.DifferencesFrom(before)) {
    const nas::Lists was = before.CountryOf(network).ListsOf(network);
    const nas::Lists now = after.CountryOf(network).SentBy(network);
    if (!was.basic.empty() && now.basic.empty()) AddList(ListKind::kBasic, marks[AreaOf(network)]);
    if (!was.extended.empty() && now.extended.empty())
      AddList(ListKind::kExtended, marks[AreaOf(network)]);
    const std::vector<CarriedEntry> kept = CarriedFrom(now);
    for (const CarriedEntry& entry : CarriedFrom(was)) {
      if (std::ranges::count(kept, entry) == 0)
        taken_back[{network.country(), entry.list}].insert(entry);
    }
  }
  for (const auto& [where, entries] : taken_back) {
    const auto& [name, list] = where;
    const Country& country = after.CountryOf(name);
    if (PlmnsWithout(list, name, country).empty()) continue;
    const std::map<CarriedEntry, Network> still_sent = CarriedFrom(country);
    const auto is_sent = [&](const CarriedEntry& entry) { return still_sent.contains(entry); };
    if (!std::ranges::all_of(entries, is_sent)) AddList(list, marks[name]);
  }
}

Catalog WithMarks(Catalog catalog, const Marks& marks, const std::set<Network>& countries) {
  std::map<Network, Marks> by_country;
  for (const auto& [area, mark] : marks) by_country[area.country()].emplace(area, mark);
  for (const Network& name : countries) {
    Marks more = by_country[name];
    do {  // One list's placeholder can be in conflict with the other list.
      const Marks edits = MarksToChange(catalog.CountryOf(name), std::exchange(more, {}));
      if (!edits.empty()) catalog = catalog.Marked(edits);
      for (const Conflict& conflict : ConflictsIn(name, catalog.CountryOf(name)))
        AddList(conflict.kept, more[name]);
    } while (!more.empty());
  }
  return catalog;
}

Catalog WithoutMarks(const Catalog& catalog, const std::set<Network>& countries) {
  Marks edits;
  for (const Network& name : countries)
    edits.merge(Country().MarksChangedFrom(catalog.CountryOf(name)));
  return catalog.Marked(edits);
}

}  // namespace enlist
