#pragma once

#include <cstdint>
#include <cstdlib>

#include "absl/strings/string_view.h"

// Each fuzzer defines this.
void Fuzz(absl::string_view input);

inline void Require(bool holds) {
  if (!holds) std::abort();
}

// NOLINTNEXTLINE(misc-definitions-in-headers): one source of each program includes this.
extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  Fuzz({reinterpret_cast<const char*>(data), size});
  return 0;
}
