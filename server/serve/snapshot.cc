#include "server/serve/snapshot.h"

#include <google/protobuf/io/zero_copy_stream_impl_lite.h>
#include <google/protobuf/util/delimited_message_util.h>
#include <spdlog/spdlog.h>

#include <sstream>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "server/base/files.h"
#include "server/base/status.h"
#include "server/base/text.h"
#include "server/feed/feed.h"
#include "server/formats/convert.h"

namespace enlist::serve {
namespace {

namespace protobuf = google::protobuf;

constexpr absl::string_view kHeader = "enlist snapshot 1";
// The file is at most a second behind, and a storm of writes costs two files a second.
constexpr std::chrono::milliseconds kPause{500};

absl::StatusOr<LiveTable::Pointer> Load(const std::string& path, const std::string& database_id) {
  ASSIGN_OR_RETURN(const std::string content, ReadFile(path));
  ASSIGN_OR_RETURN(LiveTable::Pointer table, DecodeSnapshot(content));
  if (database_id.empty() || database_id == table->database_id()) return table;
  return absl::FailedPreconditionError(
      absl::StrCat("it is of database ", table->database_id(), ", and not of --database_id"));
}

}  // namespace

std::string EncodeSnapshot(const Table& table) {
  std::ostringstream body;
  feed::SendChunks(nullptr, table, std::nullopt, [&](const feed::Chunk& chunk) {
    return protobuf::util::SerializeDelimitedToOstream(chunk, &body);
  });
  const std::string chunks = std::move(body).str();
  return absl::StrCat(kHeader, "\n", Sha256(chunks), "\n", chunks);
}

absl::StatusOr<LiveTable::Pointer> DecodeSnapshot(absl::string_view content) {
  const std::vector<absl::string_view> parts = absl::StrSplit(content, absl::MaxSplits('\n', 2));
  if (parts[0] != kHeader) {
    return absl::DataLossError(
        absl::StrCat("it starts ", Quote(parts[0]), ", not ", Quote(kHeader)));
  }
  if (parts.size() != 3 || parts[1] != Sha256(parts[2])) {
    return absl::DataLossError("it is damaged: its checksum does not match");
  }
  protobuf::io::ArrayInputStream body(parts[2].data(), static_cast<int>(parts[2].size()));
  feed::Assembler assembler;
  for (feed::Chunk chunk; protobuf::util::ParseDelimitedFromZeroCopyStream(&chunk, &body, nullptr);
       chunk.Clear()) {
    ASSIGN_OR_RETURN(LiveTable::Pointer table, assembler.Add(chunk));
    if (table != nullptr) return table;
  }
  return absl::DataLossError("it is damaged: its table is not complete");
}

SnapshotKeeper::SnapshotKeeper(std::string path, const std::string& database_id, LiveTable& live)
    : path_(std::move(path)), live_(live) {
  if (path_.empty()) return;
  if (const absl::StatusOr<LiveTable::Pointer> table = Load(path_, database_id); table.ok()) {
    live_.Set(*table);
    spdlog::info("serving revision {} from the snapshot", (*table)->revision());
  } else if (!absl::IsNotFound(table.status())) {
    spdlog::error("ignoring the snapshot: {}", std::string(table.status().message()));
  }
  thread_ = std::jthread([this, saved = live_.Get()](const std::stop_token& stop) mutable {
    Keep(stop, std::move(saved));
  });
}

void SnapshotKeeper::Keep(const std::stop_token& stop, LiveTable::Pointer saved) {
  for (bool last = false; !last;) {
    last = stop.stop_requested();
    const LiveTable::Pointer table = live_.Await(saved, last ? kPause * 0 : kPause / 5).table;
    if (table == saved) continue;
    const absl::Status status = ReplaceFile(path_, EncodeSnapshot(*table));
    if (status.ok()) saved = table;
    if (status.ok() && failing_) spdlog::info("the snapshot is up to date again");
    if (!status.ok() && !failing_) {
      spdlog::error("cannot write the snapshot: {}", std::string(status.message()));
    }
    failing_ = !status.ok();
    if (!last) std::this_thread::sleep_for(kPause);
  }
}

}  // namespace enlist::serve
