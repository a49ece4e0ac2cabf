#include "server/policy/service.h"

#include "absl/strings/str_join.h"

namespace enlist {
namespace {

std::optional<Service> ServiceIn(const std::vector<nas::BasicEntry>& basic,
                                 const std::vector<nas::ExtendedEntry>& extended,
                                 absl::string_view digits) {
  if (const nas::BasicEntry* entry = nas::Find(basic, digits)) {
    return nas::SubServices(entry->categories);
  }
  const nas::ExtendedEntry* entry = nas::Find(extended, digits);
  if (entry == nullptr) return std::nullopt;
  return entry->sub_services.empty() ? Service() : Service{entry->sub_services};
}

}  // namespace

std::optional<Service> ServiceOf(const nas::Lists& lists, absl::string_view digits) {
  return ServiceIn(lists.basic, lists.extended, digits);
}

std::optional<Service> OwnServiceOf(const Policy* policy, absl::string_view digits) {
  return ServiceIn(RulesOf(policy).numbers, RulesOf(policy).extended_numbers, digits);
}

std::string DescribeService(const Service& service) {
  return service.empty() ? "plain sos" : "sos." + absl::StrJoin(service, " or sos.");
}

std::vector<std::string> DigitsOf(const std::vector<nas::BasicEntry>& basic,
                                  const std::vector<nas::ExtendedEntry>& extended) {
  std::vector<std::string> digits;
  digits.reserve(basic.size() + extended.size());
  for (const nas::BasicEntry& entry : basic) digits.push_back(entry.digits);
  for (const nas::ExtendedEntry& entry : extended) digits.push_back(entry.digits);
  return digits;
}

}  // namespace enlist
