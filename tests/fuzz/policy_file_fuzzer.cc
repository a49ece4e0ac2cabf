#include "tests/fuzz/policy_file.h"

void Fuzz(absl::string_view input) { FuzzPolicyFile(std::string(input)); }
