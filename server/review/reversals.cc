#include "server/review/reversals.h"

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "server/review/changes.h"

namespace enlist {
namespace {

// Without TLS, an author is an address, whose port is new with each connection.
absl::string_view IdentityOf(absl::string_view author) {
  const bool is_address =
      author.find_first_not_of("0123456789.:") == author.npos || author.find('[') == 0;
  return is_address ? author.substr(0, author.rfind(':')) : author;
}

}  // namespace

Restoring Reverts::AsRestoring() const {
  if (kind == Kind::kRollback) return {true, absl::StrCat("this restores revision ", revision)};
  const bool is_newest = newest && newest->revision == revision;
  return {is_newest,
          absl::StrCat("this undoes revision ", revision,
                       is_newest ? "" : ", which is not the newest there, so check that number")};
}

void ReviewRevert(const Reverts& reverts, bool changes_anything, FindingSink found) {
  const int64_t asked = reverts.revision;
  const std::vector<int64_t>& taken_back = reverts.taken_back;
  const auto undo_of_asked = [&] {
    return absl::StrCat(
        "a rollback keeps what revision ", asked, " did. To take that back, run ",
        HowToUndo(asked, reverts.misses_revision ? std::set<Network>() : reverts.only_in));
  };
  if (reverts.kind == Reverts::Kind::kUndo) {
    if (changes_anything) return;
    found({.code = v1::ALREADY_UNDONE, .revisions = {asked}}, [&]() -> Objection {
      return {absl::StrCat("revision ", asked, " is already undone",
                           reverts.only_in.empty() ? "" : " in ", ToCommaList(reverts.only_in)),
              "there is nothing to store"};
    });
  } else if (!changes_anything) {
    if (reverts.newest && reverts.newest->note.restored_revision == asked) return;  // A repeat.
    found({.code = v1::NOTHING_UNDONE, .revisions = {asked}}, [&]() -> Objection {
      return {
          absl::StrCat("going back to revision ", asked, " changes nothing. ",
                       reverts.newest ? "The newest change there is " + Describe(*reverts.newest)
                                      : "No revision has changed anything there"),
          asked > 0 ? undo_of_asked() : "`enlist history` shows what there is to undo"};
    });
  } else if (taken_back.size() > 1) {
    const FindingId id{.code = v1::SEVERAL_REVISIONS_UNDONE,
                       .revisions = {taken_back.front(), taken_back.back()}};
    found(id, [&]() -> Objection {
      return {absl::StrCat("going back to revision ", asked, " takes back ", taken_back.size(),
                           " revisions, from ", taken_back.front(), " to ", taken_back.back()),
              absl::StrCat(asked > 0 ? undo_of_asked() + ". To" : "to",
                           " take back only the newest, run ",
                           HowToUndo(taken_back.back(), reverts.only_in))};
    });
  }
}

void DoubtReversals(const Catalog& before, const Edits& edits, const std::string& author,
                    const History& history, FindingSink found) {
  constexpr size_t kEntriesAtOnce = 5000;
  const auto check = [&](const PolicyEntry& entry, const PastWrite& latest, const Rules& replaced) {
    const bool is_own_batch =
        latest.note.is_batch() && (IdentityOf(latest.note.author) == IdentityOf(author) ||
                                   latest.note.author == kInitialPolicies);
    if (is_own_batch || PartOf(PointerTo(edits.at(entry.network)), entry) != replaced) return;
    const FindingId id{.code = v1::REVERSES_CHANGE,
                       .network = entry.network,
                       .digits = entry.is_number() ? entry.name : "",
                       .revisions = {latest.revision}};
    found(id, [&]() -> Objection {
      const std::string changes =
          absl::StrJoin(ChangesInRules(PartOf(before.Find(entry.network), entry), replaced), ", ",
                        [](std::string* out, const Change& change) { *out += Describe(change); });
      const Network country = entry.network.country();
      return {
          absl::StrCat("this (", changes, ") reverses ", Describe(latest),
                       latest.note.reverts() ? ", which took that back" : ""),
          absl::StrCat("correct your files: `enlist export ", country.ToString(),
                       " --format=sheet` shows what is live. Only if revision ", latest.revision,
                       " itself was wrong, run ", HowToUndo(latest.revision, {country}))};
    });
  };
  std::vector<PolicyEntry> entries;
  for (const auto& [network, policy] : edits) {
    const Policy* stored = before.Find(network);
    std::ranges::move(EntriesBetween(network, stored, PointerTo(policy), stored),
                      std::back_inserter(entries));
    if (entries.size() >= kEntriesAtOnce) history(std::exchange(entries, {}), check);
  }
  history(entries, check);
}

}  // namespace enlist
