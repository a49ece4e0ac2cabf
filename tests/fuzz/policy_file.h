#pragma once

#include <string>

#include "server/formats/convert.h"
#include "server/formats/policy_file.h"
#include "tests/fuzz/fuzzer.h"

// A file gives errors or valid policies, and checking it finds no fewer errors than reading it.
inline void FuzzPolicyFile(const std::string& content) {
  using enlist::formats::Remark;
  const auto read = enlist::formats::ReadPolicyFile(content);
  const int errors = read.Count(Remark::Kind::kError);
  Require(errors == 0 || read.request.policies().empty());
  for (const auto& policy : read.request.policies()) Require(enlist::ParsePolicy(policy).ok());
  Require(enlist::formats::CheckPolicyFile(content, true).Count(Remark::Kind::kError) >= errors);
}
