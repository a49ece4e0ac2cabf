// What the troubleshooting calls share: lists for people.
#pragma once

#include <optional>
#include <vector>

#include "common/base/text.h"
#include "enlist/v1/inspect.pb.h"
#include "server/api/convert.h"

namespace enlist::rpc {

std::optional<int64_t> RevisionIn(const auto& request) {
  return request.has_revision() ? std::optional(request.revision()) : std::nullopt;
}

template <typename Entry>
void Show(const std::vector<Entry>& entries,
          google::protobuf::RepeatedPtrField<v1::ListedNumber>& out) {
  for (const Entry& entry : entries) {
    v1::ListedNumber& number = *out.Add();
    number.set_digits(entry.digits);
    if constexpr (std::is_same_v<Entry, nas::BasicEntry>) {
      AddCategories(entry.categories, *number.mutable_categories());
    } else {
      number.set_sub_services(entry.sub_services);
    }
    for (const std::string& urn : nas::Urns(entry)) number.add_urns(urn);
  }
}

inline v1::ExtendedValidity ToValidity(bool plmn_only) {
  return plmn_only ? v1::PLMN_ONLY : v1::COUNTRY;
}

template <typename Reply>
void Show(const nas::Decoded& decoded, Reply& reply) {
  const auto& [lists, ies, broken_rules, ignored] = decoded;
  if (!ies.basic.empty() || !lists.basic.empty()) {
    v1::ListView& view = *reply.mutable_emergency_number_list();
    view.set_hex(Hex(ies.basic));
    Show(lists.basic, *view.mutable_numbers());
  }
  if (!ies.extended.empty() || !lists.extended.empty()) {
    v1::ListView& view = *reply.mutable_extended_emergency_number_list();
    view.set_hex(Hex(ies.extended));
    view.set_validity(ToValidity(lists.plmn_only));
    Show(lists.extended, *view.mutable_numbers());
  }
  if (lists.non_3gpp_permitted) {
    v1::ListView& view = *reply.mutable_non_3gpp_policies();
    view.set_hex(Hex(ies.non_3gpp));
    view.set_non_3gpp_numbers(*lists.non_3gpp_permitted ? v1::PERMITTED : v1::NOT_PERMITTED);
  }
}

}  // namespace enlist::rpc
