#include "common/table/table.h"

#include <map>

namespace enlist {

Table Table::With(std::string database_id, int64_t revision, std::vector<Change> changes) const {
  Table next = *this;
  next.database_id_ = std::move(database_id);
  next.revision_ = revision;
  std::map<int, std::shared_ptr<Shard>> copies;
  for (Change& change : changes) {
    const int index = change.network.country_index();
    std::shared_ptr<Shard>& copy = copies[index];
    if (copy == nullptr) {
      copy = shards_[index] ? std::make_shared<Shard>(*shards_[index]) : std::make_shared<Shard>();
      next.shards_[index] = copy;
    }
    if (change.ies) {
      if (copy->insert_or_assign(change.network, *std::move(change.ies)).second) ++next.size_;
    } else {
      next.size_ -= copy->erase(change.network);
    }
  }
  return next;
}

std::vector<Table::Change> Table::ChangesSince(const Table& older) const {
  std::vector<Change> changes;
  VisitChangesSince(older, [&](const Network& network, const nas::SharedIes* ies) {
    changes.push_back({network, ies != nullptr ? std::optional(*ies) : std::nullopt});
  });
  return changes;
}

void Table::VisitChangesSince(const Table& older, const Visitor& visit) const {
  const Shard empty;
  for (size_t i = 0; i < shards_.size(); ++i) {
    if (shards_[i] == older.shards_[i]) continue;
    const Shard& before = older.shards_[i] ? *older.shards_[i] : empty;
    const Shard& after = shards_[i] ? *shards_[i] : empty;
    std::map<Network, const nas::SharedIes*> changes;
    for (const auto& [network, ies] : before) {
      if (!after.contains(network)) changes.emplace(network, nullptr);
    }
    for (const auto& [network, ies] : after) {
      const auto old = before.find(network);
      if (old == before.end() || old->second != ies) changes.emplace(network, &ies);
    }
    for (const auto& [network, ies] : changes) visit(network, ies);
  }
}

int Table::Count(Source kind) const {
  int count = 0;
  for (const auto& shard : shards_) {
    if (shard == nullptr) continue;
    for (const auto& [network, ies] : *shard) count += Lookup(network).source == kind ? 1 : 0;
  }
  return count;
}

}  // namespace enlist
