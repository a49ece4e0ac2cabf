// An Open5GS mme.yaml: as policy, and as what its MME really sends. The two differ, because Open5GS
// drops what it does not understand. Each takes a text as DecodeText gives it.
#pragma once

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "common/nas/lists.h"
#include "server/files/draft.h"
#include "server/files/mme_yaml.h"

namespace enlist::files {

// Each PLMN of mme.tai gets mme.emergency.number as its basic list.
void ReadOpen5gs(const std::string& text, Draft& draft);

struct MmeList {
  std::vector<nas::BasicEntry> basic;  // Open5GS has no other list. It may break any rule.
  std::vector<Network> plmns;          // Those of mme.tai, which the text need not have.
  std::vector<std::string> notes;      // Such as why a number is left out, each with its line.
};

absl::StatusOr<MmeList> ReadMmeList(const std::string& text);

// Takes out of `lists` what a stock MME cannot send, and names each such thing with the reason.
std::vector<std::string> KeepToOpen5gs(nas::Lists& lists);

inline constexpr size_t kMaxMmeNumbers = 8;  // A constant of Open5GS.
inline constexpr char kMmeSendsAtAttach[] =
    "a stock Open5GS MME sends the list only at an attach, so a handset that arrives by a tracking "
    "area update gets none";

}  // namespace enlist::files
