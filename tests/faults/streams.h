#pragma once

#include <grpcpp/channel.h>

#include "enlist/v1/emergency_list.grpc.pb.h"
#include "grpc/health/v1/health.grpc.pb.h"
#include "tests/faults/fixture.h"

namespace enlist::testing {

namespace health = grpc::health::v1;

inline constexpr char kAskFor262[] = "\n\5\n\003262";
inline constexpr char kGetPath[] = "/enlist.v1.EmergencyListService/GetEmergencyLists";

// A stream whose first message has been read, if it has one.
template <typename Message>
struct Stream {
  template <typename Stub, typename Method>
  Stream(const std::unique_ptr<Stub>& stub, Method method)
      : reader(((*stub).*method)(&context, {})), open(reader->Read(&last)) {}

  ~Stream() { context.TryCancel(); }

  grpc::Status ReadToEnd() {
    while (reader->Read(&last)) continue;
    return reader->Finish();
  }

  grpc::ClientContext context;
  Message last;
  std::unique_ptr<grpc::ClientReader<Message>> reader;
  bool open;
};

struct TableStream : Stream<v1::WatchEmergencyListsResponse> {
  explicit TableStream(const Client& client)
      : Stream(v1::EmergencyListService::NewStub(client.channel()),
               &v1::EmergencyListService::Stub::WatchEmergencyLists) {}
};

struct HealthStream : Stream<health::HealthCheckResponse> {
  explicit HealthStream(const Client& client)
      : Stream(health::Health::NewStub(client.channel()), &health::Health::Stub::Watch) {}
};

}  // namespace enlist::testing
