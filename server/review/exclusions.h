// Doubts about excluded_numbers. Whether one works depends on the other policies of its country.
#pragma once

#include "server/policy/catalog.h"
#include "server/review/findings.h"

namespace enlist {

// Finds the exclusions in a country that do not work after a write, and were not so before it.
void DoubtExclusions(const Country& before, const Country& after, Findings& findings);

}  // namespace enlist
