#include "server/trace/compare.h"

#include "server/files/open5gs.h"

namespace enlist::trace {
namespace {

// Where Android cannot tell, `lists` gets the entry that was `sent`.
void AllowForAndroid(const Sighting& seen, const nas::Lists& sent, nas::Lists& lists,
                     std::vector<std::string>& unknown) {
  for (const nas::ExtendedEntry& entry : sent.extended) {
    if (!std::erase_if(lists.basic, [&](auto& one) { return one.digits == entry.digits; }))
      continue;
    lists.extended.push_back(entry);
    unknown.push_back(entry.digits + " is there, but the dump has neither its list nor its URN");
  }
  for (const nas::BasicEntry& entry : sent.basic) {
    const auto found = std::ranges::find(lists.basic, entry.digits, &nas::BasicEntry::digits);
    if (found == lists.basic.end() && seen.on_sim.contains(entry.digits)) {
      lists.basic.push_back(entry);
      unknown.push_back(entry.digits + " is on the SIM, so the phone may leave out the network's");
    } else if (seen.merged.contains(entry.digits) && entry.categories.none() &&
               found != lists.basic.end() && std::exchange(*found, entry) != entry) {
      unknown.push_back(entry.digits + " may have its categories from Android's database");
    }
  }
}

}  // namespace

Comparison Compare(const Sighting& seen, nas::Lists sent, bool partial) {
  Comparison result;
  nas::Lists lists = seen.decoded.Heeded();
  const auto pass_over = [&](const std::string& what) {
    result.notes.insert("not compared, as the input cannot show it: " + what);
  };
  if (seen.source == Source::kMme && partial) {
    for (const auto& lost : files::KeepToOpen5gs(sent)) result.notes.insert("left out: " + lost);
  }
  if (seen.source == Source::kAcceptOf2gOr3g && !std::exchange(sent.extended, {}).empty())
    pass_over("the extended list, in an accept of 2G or 3G");
  if (seen.source == Source::kAndroid) {
    AllowForAndroid(seen, sent, lists, result.unknown);
    pass_over("which list a number is in, and whether the phone's present network has sent it");
  }
  if (!seen.is_accept()) pass_over("the numbers' order");
  if (!seen.shows_validity && !sent.extended.empty()) pass_over("the extended list's validity");
  if (!seen.shows_non_3gpp && sent.non_3gpp_permitted) pass_over("non_3gpp_numbers");

  // No IE means the same as one that does not permit them (TS 24.501 8.2.7.26).
  sent.non_3gpp_permitted = sent.non_3gpp_permitted == true;
  lists.non_3gpp_permitted = (seen.shows_non_3gpp ? lists : sent).non_3gpp_permitted == true;
  result.changes = ChangesInLists(lists, sent);
  std::erase_if(result.changes, [&](const Change& change) {
    if (change.subject == Change::Subject::kExtendedValidity) return !seen.shows_validity;
    return change.kind == Change::Kind::kReorder && !seen.is_accept();
  });
  return result;
}

}  // namespace enlist::trace
