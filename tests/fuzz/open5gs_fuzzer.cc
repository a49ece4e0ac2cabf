#include "tests/fuzz/policy_file.h"

// The input continues a sound file, in the middle of its numbers.
void Fuzz(absl::string_view input) {
  FuzzPolicyFile(
      "mme:\n tai: {plmn_id: {mcc: 262, mnc: 01}}\n emergency:\n  number:\n  - digits: 1" +
      std::string(input));
}
