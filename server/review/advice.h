// What a write does to each network's answer, and what its author should know about that.
#pragma once

#include <string>
#include <vector>

#include "server/policy/catalog.h"
#include "server/review/findings.h"

namespace enlist {

// What handsets will make of the write. It concerns only what is new for this network.
void Advise(const Network& network, const Country& before, const Country& after,
            Findings& findings);

// Such as "basic list: add 110 (POLICE)". Empty if the lists are equal.
std::vector<std::string> DescribeChange(const nas::Lists& before, const nas::Lists& after);

}  // namespace enlist
