// Every policy of one revision, each with the IEs that it resolves to.
//
// Both types are values that share their unchanged parts, so an edit costs only what it touches.
#pragma once

#include <map>
#include <memory>
#include <set>

#include "common/nas/shared_ies.h"
#include "server/policy/marks.h"
#include "server/policy/policy.h"

namespace enlist {

struct Resolved {
  Policy policy;
  nas::SharedIes ies;
  bool operator==(const Resolved&) const = default;
};

// A country's own policy and those of its networks. No rule looks further than that.
class Country {
 public:
  using Members = std::map<Network, std::shared_ptr<const Resolved>>;
  using Overflows = std::map<Network, std::string>;  // Each with the limit that it passes.

  // Applies edits to this country's networks. One whose lists do not fit is left out and reported.
  Country With(const Edits& edits, Overflows& overflows) const;
  Country Marked(const Marks& edits) const;

  const Members& members() const { return members_; }
  const Policy* Find(const Network& network) const;
  // The lists that the policies give a network, whether or not it has one. They are worked out at
  // each call, since thousands of networks can inherit the same long lists.
  nas::Lists ListsOf(const Network& network) const;
  // The same with their placeholders.
  nas::Lists SentBy(const Network& network) const;
  const Marks& marks() const { return marks_; }
  const Mark& MarkOf(const Network& network) const;
  // The edits that lead from the marks of `older` to these.
  Marks MarksChangedFrom(const Country& older) const;
  // A network's entry in the table. Without a policy, only a marked area has one.
  std::optional<nas::SharedIes> IesOf(const Network& network) const;
  size_t export_octets() const { return export_octets_; }

 private:
  Members members_;
  Marks marks_;
  size_t export_octets_ = 0;
};

class Catalog {
 public:
  using Countries = std::map<Network, std::shared_ptr<const Country>>;

  Catalog With(const Edits& edits, Country::Overflows& overflows) const;
  Catalog Marked(const Marks& edits) const;
  // The networks whose policy or answer differs.
  std::set<Network> DifferencesFrom(const Catalog& older) const;
  // The edits that lead from the marks of `older` to these.
  Marks MarksChangedFrom(const Catalog& older) const;

  const Countries& countries() const { return countries_; }
  const Country& CountryOf(const Network& network) const;
  const Policy* Find(const Network& network) const { return CountryOf(network).Find(network); }
  // Whether the network has just this policy or, given none, has none.
  bool Has(const Network& network, const std::optional<Policy>& policy) const {
    const Policy* stored = Find(network);
    return stored == nullptr ? !policy : policy == *stored;
  }

 private:
  // Replaces each country that `edits` touch with what `change` makes of it and its share of them.
  template <typename Map, typename Change>
  Catalog Changed(const Map& edits, const Change& change) const;

  Countries countries_;
};

template <typename Value>
std::set<Network> CountriesOf(const std::map<Network, Value>& edits) {
  std::set<Network> countries;
  for (const auto& [network, value] : edits) countries.insert(countries.end(), network.country());
  return countries;
}

inline std::set<Network> CountriesOf(const std::set<Network>& networks) {
  std::set<Network> countries;
  for (const Network& network : networks) countries.insert(countries.end(), network.country());
  return countries;
}

}  // namespace enlist
