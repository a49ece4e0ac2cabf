#include "server/feed/feed.h"

#include "absl/strings/str_cat.h"
#include "server/base/status.h"

namespace enlist::feed {
namespace {

constexpr size_t kChunkOctets = 64 << 10;
// More than any store can hold, so only a faulty server gets there.
constexpr size_t kMaxUpdateOctets = size_t{512} << 20;
constexpr size_t kMaxEntries = 200'000;

absl::StatusOr<Table::Change> ToChange(const Chunk::Entry& entry) {
  ASSIGN_OR_RETURN(const Network network, FromProto(entry.network()));
  if (entry.removed()) return Table::Change{network, std::nullopt};
  nas::Ies ies{entry.emergency_number_list(), entry.extended_emergency_number_list(),
               entry.non_3gpp_policies()};
  ASSIGN_OR_RETURN(const nas::Decoded decoded, nas::Decode(ies));
  ASSIGN_OR_RETURN(const nas::Ies again, nas::Encode(decoded.lists));
  if (again != ies) return absl::InvalidArgumentError("its IEs are not in the standard's form");
  return Table::Change{network, std::move(ies)};
}

}  // namespace

absl::StatusOr<Network> FromProto(const v1::Network& network) {
  return Network::Parse(network.mcc(), network.mnc(), network.nid());
}

v1::Network ToProto(const Network& network) {
  v1::Network proto;
  proto.set_mcc(network.mcc());
  proto.set_mnc(network.mnc());
  proto.set_nid(network.nid());
  return proto;
}

bool SendChunks(const Table* from, const Table& to,
                const std::optional<Chunk::Freshness>& freshness,
                const std::function<bool(const Chunk&)>& send) {
  Chunk chunk;
  if (freshness) *chunk.mutable_freshness() = *freshness;
  chunk.set_reset(from == nullptr);
  chunk.set_revision(to.revision());
  chunk.set_database_id(to.database_id());
  size_t octets = 0;
  const auto add = [&](const Network& network, const nas::Ies* ies) {
    if (octets >= kChunkOctets) {
      if (!send(chunk)) return false;
      chunk.set_reset(false);
      chunk.clear_entries();
      octets = 0;
    }
    Chunk::Entry& entry = *chunk.add_entries();
    *entry.mutable_network() = ToProto(network);
    entry.set_removed(ies == nullptr);
    if (ies != nullptr) {
      entry.set_emergency_number_list(ies->basic);
      entry.set_extended_emergency_number_list(ies->extended);
      entry.set_non_3gpp_policies(ies->non_3gpp);
    }
    octets += entry.ByteSizeLong();
    return true;
  };
  static const auto* const kEmpty = new Table;
  if (!to.VisitChangesSince(from != nullptr ? *from : *kEmpty, add)) return false;
  chunk.set_complete(true);
  return send(chunk);
}

absl::StatusOr<std::shared_ptr<const Table>> Assembler::Add(const Chunk& chunk) {
  if (chunk.reset()) {
    *this = {};
    base_ = std::make_shared<Table>();
  }
  if (base_ == nullptr) return absl::DataLossError("a change came ahead of the table");
  pending_octets_ += chunk.ByteSizeLong();
  if (pending_octets_ > kMaxUpdateOctets ||
      pending_.size() + chunk.entries().size() > kMaxEntries) {
    return absl::DataLossError("an update is larger than any store");
  }
  for (const Chunk::Entry& entry : chunk.entries()) {
    absl::StatusOr<Table::Change> change = ToChange(entry);
    if (!change.ok()) {
      return absl::DataLossError(absl::StrCat("an entry is invalid: ", change.status().message()));
    }
    pending_.push_back(*std::move(change));
  }
  if (!chunk.complete()) return nullptr;

  pending_octets_ = 0;
  const bool heartbeat = pending_.empty() && chunk.revision() == base_->revision() &&
                         chunk.database_id() == base_->database_id();
  if (!heartbeat) {
    base_ = std::make_shared<Table>(
        base_->With(chunk.database_id(), chunk.revision(), std::exchange(pending_, {})));
  }
  if (base_->size() > kMaxEntries) return absl::DataLossError("the table is larger than any store");
  return base_;
}

}  // namespace enlist::feed
