// The numbers that are known as a country's emergency numbers, and what else a number may be.
#pragma once

#include <string>
#include <vector>

#include "common/nas/network.h"

namespace enlist {

// libphonenumber's for the network's country, a few that it lacks, and last 112 and 911.
const std::vector<std::string>& KnownNumbers(const Network& network);
bool IsKnownNumber(const Network& network, absl::string_view digits);

// The first candidate that a spreadsheet or one slip could have turned into `digits`, or nothing.
std::string NearestNumber(absl::string_view digits, const std::vector<std::string>& candidates);

// For a number that is not known: what it looks like, what a caller would get, and the likely fix.
// `sent` has the network's numbers, of which none is likely to be the one that was meant.
std::string DescribeUnknownNumber(const Network& network, absl::string_view digits,
                                  const std::vector<std::string>& sent);

}  // namespace enlist
