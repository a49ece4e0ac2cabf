#include "server/cli/print_lists.h"

#include "absl/strings/escaping.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "common/base/text.h"

namespace enlist::cli {

void PrintNumbers(const nas::Lists& lists, nas::ListKinds placeholders, const char* basic_name) {
  if (lists.basic.empty() && lists.extended.empty()) return;
  size_t width = 6;
  for (const auto& entry : lists.basic) width = std::max(width, entry.digits.size());
  for (const auto& entry : lists.extended) width = std::max(width, entry.digits.size());
  const auto print = [&](const auto& entry, const char* list, bool placeholder) {
    absl::PrintF("%-*s  %-8s  %s%s\n", width, entry.digits, list,
                 absl::CEscape(absl::StrJoin(nas::Urns(entry), " or ")),
                 placeholder ? " (placeholder)" : "");
  };
  absl::PrintF("\n%-*s  %-8s  %s\n", width, "NUMBER", "LIST", "URN");
  for (const auto& entry : lists.basic) print(entry, basic_name, placeholders.basic);
  for (const auto& entry : lists.extended) print(entry, "extended", placeholders.extended);
}

void PrintLists(const nas::Decoded& decoded, nas::ListKinds placeholders) {
  const auto& [lists, ies, broken_rules, ignored] = decoded;
  PrintNumbers(lists, placeholders);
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
