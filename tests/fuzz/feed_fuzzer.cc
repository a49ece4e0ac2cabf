// A chunk of a Watch stream or of a snapshot.

#include "common/feed/feed.h"
#include "tests/fuzz/fuzzer.h"

namespace nas = enlist::nas;

void Fuzz(absl::string_view input) {
  enlist::feed::Chunk chunk;
  if (!chunk.ParseFromArray(input.data(), static_cast<int>(input.size()))) return;
  chunk.set_reset(true);
  chunk.set_complete(true);
  const auto table = enlist::feed::Assembler().Add(chunk);
  if (!table.ok()) return;
  for (const auto& [network, ies] : (*table)->ChangesSince(enlist::Table())) {
    Require(nas::BasicValue((*table)->Lookup(network).basic).size() <= nas::kMaxBasicOctets);
    Require(nas::Decode(ies->ToIes()).ok());
  }
}
