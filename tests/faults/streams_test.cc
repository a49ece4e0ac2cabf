// Stopping, and the bounds on what callers can use.

#include <grpcpp/channel.h>

#include <list>

#include "enlist/v1/emergency_list.grpc.pb.h"
#include "grpc/health/v1/health.grpc.pb.h"
#include "tests/faults/fixture.h"

namespace enlist::testing {
namespace {

namespace health = grpc::health::v1;

constexpr char kGetPath[] = "/enlist.v1.EmergencyListService/GetEmergencyLists";

// A stream whose first message has been read, if it has one.
template <typename Message>
struct Stream {
  template <typename Stub, typename Method>
  Stream(const std::unique_ptr<Stub>& stub, Method method)
      : reader(((*stub).*method)(&context, {})), open(reader->Read(&last)) {}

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

class Sigterm : public FaultTest {
 protected:
  void ExpectExitInTime(Clock::time_point start) {
    ASSERT_TRUE(Eventually([&] { return !server_.process().Running(); }));
    EXPECT_LT(Clock::now() - start, kExitBound);
    EXPECT_EQ(server_.process().Wait(), 0);
  }

  Server server_{url_, {"--shutdown_delay=5s"}};  // The default, which the harness turns off.
};

TEST_F(Sigterm, IsNotReadyFirstThenDrainsThenExitsWithStreamsOpen) {
  TableStream table(server_.amf());
  const Client idle(server_.amf_address), admin(server_.admin_address);
  const TableStream unread(idle);
  HealthStream readiness(admin);
  ASSERT_TRUE(table.open && unread.open && readiness.open);
  const Process holder({Postgres::Program("psql"), "-X", url_, "-c",
                        "SELECT FROM enlist.store FOR UPDATE; SELECT pg_sleep(60)"});
  ASSERT_TRUE(ComesToHaveSession("wait_event = 'PgSleep'"));
  auto write = std::async(std::launch::async, [&] { return SetPolice(server_, "110"); });
  ASSERT_TRUE(ComesToHaveSession("wait_event_type = 'Lock'"));

  const Clock::time_point start = Clock::now();
  server_.process().Signal(SIGTERM);
  EXPECT_TRUE(Eventually([&] { return server_.Http("/readyz").code == 503; }));
  EXPECT_THAT(Client(server_.amf_address).CallRaw(kGetPath, "\n\5\n\003262"), Succeeds());
  EXPECT_TRUE(readiness.reader->Read(&readiness.last));
  EXPECT_EQ(readiness.last.status(), health::HealthCheckResponse::NOT_SERVING);

  EXPECT_THAT(table.ReadToEnd().error_message(), HasSubstr("shutting down; try another"));
  Sql("SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE wait_event = 'PgSleep'");
  EXPECT_THAT(write.get(), Succeeds());
  ExpectExitInTime(start);
}

TEST_F(Sigterm, ExitsInTimeWithAFrozenDatabase) {
  TableStream table(server_.amf());
  postgres_.Freeze();
  const Clock::time_point start = Clock::now();
  server_.process().Signal(SIGTERM);
  const std::jthread writer([&](const std::stop_token& stop) {
    Eventually([&] { return SetPolice(server_, "110").ok() || stop.stop_requested(); });
  });
  EXPECT_THAT(table.ReadToEnd().error_message(), HasSubstr("shutting down; try another"));
  ExpectExitInTime(start);
}

class Bounds : public FaultTest {
 protected:
  int64_t PeakMebibytes() {
    const std::string status = ReadAll(absl::StrCat("/proc/", server_.process().pid(), "/status"));
    return static_cast<int64_t>(NumberAfter(status, "VmHWM:") >> 10);
  }

  Server server_{url_};
};

TEST_F(Bounds, OversizedRequestsAreRefused) {
  const Client admin(server_.admin_address);
  const auto send = [&](const Client& client, const char* path, size_t size) {
    return client.CallRaw(path, std::string(size, '\0')).code;
  };
  EXPECT_EQ(send(server_.amf(), kGetPath, 4096), Code::kInvalidArgument);
  EXPECT_EQ(send(server_.amf(), kGetPath, 4097), Code::kResourceExhausted);
  EXPECT_EQ(send(admin, "/enlist.v1.PolicyAdminService/ApplyPolicies", (16 << 20) + 1),
            Code::kResourceExhausted);
}

TEST_F(Bounds, HugeRequestIsNotHeldInMemory) {
#ifdef __SANITIZE_ADDRESS__
  GTEST_SKIP() << "skipped: ASan holds on to freed memory";
#endif
  const int64_t before = PeakMebibytes();
  EXPECT_FALSE(Client(server_.amf_address).CallRaw(kGetPath, std::string(256 << 20, '\0')).ok());
  EXPECT_LT(PeakMebibytes() - before, 192);
  EXPECT_THAT(server_.Get("262"), Succeeds());
}

TEST_F(Bounds, AdminPortTakesNoCompressedRequests) {
  const Client admin(server_.admin_address);
  for (const auto algorithm : {GRPC_COMPRESS_GZIP, GRPC_COMPRESS_DEFLATE}) {
    grpc::ClientContext context;
    context.set_compression_algorithm(algorithm);
    health::HealthCheckRequest request;
    request.set_service(std::string(1000, 'x'));
    health::HealthCheckResponse reply;
    EXPECT_EQ(
        health::Health::NewStub(admin.channel())->Check(&context, request, &reply).error_code(),
        grpc::StatusCode::UNIMPLEMENTED);
  }
}

TEST_F(Bounds, StreamsAreLimitedAndLeaveRoomForCalls) {
  const Client for_tables(server_.amf_address), for_health(server_.amf_address);
  const Client admin(server_.admin_address);
  std::list<TableStream> tables;
  std::list<HealthStream> amf_health, admin_health;
  const auto expect_limit = [](auto& streams, const Client& client, size_t limit) {
    while (streams.emplace_back(client).open && streams.size() <= limit) continue;
    ASSERT_FALSE(streams.back().open);
    EXPECT_EQ(streams.size(), limit + 1);
    EXPECT_EQ(streams.back().ReadToEnd().error_code(), grpc::StatusCode::RESOURCE_EXHAUSTED);
  };
  expect_limit(admin_health, admin, 16);
  expect_limit(amf_health, for_health, 1000);
  expect_limit(tables, for_tables, 1000);
  EXPECT_THAT(server_.Get("262"), Succeeds());
  EXPECT_THAT(server_.amf().Call("Check"), Succeeds());
  EXPECT_THAT(SetPolice(server_, "110"), Succeeds());
}

TEST_F(Bounds, AdminFloodDoesNotStarveAmfReads) {
  ASSERT_THAT(SetPolice(server_, "110"), Succeeds());
  // The writes take every admin thread and keep it, and the calls that follow are turned away.
  const Process holder({Postgres::Program("psql"), "-X", url_, "-c",
                        "SELECT FROM enlist.store FOR UPDATE; SELECT pg_sleep(60)"});
  ASSERT_TRUE(ComesToHaveSession("wait_event = 'PgSleep'"));
  const std::string request = PoliceRequest("262", "110");
  std::atomic<int> turned_away = 0;
  std::list<std::jthread> flood;
  for (int i = 0; i < 72; ++i) {
    flood.emplace_back([&](const std::stop_token& stop) {
      const Client admin(server_.admin_address);
      while (!stop.stop_requested() &&
             admin.Call("SetPolicy", request).code == Code::kResourceExhausted) {
        ++turned_away;
      }
    });
  }
  EXPECT_TRUE(Eventually([&] { return turned_away > 100; }));
  for (int i = 0; i < 200 && !HasFailure(); ++i) {
    EXPECT_EQ(server_.amf()
                  .Call("GetEmergencyLists", R"({"network": {"mcc": "262"}})", kRefusalBound)
                  .Ies(),
              PoliceIe("110"));
  }
  EXPECT_TRUE(server_.Ready());
  Sql("SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE wait_event = 'PgSleep'");
}

class Polling : public FaultTest {};

// How often the threads that take admin calls and streams have slept.
int HandlerSleeps(pid_t pid) {
  int sleeps = 0;
  for (const auto& task :
       std::filesystem::directory_iterator(absl::StrCat("/proc/", pid, "/task"))) {
    const std::string status = ReadAll(task.path() / "status");
    if (!absl::StrContains(status, "grpcpp_sync")) continue;
    sleeps += static_cast<int>(NumberAfter(status, "\nvoluntary_ctxt_switches:"));
  }
  return sleeps;
}

TEST_F(Polling, ReadsWakeNoAdminThread) {
  constexpr int kCalls = 1000;
  Server server(url_);
  ASSERT_THAT(SetPolice(server, "110"), Succeeds());
  const int before = HandlerSleeps(server.process().pid());
  ASSERT_GT(before, 0) << "gRPC has renamed its threads";
  for (int i = 0; i < kCalls; ++i) ASSERT_THAT(server.Get("262"), Succeeds());
  EXPECT_LT(HandlerSleeps(server.process().pid()) - before, kCalls / 10);
}

TEST_F(Polling, AdminPortAnswersWhateverEngineTheEnvironmentNames) {
  setenv("GRPC_POLL_STRATEGY", "poll", 1);
  const Server server(url_);
  unsetenv("GRPC_POLL_STRATEGY");
  EXPECT_THAT(SetPolice(server, "110"), Succeeds());
}

}  // namespace
}  // namespace enlist::testing
