#include "server/cli/print_lists.h"

#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "server/base/text.h"

namespace enlist::cli {
namespace {

template <typename Entry>
void PrintRows(const char* list, const std::vector<Entry>& entries, int width) {
  for (const Entry& entry : entries) {
    absl::PrintF("%-*s  %-8s  %s\n", width, entry.digits, list,
                 absl::StrJoin(nas::Urns(entry), " or "));
  }
}

}  // namespace

void PrintLists(const nas::Decoded& decoded) {
  const auto& [lists, ies, broken_rules] = decoded;
  size_t width = 6;
  for (const auto& entry : lists.basic) width = std::max(width, entry.digits.size());
  for (const auto& entry : lists.extended) width = std::max(width, entry.digits.size());
  if (!lists.basic.empty() || !lists.extended.empty()) {
    absl::PrintF("\n%-*s  %-8s  %s\n", width, "NUMBER", "LIST", "URN");
  }
  PrintRows("basic", lists.basic, static_cast<int>(width));
  PrintRows("extended", lists.extended, static_cast<int>(width));

  const auto print_ie = [](const char* name, const std::string& ie, const char* remark) {
    absl::PrintF("%-31s %s\n", name, ie.empty() ? "absent" : Hex(ie) + remark);
  };
  absl::PrintF("\n");
  print_ie("Emergency number list", ies.basic, "");
  print_ie("Extended emergency number list", ies.extended,
           lists.plmn_only ? " (valid in this network)" : " (valid in the country)");
  print_ie("Non-3GPP NW provided policies", ies.non_3gpp,
           lists.non_3gpp_permitted == true ? " (permitted)" : " (not permitted)");
}

}  // namespace enlist::cli
