// Ies for keeping by the thousand. An extended list can take 5 kB, and most networks inherit
// theirs, so a process holds each different one once.
#pragma once

#include <memory>
#include <string>

#include "common/nas/ies.h"

namespace enlist::nas {

struct SharedIes {
  SharedIes(Ies ies);  // NOLINT(google-explicit-constructor): it is the same value.

  Ies ToIes() const { return {basic, *extended, non_3gpp}; }
  bool operator==(const SharedIes&) const = default;

  std::string basic;
  std::shared_ptr<const std::string> extended;  // Never null. Equal IEs have one address.
  std::string non_3gpp;
};

}  // namespace enlist::nas
