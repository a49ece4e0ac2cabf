#pragma once

#include "common/nas/shared_ies.h"

namespace enlist::cli {

// Prints a table of the numbers.
void PrintNumbers(const nas::Lists& lists, nas::ListKinds placeholders = {},
                  const char* basic_name = "basic");
// That table, and then each IE in hex.
void PrintLists(const nas::Decoded& decoded, nas::ListKinds placeholders = {});

}  // namespace enlist::cli
