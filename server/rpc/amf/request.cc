#include "server/rpc/amf/request.h"

#define ZLIB_CONST
#include <zlib.h>

#include "absl/strings/str_cat.h"
#include "common/base/status.h"

namespace enlist::rpc {
namespace {

// gRPC does not say whether a message is compressed, but gzip and deflate have headers and
// checksums.
bool MayBeCompressed(absl::string_view octets) {
  return !octets.empty() && (octets[0] == 0x1f || (octets[0] & 0x0f) == Z_DEFLATED);
}

// Inflates one octet past the limit at most. Returns what is not compressed as it is.
std::string Inflate(absl::string_view octets) {
  constexpr int kEitherHeader = 32;
  std::string plain(kMaxAmfRequestOctets + 1, '\0');
  z_stream stream{};
  stream.next_in = reinterpret_cast<const Bytef*>(octets.data());
  stream.avail_in = octets.size();
  stream.next_out = reinterpret_cast<Bytef*>(plain.data());
  stream.avail_out = plain.size();
  const bool whole = inflateInit2(&stream, MAX_WBITS + kEitherHeader) == Z_OK &&
                     inflate(&stream, Z_FINISH) == Z_STREAM_END;
  inflateEnd(&stream);
  return whole || stream.avail_out == 0 ? plain.substr(0, stream.total_out) : std::string(octets);
}

}  // namespace

absl::string_view OctetsOf(const grpc::ByteBuffer& buffer, grpc::Slice& storage) {
  // No message at all reads as one that cannot be parsed.
  if (!buffer.TrySingleSlice(&storage).ok() && !buffer.DumpToSingleSlice(&storage).ok())
    return "\xff";
  return {reinterpret_cast<const char*>(storage.begin()), storage.size()};
}

absl::Status ParseRequest(absl::string_view octets, google::protobuf::Message& request) {
  std::string plain;
  if (MayBeCompressed(octets)) octets = plain = Inflate(octets);
  if (octets.size() > kMaxAmfRequestOctets) {
    return absl::ResourceExhaustedError(
        absl::StrCat("the request inflates to more than ", kMaxAmfRequestOctets, " octets"));
  }
  if (request.ParseFromArray(octets.data(), static_cast<int>(octets.size())))
    return absl::OkStatus();
  return InvalidArgument("the request is not a ", request.GetDescriptor()->name());
}

absl::Status ParseRequest(const grpc::ByteBuffer& buffer, google::protobuf::Message& request) {
  grpc::Slice storage;
  return ParseRequest(OctetsOf(buffer, storage), request);
}

}  // namespace enlist::rpc
