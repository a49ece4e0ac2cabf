// A snapshot or a cache file: as it is, and as the chunks behind a checksum that matches.

#include <sstream>

#include "common/feed/sha256.h"
#include "common/feed/snapshot.h"
#include "tests/fuzz/fuzzer.h"

namespace feed = enlist::feed;

void Fuzz(absl::string_view input) {
  const std::string lines = "enlist snapshot 1\n" + feed::Sha256().Add(input).Finish() + "\n";
  for (const std::string& start : {std::string(), lines}) {
    std::stringstream file(start + std::string(input)), again;
    const auto version = feed::DecodeSnapshot(file);
    if (!version.ok()) continue;
    for (const auto& piece : feed::EncodeSnapshot(*version)) again << *piece;
    const auto same = feed::DecodeSnapshot(again);
    Require(same.ok() && same->table->ChangesSince(*version->table).empty() &&
            same->confirmation == version->confirmation);
  }
}
