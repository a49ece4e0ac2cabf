// Random writes and rollbacks, against a plain model that shares no rule with the server.

#include <map>
#include <random>

#include "common/base/text.h"
#include "common/nas/ies.h"
#include "server/store/connection.h"
#include "tests/support/server.h"

namespace enlist::testing {
namespace {

using Store = std::map<std::string, Json>;  // Each network's policy, with all three arrays.

const Words kWritten = {"310", "310-01", "311-01", "310-01-00000000001", "262", "262-001"};
const Words kAsked = {"310-01", "311-01", "312-01", "310-01-00000000001", "262-01", "262-001"};
const Json kEmpty =
    Json::parse(R"({"numbers": [], "extended_numbers": [], "excluded_numbers": []})");

std::string CountryOf(const std::string& network) { return network[0] == '3' ? "310" : "262"; }

Json PolicyIn(const Store& store, const std::string& network) {
  return store.contains(network) ? store.at(network) : kEmpty;
}

bool Mentions(const Json& part, const Json& digits) {
  return part.dump().find(digits.dump()) != std::string::npos;
}

nas::Lists Expected(const Store& store, const std::string& network) {
  const bool snpn = network.size() > 7;
  if (snpn && !store.contains(network)) return {};
  const Json country = PolicyIn(store, CountryOf(network));
  const Json own = PolicyIn(store, network);
  const auto resolved = [&](const char* list) {
    Json entries = Json::array();
    for (const Json& entry : country[list]) {
      if (!Mentions(own, entry["digits"])) entries.push_back(entry);
    }
    for (const Json& entry : own[list]) entries.push_back(entry);
    return entries;
  };
  nas::Lists lists;
  for (const Json& entry : resolved("numbers")) {
    const bool police = Mentions(entry, "POLICE");
    const bool fire = Mentions(entry, "FIRE_BRIGADE");
    if (snpn) {
      lists.extended.push_back({entry["digits"], police == fire ? "" : police ? "police" : "fire"});
    } else {
      lists.basic.push_back({entry["digits"], (police ? 0x01U : 0U) | (fire ? 0x04U : 0U)});
    }
  }
  for (const Json& entry : resolved("extended_numbers")) {
    lists.extended.push_back({entry["digits"], entry["sub_services"]});
  }
  const bool as_country = !snpn && resolved("extended_numbers") == country["extended_numbers"];
  const std::string validity =
      own.value("extended_validity",
                as_country ? country.value("extended_validity", "COUNTRY") : "PLMN_ONLY");
  lists.plmn_only = !lists.extended.empty() && validity == "PLMN_ONLY";
  const std::string wlan = own.value("non_3gpp_numbers", country.value("non_3gpp_numbers", ""));
  if (!wlan.empty()) lists.non_3gpp_permitted = wlan == "PERMITTED";
  return lists;
}

// What is served, less its placeholders, whose numbers no policy here has. promise_test.cc checks
// when they are sent.
nas::Lists WithoutPlaceholders(const Reply& served) {
  nas::Lists lists = nas::Decode(*ParseHex(served.Ies()))->lists;
  for (const char* digits : {"112", "911", "8888888888888880"}) {
    const nas::BasicEntry basic{digits};
    const nas::ExtendedEntry extended{digits};
    if (lists.basic == std::vector{basic}) lists.basic.clear();
    if (lists.plmn_only && lists.extended == std::vector{extended}) {
      lists.extended.clear();
      lists.plmn_only = false;
    }
  }
  return lists;
}

bool Fits(const Store& store) {
  return std::ranges::all_of(kAsked, [&](const std::string& network) {
    size_t octets = 0;
    for (const auto& entry : Expected(store, network).basic)
      octets += 2 + (entry.digits.size() + 1) / 2;
    return octets <= 48;
  });
}

class Model : public ServerTest {
 protected:
  struct Step {
    std::string method;
    Json request;
    std::optional<Store> after;  // None if the write must be refused.
  };

  size_t Below(size_t limit) { return random_() % limit; }
  // Long enough that five of them overflow the basic list.
  std::string Digits() { return std::string(14 + Below(7), '7'); }

  Json Entry(bool basic, const std::string& digits) {
    const Json categories =
        Json::parse(R"([[], ["POLICE"], ["FIRE_BRIGADE"], ["POLICE", "FIRE_BRIGADE"]])");
    if (basic) return {{"digits", digits}, {"categories", categories[Below(4)]}};
    return {{"digits", digits}, {"sub_services", Words{"", "gas", "traffic"}[Below(3)]}};
  }

  Json RandomPolicy(const std::string& network) {
    Json policy = kEmpty;
    for (size_t count = Below(8); count > 0; --count) {
      const std::string digits = Digits();
      if (Mentions(policy, digits)) continue;
      const size_t place = Below(network.size() == 3 ? 3 : 4);
      if (place == 3) policy["excluded_numbers"].push_back(digits);
      if (place == 2) policy["extended_numbers"].push_back(Entry(false, digits));
      if (place < 2) policy["numbers"].push_back(Entry(true, digits));
    }
    if (Below(3) == 0 && network.size() <= 7)
      policy["extended_validity"] = Below(2) == 0 ? "COUNTRY" : "PLMN_ONLY";
    if (Below(3) == 0) policy["non_3gpp_numbers"] = Below(2) == 0 ? "PERMITTED" : "NOT_PERMITTED";
    return policy;
  }

  // Stores a random policy in `store`, and returns it as a request has it.
  Json Replace(const std::string& network, Store& store) {
    Json policy = store[network] = RandomPolicy(network);
    policy["network"] = NetworkJson(network);
    return policy;
  }

  Step EditOneNumber(const std::string& network, Store store) {
    const std::string digits = Digits();
    const bool basic = Below(3) > 0;
    Json& policy = store.try_emplace(network, kEmpty).first->second;
    Json& list = policy[basic ? "numbers" : "extended_numbers"];
    Json request = {{"network", NetworkJson(network)}};
    if (Below(3) == 0 && !list.empty()) {
      request["digits"] = list[0]["digits"];
      list.erase(0);
      return {"RemoveNumber", request, store};
    }
    const Json entry = request[basic ? "number" : "extended_number"] = Entry(basic, digits);
    if (std::count(list.begin(), list.end(), entry) > 0) return {"AddNumber", request, store};
    if (Mentions(policy, digits)) return {"AddNumber", request, std::nullopt};
    list.push_back(entry);
    return {"AddNumber", request, store};
  }

  Step Rollback(const std::string& country, Store store) {
    const size_t revision = Below(revisions_.size());
    if (Below(2) == 0) return {"Rollback", {{"revision", revision}}, revisions_[revision]};
    for (const std::string& network : kWritten) {
      if (CountryOf(network) != country) continue;
      store.erase(network);
      if (revisions_[revision].contains(network)) store[network] = revisions_[revision][network];
    }
    return {"Rollback", {{"revision", revision}, {"network", NetworkJson(country)}}, store};
  }

  Step RandomStep() {
    Store store = revisions_.back();
    const std::string& network = kWritten[Below(kWritten.size())];
    const size_t kind = Below(12);
    if (kind == 0) {
      const bool existed = store.erase(network) > 0;
      return {"DeletePolicy",
              {{"network", NetworkJson(network)}},
              existed ? std::optional(store) : std::nullopt};
    }
    if (kind == 1) {
      Json request = {{"prune", Below(3) == 0}};
      if (request["prune"]) store.clear();
      for (const std::string& each : kWritten) {
        if (each == network || Below(2) == 0) request["policies"].push_back(Replace(each, store));
      }
      return {"ApplyPolicies", request, store};
    }
    if (kind == 2) return Rollback(CountryOf(network), store);
    if (kind > 5) return EditOneNumber(network, store);
    const Json policy = Replace(network, store);
    return {"SetPolicy", {{"policy", policy}}, store};
  }

  std::mt19937 random_{24301};
  std::vector<Store> revisions_ = {{}};
};

TEST_F(Model, ServedBytesAndExportsMatchItAfterEveryWrite) {
  const Server copy(postgres_.NewStore("copy"));
  store::Connection copy_database(postgres_.Url("copy"));
  int overflows = 0;
  for (int i = 0; i < 150; ++i) {
    auto [method, request, after] = RandomStep();
    SCOPED_TRACE(method + " " + request.dump());
    if (after && !Fits(*after)) {
      after.reset();
      ++overflows;
    }
    const Reply reply = server_.Confirm(method, request.dump());
    ASSERT_EQ(reply.ok(), after.has_value()) << reply;
    if (after && *after != revisions_.back()) revisions_.push_back(*after);

    // The copy's database is emptied of its history too, so that only the export's acceptance
    // counts.
    copy_database.Run("DELETE FROM enlist.policies; DELETE FROM enlist.changes");
    ASSERT_THAT(copy.Admin("ApplyPolicies", server_.Admin("ExportPolicies").body.dump()),
                Succeeds());
    for (const std::string& network : kAsked) {
      const Reply served = server_.Get(network);
      ASSERT_EQ(served.revision(), revisions_.size() - 1);
      const nas::Lists expected = Expected(revisions_.back(), network);
      ASSERT_EQ(WithoutPlaceholders(served), expected) << network;
      ASSERT_EQ(WithoutPlaceholders(copy.Get(network)), expected) << network;
    }
  }
  EXPECT_GT(overflows, 0);
  EXPECT_GT(revisions_.size(), 75);
}

}  // namespace
}  // namespace enlist::testing
