// Every policy of one revision, each with the IEs that it resolves to.
//
// Both types are values that share their unchanged parts, so an edit costs only what it touches.
#pragma once

#include <map>
#include <memory>
#include <set>
#include <vector>

#include "absl/status/statusor.h"
#include "common/nas/shared_ies.h"
#include "server/policy/policy.h"

namespace enlist {

struct Resolved {
  Policy policy;
  nas::SharedIes ies;
};

// A country's own policy and those of its networks. No rule looks further than that.
class Country {
 public:
  using Members = std::map<Network, std::shared_ptr<const Resolved>>;
  using Misfits = std::map<Network, std::string>;  // Each with the limit that it passes.

  // Applies edits to this country's networks. One whose lists do not fit is left out and reported.
  Country With(const Edits& edits, Misfits& misfits) const;

  const Members& members() const { return members_; }
  const Policy* Find(const Network& network) const;
  // What a network sends, whether or not it has a policy. It is worked out at each call, since
  // thousands of networks can inherit the same long lists.
  nas::Lists ListsOf(const Network& network) const;
  size_t export_octets() const { return export_octets_; }

 private:
  Members members_;
  size_t export_octets_ = 0;
};

class Catalog {
 public:
  using Countries = std::map<Network, std::shared_ptr<const Country>>;

  // A network whose policy or answer differs. The pointers live as long as the two catalogs.
  struct Difference {
    Network network;
    const Resolved* before;
    const Resolved* after;
  };

  Catalog With(const Edits& edits, Country::Misfits& misfits) const;
  // In the order of the networks.
  std::vector<Difference> DifferencesFrom(const Catalog& older) const;

  const Countries& countries() const { return countries_; }
  const Country& CountryOf(const Network& network) const;
  const Policy* Find(const Network& network) const { return CountryOf(network).Find(network); }
  // Whether the network has just this policy or, given none, has none.
  bool Has(const Network& network, const std::optional<Policy>& policy) const {
    const Policy* stored = Find(network);
    return stored == nullptr ? !policy : policy == *stored;
  }

 private:
  Countries countries_;
};

std::set<Network> CountriesOf(const Edits& edits);

}  // namespace enlist
