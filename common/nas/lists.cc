#include "common/nas/lists.h"

#include <set>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "common/base/text.h"

namespace enlist::nas {
namespace {

bool IsLabel(absl::string_view label) {
  return !label.empty() && label.front() != '-' && label.back() != '-' &&
         std::ranges::all_of(label, [](char c) { return absl::ascii_isalnum(c) || c == '-'; });
}

std::vector<std::string> Pick(Categories categories, absl::string_view Category::* part) {
  std::vector<std::string> picked;
  for (size_t bit = 0; bit < categories.size(); ++bit) {
    if (categories[bit]) picked.emplace_back(kCategories[bit].*part);
  }
  return picked;
}

}  // namespace

size_t BasicOctets(const std::vector<BasicEntry>& list) {
  size_t octets = 0;
  for (const BasicEntry& entry : list) octets += 2 + (entry.digits.size() + 1) / 2;
  return octets;
}

bool IsSubServices(absl::string_view text) {
  const std::vector<absl::string_view> labels = absl::StrSplit(text, '.');
  return text.empty() || std::ranges::all_of(labels, IsLabel);
}

std::vector<std::string> SubServices(Categories categories) {
  return Pick(categories, &Category::sub_service);
}

std::string Urn(absl::string_view sub_services) {
  return absl::StrCat("urn:service:sos", sub_services.empty() ? "" : ".", sub_services);
}

std::vector<std::string> Urns(const BasicEntry& entry) {
  std::vector<std::string> urns = SubServices(entry.categories);
  if (urns.size() != 1) urns.emplace_back();
  for (std::string& urn : urns) urn = Urn(urn);
  return urns;
}

std::vector<std::string> Urns(const ExtendedEntry& entry) { return {Urn(entry.sub_services)}; }

std::string Describe(const BasicEntry& entry) {
  const std::string names = absl::StrJoin(Pick(entry.categories, &Category::name), ", ");
  return absl::StrCat(entry.digits, " (", names.empty() ? "no category" : names, ")");
}

std::string Describe(const ExtendedEntry& entry) {
  return absl::StrCat(entry.digits, " (sos", entry.sub_services.empty() ? "" : ".",
                      entry.sub_services, ")");
}

std::vector<std::string> BrokenRules(const Lists& lists) {
  std::vector<std::string> broken;
  const auto at_most = [&](size_t limit, size_t count, const char* list, const char* unit) {
    if (count <= limit) return;
    broken.push_back(
        absl::StrFormat("the %s list has %d %s, over the limit of %d", list, count, unit, limit));
  };
  at_most(kMaxBasicEntries, lists.basic.size(), "basic", "entries");
  at_most(kMaxBasicOctets, BasicOctets(lists.basic), "basic", "octets");
  at_most(kMaxExtendedEntries, lists.extended.size(), "extended", "entries");

  std::set<absl::string_view> seen;
  for (const BasicEntry& entry : lists.basic) {
    if (!seen.insert(entry.digits).second) {
      broken.push_back(absl::StrCat(entry.digits, " is twice in the basic list"));
    }
  }
  for (const ExtendedEntry& entry : lists.extended) {
    if (!seen.insert(entry.digits).second) {
      broken.push_back(absl::StrCat(entry.digits, Find(lists.basic, entry.digits) != nullptr
                                                      ? " is in both lists"
                                                      : " is twice in the extended list"));
    }
    if (!IsSubServices(entry.sub_services)) {
      broken.push_back(absl::StrCat("the sub-services ", Quote(entry.sub_services), " of ",
                                    entry.digits, " break the grammar of RFC 5031"));
    }
  }
  return broken;
}

}  // namespace enlist::nas
