#pragma once

namespace enlist::testing {

// How many times this thread has allocated or freed, in any library of the process.
int HeapOperations();

}  // namespace enlist::testing
