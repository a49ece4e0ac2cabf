// fixed_server ADDRESS HEX [FOLDER]: the least that gRPC can do, with one thread on a completion
// queue.
//
// Every Get has the same reply, and no request is read. FOLDER may hold cert, key and ca, for
// mutual TLS, and the files 0, 1, 2 and so on, which every Watch streams as they are. A health
// check then sends one small message to all of those streams.
//
// gRPC is tuned as in Enlist, unless the variable UNTUNED is set.

#include <grpcpp/server_builder.h>

#include <filesystem>
#include <fstream>
#include <list>
#include <sstream>

#include "absl/synchronization/mutex.h"
#include "absl/time/clock.h"
#include "common/base/text.h"
#include "enlist/v1/emergency_list.grpc.pb.h"
#include "grpc/health/v1/health.grpc.pb.h"
#include "server/versions/versions.h"

namespace {

using Api = enlist::v1::EmergencyListService;
using Health = grpc::health::v1::Health;

struct Tag {
  enum Kind : uint8_t { kGet, kCheck, kWatch } kind;
  grpc::ServerContext context = {};
  grpc::ByteBuffer request = {};
  size_t writes = 0;
};
struct Call : Tag {
  grpc::ServerAsyncResponseWriter<grpc::ByteBuffer> responder{&context};
};
struct Stream : Tag {
  grpc::ServerAsyncWriter<grpc::ByteBuffer> writer{&context};
  bool idle = false;
};

std::string Content(const std::filesystem::path& path) {
  std::ostringstream content;
  content << std::ifstream(path).rdbuf();
  return content.str();
}

std::shared_ptr<grpc::ServerCredentials> CredentialsIn(const std::filesystem::path& folder) {
  if (!exists(folder / "ca")) return grpc::InsecureServerCredentials();
  grpc::SslServerCredentialsOptions tls(GRPC_SSL_REQUEST_AND_REQUIRE_CLIENT_CERTIFICATE_AND_VERIFY);
  tls.pem_root_certs = Content(folder / "ca");
  tls.pem_key_cert_pairs = {{Content(folder / "key"), Content(folder / "cert")}};
  return grpc::SslServerCredentials(tls);
}

// As a change of one entry, stamped with the present.
grpc::Slice Change() {
  enlist::v1::WatchEmergencyListsResponse change;
  change.add_entries()->set_emergency_number_list(std::string(70, '1'));
  change.set_complete(true);
  change.mutable_freshness()->set_confirmed_micros(absl::ToUnixMicros(absl::Now()));
  return {change.SerializeAsString()};
}

}  // namespace

int main(int argc, char** argv) {
  if (argc < 3) return 2;
  absl::SetMutexDeadlockDetectionMode(absl::OnDeadlockCycle::kIgnore);
  const bool tuned = std::getenv("UNTUNED") == nullptr;
  if (tuned) enlist::versions::PrepareGrpc();
  const std::string octets = enlist::ParseHex(argv[2]).value();
  const grpc::Slice reply(octets.data(), octets.size(), grpc::Slice::STATIC_SLICE);
  const std::filesystem::path folder = argc > 3 ? argv[3] : "/nonexistent";
  std::vector<grpc::Slice> chunks;
  while (exists(folder / std::to_string(chunks.size())))
    chunks.emplace_back(Content(folder / std::to_string(chunks.size())));

  Api::WithRawMethod_GetEmergencyLists<Api::WithRawMethod_WatchEmergencyLists<Api::Service>>
      service;
  Health::WithRawMethod_Check<Health::WithRawMethod_Watch<Health::Service>> health;
  grpc::ServerBuilder builder;
  builder.AddListeningPort(argv[1], CredentialsIn(folder))
      .RegisterService(&service)
      .RegisterService(&health);
  for (const char* off : {GRPC_ARG_ENABLE_CHANNELZ, GRPC_ARG_HTTP2_BDP_PROBE}) {
    if (tuned) builder.AddChannelArgument(off, 0);
  }
  const auto owned_queue = builder.AddCompletionQueue();
  grpc::ServerCompletionQueue* queue = owned_queue.get();
  const auto server = builder.BuildAndStart();
  if (server == nullptr) return 1;

  std::list<std::unique_ptr<Stream>> streams;
  const auto await = [&](Tag::Kind kind) {
    if (kind == Tag::kWatch) {
      Stream* stream = streams.emplace_back(new Stream{{kind}}).get();
      return service.RequestWatchEmergencyLists(&stream->context, &stream->request, &stream->writer,
                                                queue, queue, stream);
    }
    Call* call = new Call{{kind}};
    if (kind == Tag::kCheck)
      return health.RequestCheck(&call->context, &call->request, &call->responder, queue, queue,
                                 call);
    service.RequestGetEmergencyLists(&call->context, &call->request, &call->responder, queue, queue,
                                     call);
  };
  for (int i = 0; i < 32; ++i) await(Tag::kGet);  // As many as Enlist awaits.
  await(Tag::kCheck);
  await(Tag::kWatch);

  void* next = nullptr;
  for (bool ok = false; queue->Next(&next, &ok);) {
    const Tag::Kind kind = static_cast<Tag*>(next)->kind;
    if (kind == Tag::kWatch) {
      auto* stream = static_cast<Stream*>(next);
      if (stream->writes == 0) await(kind);
      stream->idle = ok && stream->writes == chunks.size();
      if (ok && !stream->idle) stream->writer.Write({&chunks[stream->writes++], 1}, stream);
      continue;
    }
    auto* call = static_cast<Call*>(next);
    if (!ok || call->writes++ > 0) {
      delete call;
      continue;
    }
    if (kind == Tag::kCheck) {
      const grpc::Slice change = Change();
      for (const auto& stream : streams) {
        if (std::exchange(stream->idle, false)) stream->writer.Write({&change, 1}, stream.get());
      }
    }
    call->responder.Finish(grpc::ByteBuffer(&reply, 1), grpc::Status::OK, call);
    await(kind);
  }
}
