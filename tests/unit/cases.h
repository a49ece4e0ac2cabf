// Reads the files of tests/cases, whose README has the format.
#pragma once

#include <fstream>
#include <map>
#include <string>
#include <vector>

#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"

namespace enlist {

struct TestCase {
  using Step = std::vector<std::string>;

  std::string name;
  std::vector<Step> steps = {};
};

inline std::vector<TestCase> ReadCases(const std::string& name) {
  std::vector<TestCase> cases;
  std::map<std::string, std::string> meanings;
  std::ifstream file(ENLIST_SOURCE_DIR "/tests/cases/" + name);
  for (std::string line; std::getline(file, line);) {
    TestCase::Step words = absl::StrSplit(line.substr(0, line.find('#')), ' ', absl::SkipEmpty());
    if (words.empty()) continue;
    if (words[0] == "case") {
      cases.push_back({line});
    } else if (words[0] == "let") {
      meanings[words.at(1)] = absl::StrJoin(words.begin() + 2, words.end(), "");
    } else {
      for (size_t i = 1; i < words.size(); ++i) {
        if (meanings.contains(words[i])) words[i] = meanings[words[i]];
      }
      cases.at(cases.size() - 1).steps.push_back(words);
    }
  }
  if (cases.empty()) throw std::runtime_error("no cases in " + name);
  return cases;
}

}  // namespace enlist
