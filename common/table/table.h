// The encoded answers of one revision. The server and libenlist both look up here.
//
// A table never changes. The next one shares every country that a write did not touch, so a write
// costs the same however large the store is.
#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/strings/string_view.h"
#include "common/nas/network.h"
#include "common/nas/shared_ies.h"

namespace enlist {

enum class Source : uint8_t { kNone, kCountry, kPlmn, kSnpn };

// Whole IEs that live as long as their table. Empty means absent.
struct Answer {
  absl::string_view basic = {};
  absl::string_view extended = {};
  absl::string_view non_3gpp = {};
  Source source = Source::kNone;
  nas::ListKinds placeholders = {};

  nas::Ies ToIes() const {
    return {std::string(basic), std::string(extended), std::string(non_3gpp)};
  }
};

class Table {
 public:
  struct Change {
    Network network;
    std::optional<nas::SharedIes> ies;  // Without any, the network leaves the table.
    bool operator==(const Change&) const = default;
  };

  Table With(std::string database_id, int64_t revision, std::vector<Change> changes) const;
  // What turns `older` into this table, in the order of the networks.
  std::vector<Change> ChangesSince(const Table& older) const;
  // The same without copies. Null IEs are a removal.
  using Visitor = std::function<void(const Network&, const nas::SharedIes*)>;
  void VisitChangesSince(const Table& older, const Visitor& visit) const;

  // `ue_country` is where the handset is, if that is known. Does not allocate.
  Answer Lookup(const Network& network, Access access = Access::k3gpp,
                const std::optional<Network>& ue_country = std::nullopt) const {
    const Shard* shard = shards_[network.country_index()].get();
    if (shard == nullptr) return {};
    Source source = network.is_plmn()   ? Source::kPlmn
                    : network.is_snpn() ? Source::kSnpn
                                        : Source::kCountry;
    auto found = shard->find(network);
    if (found == shard->end() && network.is_plmn()) {
      found = shard->find(network.country());
      source = Source::kCountry;
    }
    if (found == shard->end()) return {};

    const nas::SharedIes& ies = found->second;
    if (access == Access::k3gpp)
      return {ies.basic, *ies.extended, ies.non_3gpp, source, ies.placeholders};
    // TS 24.501 8.2.7.26 forbids the third IE here, and one country's numbers are wrong in another.
    if (ue_country && ue_country->country_index() != network.country_index()) {
      return {.source = source};
    }
    return {ies.basic, *ies.extended, {}, source, ies.placeholders};
  }

  const std::string& database_id() const { return database_id_; }
  int64_t revision() const { return revision_; }
  size_t size() const { return size_; }
  // How many policies of this kind there are.
  int Count(Source kind) const;

 private:
  using Shard = absl::flat_hash_map<Network, nas::SharedIes>;  // One country.

  std::array<std::shared_ptr<const Shard>, Network::kMccCount> shards_;
  std::string database_id_;
  int64_t revision_ = 0;
  size_t size_ = 0;
};

}  // namespace enlist
