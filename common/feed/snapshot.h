// The table in a file: a replica's snapshot, and a follower's cache.
//
// Format 1: the line "enlist snapshot 1", a line with the SHA-256 of the rest in hex, and then the
// WatchEmergencyListsResponse chunks of the whole table, each after its length as a varint.
#pragma once

#include <istream>

#include "common/feed/feed.h"
#include "common/table/live_table.h"

namespace enlist::feed {

Pieces EncodeSnapshot(const LiveTable::Version& version);
// Reads `file` twice, since a file can be many times the size of its table in memory.
absl::StatusOr<LiveTable::Version> DecodeSnapshot(std::istream& file);

}  // namespace enlist::feed
