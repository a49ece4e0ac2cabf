// What the author of a write should know about each network's new answer.
#pragma once

#include "server/policy/catalog.h"
#include "server/review/findings.h"

namespace enlist {

// What handsets will make of the write. It concerns only what is new for this network.
void Advise(const Network& network, const Country& before, const Country& after,
            Findings& findings);

}  // namespace enlist
