#include "server/formats/policy_file.h"
#include "tests/fuzz/fuzzer.h"

void Fuzz(absl::string_view input) {
  const auto request = enlist::formats::ParsePolicyFile(input);
  Require(request.ok() || absl::IsInvalidArgument(request.status()));
}
