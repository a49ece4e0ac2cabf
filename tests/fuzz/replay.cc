// NAME_fuzzer CORPUS: gives a fuzzer each input of a file of tests/fuzz/corpus. Each is a line of
// base64.

#include <cstdint>
#include <fstream>
#include <iostream>
#include <vector>

#include "absl/strings/escaping.h"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size);

int main(int argc, char** argv) {
  std::ifstream corpus(argv[argc - 1]);
  int inputs = 0;
  for (std::string line, input; std::getline(corpus, line); ++inputs) {
    if (!absl::Base64Unescape(line, &input)) return 1;
    const std::vector<uint8_t> exact(input.begin(), input.end());  // ASan sees a read past its end.
    LLVMFuzzerTestOneInput(exact.data(), exact.size());
  }
  std::cout << argv[argc - 1] << ": " << inputs << " inputs\n";
  return inputs > 0 ? 0 : 1;
}
