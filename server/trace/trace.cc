#include "server/trace/trace.h"

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"

namespace enlist::trace {

void Trace::Add(Sighting seen, int place, absl::string_view octets) {
  constexpr size_t kMaxPlaces = 5;
  auto group = std::ranges::find(groups, seen, &Group::seen);
  if (group == groups.end() && groups.size() >= kMaxGroups) {
    seen = {.unread = absl::StrCat("is past the limit of ", kMaxGroups, " unlike messages")};
    group = std::ranges::find(groups, seen, &Group::seen);
    octets = "";
  }
  if (group == groups.end()) group = groups.insert(group, {seen, {}, 0, std::string(octets)});
  if (group->places.size() < kMaxPlaces) group->places.push_back(place);
  ++group->count;
}

std::string Trace::Where(const Group& group) const {
  const auto name = [&](std::string* out, int place) {
    *out += place == 0 ? "the file" : absl::StrCat(unit, " ", place);
  };
  const int64_t more = group.count - std::ssize(group.places);
  return (group.seen.source == Source::kTable ? "the rows from " : "") +
         absl::StrJoin(group.places, ", ", name) +
         (more > 0 ? absl::StrCat(" and ", more, " more") : "");
}

absl::StatusOr<Shown> ChooseToShow(const Trace& trace) {
  constexpr size_t kMaxNotes = 20;
  if (trace.groups.empty())
    return absl::InvalidArgumentError("has no accept and no list, read as " + trace.form);
  const Group& best = *std::ranges::max_element(trace.groups, {}, [](const Group& group) {
    return std::pair(group.seen.has_numbers(), !group.seen.what.empty());
  });
  const bool alone = trace.groups.size() == 1 && best.count + trace.others == 1;
  if (best.seen.what.empty())
    return absl::InvalidArgumentError((alone ? "" : trace.Where(best) + ": ") + best.seen.unread);
  const std::set<Network>& senders = best.seen.senders;
  const std::string whose = senders.size() == 1 ? " (" + senders.begin()->ToString() + ")" : "";
  Shown shown{best.seen, best.seen.what + whose + ", in " + trace.form, trace.notes};
  if (alone) return shown;

  shown.read_as += ", at " + trace.Where(best);
  int64_t read = 0, unread = 0;
  for (const Group& group : trace.groups) {
    const Sighting& seen = group.seen;
    (seen.what.empty() ? unread : read) += group.count;
    const bool is_alike = !seen.what.empty() && seen.decoded == best.seen.decoded;
    if (is_alike || shown.notes.size() >= kMaxNotes) continue;
    const std::string note =
        seen.what.empty() ? seen.unread : "has other lists; give it alone to see";
    shown.notes.push_back(trace.Where(group) + ": " + note);
  }
  shown.notes.push_back(
      absl::StrFormat("%d read, %d not read, %d not accepts", read, unread, trace.others));
  return shown;
}

}  // namespace enlist::trace
