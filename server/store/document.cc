#include "server/store/document.h"

#include <nlohmann/json.hpp>

#include "common/base/status.h"

namespace enlist::store {
namespace {

using Json = nlohmann::json;

// Which of two names a setting has, if it is set.
std::optional<bool> IsFirst(const Json& document, const char* key, const char* first,
                            const char* second) {
  const Json value = document.value(key, Json());
  if (value.is_null()) return std::nullopt;
  if (value != first && value != second) throw std::invalid_argument(std::string("unknown ") + key);
  return value == first;
}

Rules ToRules(const Json& document) {
  Rules rules;
  for (const Json& number : document.value("numbers", Json())) {
    nas::BasicEntry entry{number.at("digits")};
    for (const std::string name : number.at("categories")) {
      const auto* category =
          std::ranges::find(nas::kCategories, absl::string_view(name), &nas::Category::name);
      if (category == std::end(nas::kCategories)) throw std::invalid_argument("unknown category");
      entry.categories.set(category - nas::kCategories);
    }
    rules.numbers.push_back(std::move(entry));
  }
  for (const Json& number : document.value("extended_numbers", Json())) {
    rules.extended_numbers.push_back({number.at("digits"), number.at("sub_services")});
  }
  for (const Json& digits : document.value("excluded_numbers", Json())) {
    rules.excluded_numbers.push_back(digits);
  }
  if (const auto country = IsFirst(document, "extended_validity", "COUNTRY", "PLMN_ONLY")) {
    rules.extended_validity = *country ? Validity::kCountry : Validity::kPlmnOnly;
  }
  rules.non_3gpp_permitted = IsFirst(document, "non_3gpp_numbers", "PERMITTED", "NOT_PERMITTED");
  return rules;
}

}  // namespace

std::string ToDocument(const Policy* policy) {
  if (policy == nullptr) return "null";
  const Rules& rules = policy->rules();
  Json document = Json::object();
  for (const auto& [digits, categories] : rules.numbers) {
    Json names = Json::array();
    for (size_t bit = 0; bit < categories.size(); ++bit) {
      if (categories[bit]) names.push_back(std::string(nas::kCategories[bit].name));
    }
    document["numbers"].push_back({{"digits", digits}, {"categories", std::move(names)}});
  }
  for (const auto& [digits, sub_services] : rules.extended_numbers) {
    document["extended_numbers"].push_back({{"digits", digits}, {"sub_services", sub_services}});
  }
  if (!rules.excluded_numbers.empty()) document["excluded_numbers"] = rules.excluded_numbers;
  if (rules.extended_validity != Validity::kUnset) {
    document["extended_validity"] =
        rules.extended_validity == Validity::kCountry ? "COUNTRY" : "PLMN_ONLY";
  }
  if (rules.non_3gpp_permitted) {
    document["non_3gpp_numbers"] = *rules.non_3gpp_permitted ? "PERMITTED" : "NOT_PERMITTED";
  }
  return document.dump();
}

absl::StatusOr<Edit> FromDocument(const std::string& network, const std::string& document) {
  ASSIGN_OR_RETURN(const Network parsed, Network::Parse(network));
  if (parsed.ToString() != network) return absl::DataLossError("the name is not in its clean form");
  if (document.empty()) return Edit(parsed, std::nullopt);
  try {
    ASSIGN_OR_RETURN(Policy policy, Policy::Make(parsed, ToRules(Json::parse(document))));
    return Edit(parsed, std::move(policy));
  } catch (const std::exception& error) {
    return absl::DataLossError(error.what());
  }
}

absl::StatusOr<PolicyChange> ChangeFrom(const std::string& network, const std::string& before,
                                        const std::string& after) {
  ASSIGN_OR_RETURN(Edit was, FromDocument(network, before));
  ASSIGN_OR_RETURN(Edit now, FromDocument(network, after));
  return PolicyChange{was.first, std::move(was.second), std::move(now.second)};
}

std::optional<Policy> ValidPartOf(const std::string& network, const std::string& document) {
  const absl::StatusOr<Edit> empty = FromDocument(network, "{}");
  if (!empty.ok()) return std::nullopt;
  Policy valid = *empty->second;
  const auto keep_if_valid = [&](const auto& add) {
    Rules more = valid.rules();
    add(more);
    if (auto policy = Policy::Make(valid.network(), std::move(more)); policy.ok()) valid = *policy;
  };
  try {
    const Rules all = ToRules(Json::parse(document));
    const auto keep_entries = [&](auto list) {
      for (const auto& entry : all.*list)
        keep_if_valid([&](Rules& rules) { (rules.*list).push_back(entry); });
    };
    keep_entries(&Rules::numbers);
    keep_entries(&Rules::extended_numbers);
    keep_entries(&Rules::excluded_numbers);
    keep_if_valid([&](Rules& rules) { rules.extended_validity = all.extended_validity; });
    keep_if_valid([&](Rules& rules) { rules.non_3gpp_permitted = all.non_3gpp_permitted; });
  } catch (const std::exception&) {
    return std::nullopt;
  }
  return valid;
}

std::string ToDocument(const Marks& marks) {
  Json document = Json::object();
  for (const auto& [area, mark] : marks) {
    Json& words = document[area.ToString()];
    if (mark.lists.basic) words.push_back("basic");
    if (mark.lists.extended) words.push_back("extended");
    for (const std::string& digits : mark.avoided) words.push_back("avoid_" + digits);
  }
  return document.dump();
}

Marks MarksIn(const std::string& document) {
  Marks marks;
  const Json areas = Json::parse(document, nullptr, /*allow_exceptions=*/false);
  if (!areas.is_object()) return marks;
  for (const auto& [name, words] : areas.items()) {
    const absl::StatusOr<Network> area = Network::Parse(name);
    if (!area.ok() || area->is_plmn()) continue;
    const auto has = [](const Json& list, const std::string& word) {
      return std::count(list.begin(), list.end(), word) > 0;
    };
    Mark& mark =
        marks[*area] = {{has(words, "basic") && area->is_country(), has(words, "extended")}};
    for (const std::string digits : kUniversalNumbers) {
      if (has(words, "avoid_" + digits)) mark.avoided.insert(digits);
    }
  }
  return marks;
}

std::string ToDocument(const std::vector<AcceptedDoubt>& doubts) {
  Json document = Json::array();
  for (const auto& [code, id, message] : doubts) {
    document.push_back({{"code", FindingCode_Name(code)}, {"message", message}});
    if (id) document.back()["id"] = id->ToString();
  }
  return document.dump();
}

std::vector<AcceptedDoubt> AcceptedDoubtsIn(const std::string& document) {
  std::vector<AcceptedDoubt> doubts;
  for (const Json& doubt : Json::parse(document)) {
    // A later release, on the same schema, may have further codes.
    const FindingCode code = CodeNamed(doubt.value("code", ""));
    const absl::StatusOr<FindingId> id = FindingId::Parse(doubt.value("id", ""));
    doubts.push_back({code, id.ok() ? std::optional(*id) : std::nullopt, doubt.at("message")});
  }
  return doubts;
}

}  // namespace enlist::store
