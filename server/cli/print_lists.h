#pragma once

#include "server/nas/ies.h"

namespace enlist::cli {

// Prints a table of the numbers, and then each IE in hex.
void PrintLists(const nas::Decoded& decoded);

}  // namespace enlist::cli
