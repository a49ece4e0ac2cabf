#include "server/policy/findings.h"

namespace enlist {

bool Findings::HasRoom(FindingCode code) const {
  constexpr int kMaxOfOneCode = 3;
  return std::ranges::count(listed_, code, &Finding::code) < kMaxOfOneCode;
}

void Findings::Add(FindingCode code, std::string message) {
  if (HasRoom(code)) {
    listed_.push_back({code, std::move(message)});
  } else {
    ++left_out_;
  }
}

}  // namespace enlist
