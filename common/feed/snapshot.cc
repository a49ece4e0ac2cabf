#include "common/feed/snapshot.h"

#include <google/protobuf/io/zero_copy_stream_impl.h>
#include <google/protobuf/util/delimited_message_util.h>

#include "absl/strings/str_cat.h"
#include "common/base/status.h"
#include "common/feed/sha256.h"

namespace enlist::feed {
namespace {

constexpr absl::string_view kHeader = "enlist snapshot 1";

// A line that is too long is cut, and ends the reading.
std::string ReadShortLine(std::istream& file) {
  char line[100] = {};
  file.getline(line, sizeof line);
  return {line, static_cast<size_t>(file.gcount() - (file.good() ? 1 : 0))};
}

std::string ChecksumOfRest(std::istream& file) {
  Sha256 checksum;
  for (char block[1 << 14]; file.read(block, sizeof block).gcount() > 0;) {
    checksum.Add({block, static_cast<size_t>(file.gcount())});
  }
  return checksum.Finish();
}

}  // namespace

Pieces EncodeSnapshot(const LiveTable::Version& version) {
  const auto& [table, confirmation] = version;
  const Label label{table->database_id(), table->revision(), confirmation.micros};
  const std::vector<Pieces> bodies = EncodeBodies(nullptr, *table);
  Pieces file(1);  // The first is for the two lines.
  for (const Pieces& body : bodies) {
    const std::string head = EncodeHead(label, &body == &bodies.front(), &body == &bodies.back());
    size_t size = head.size();
    for (const auto& piece : body) size += piece->size();
    file.push_back(std::make_shared<std::string>(Varint(size) + head));
    file.insert(file.end(), body.begin(), body.end());
  }
  Sha256 checksum;
  for (size_t i = 1; i < file.size(); ++i) checksum.Add(*file[i]);
  file[0] = std::make_shared<std::string>(absl::StrCat(kHeader, "\n", checksum.Finish(), "\n"));
  return file;
}

absl::StatusOr<LiveTable::Version> DecodeSnapshot(std::istream& file) {
  if (const std::string first = ReadShortLine(file); first != kHeader) {
    return absl::DataLossError(absl::StrCat("it starts ", Quote(first), ", not ", Quote(kHeader)));
  }
  const std::string checksum = ReadShortLine(file);
  const std::streampos start = file.tellg();
  if (checksum != ChecksumOfRest(file)) {
    return absl::DataLossError("it is damaged: its checksum does not match");
  }
  file.clear();
  google::protobuf::io::IstreamInputStream chunks(&file.seekg(start));
  Assembler assembler;
  for (Chunk chunk;
       google::protobuf::util::ParseDelimitedFromZeroCopyStream(&chunk, &chunks, nullptr);
       chunk.Clear()) {
    ASSIGN_OR_RETURN(LiveTable::Pointer table, assembler.Add(chunk));
    if (table != nullptr) return LiveTable::Version{table, {LabelOf(chunk).micros}};
  }
  return absl::DataLossError("it is damaged: its table is not complete");
}

}  // namespace enlist::feed
