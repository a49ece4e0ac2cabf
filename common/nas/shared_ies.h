// Ies for keeping by the thousand. An extended list can take 5 kB, and most networks inherit
// theirs, so a process holds each different one once.
#pragma once

#include <memory>
#include <string>

#include "common/nas/ies.h"

namespace enlist::nas {

// Either list, both or neither.
struct ListKinds {
  bool basic = false, extended = false;

  bool any() const { return basic || extended; }
  bool operator==(const ListKinds&) const = default;
};

struct SharedIes {
  SharedIes(Ies ies);  // NOLINT(google-explicit-constructor): it is the same value.

  Ies ToIes() const { return {basic, *extended, non_3gpp}; }
  bool operator==(const SharedIes&) const = default;

  std::string basic;
  std::shared_ptr<const std::string> extended;  // Never null. Equal IEs have one address.
  std::string non_3gpp;
  ListKinds placeholders;  // The lists whose one entry is in no policy. Only people are told.
};

}  // namespace enlist::nas
