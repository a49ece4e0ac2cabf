#include "server/app/policy_file.h"
#include "tests/fuzz/fuzzer.h"

void Fuzz(absl::string_view input) {
  const auto request = enlist::app::ParsePolicyFile(input);
  Require(request.ok() || absl::IsInvalidArgument(request.status()));
}
