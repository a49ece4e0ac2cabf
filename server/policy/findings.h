// What the author of a write should know about it.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "server/policy/catalog.h"

namespace enlist {

// The numbers are those of enlist.v1.FindingCode.
enum class FindingCode : uint8_t {
  kNumberInBothListsOnHandset = 1,
  kListStaysOnHandsets = 2,
  kUrnDependsOnHandset = 3,
  kUnregisteredSubService = 4,
  kSnpnLosesCategories = 5,
};

struct Finding {
  FindingCode code;
  std::string message;
};

// Keeps few enough of each code that people read them, and counts the others.
class Findings {
 public:
  void Add(FindingCode code, std::string message);
  bool HasRoom(FindingCode code) const;
  const std::vector<Finding>& listed() const { return listed_; }
  int left_out() const { return left_out_; }

 private:
  std::vector<Finding> listed_;
  int left_out_ = 0;
};

}  // namespace enlist
