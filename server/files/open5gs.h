// An Open5GS mme.yaml. Each PLMN of mme.tai gets mme.emergency.number as its basic list.
#pragma once

#include <string>

#include "server/files/draft.h"

namespace enlist::files {

// Returns false, and leaves `draft` alone, if no line starts the mme section.
bool ReadOpen5gs(const std::string& text, Draft& draft);

}  // namespace enlist::files
