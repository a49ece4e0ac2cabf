// The bounds on what callers can use.

#include <grpcpp/generic/generic_stub.h>

#include <list>

#include "tests/faults/streams.h"

namespace enlist::testing {
namespace {

class Bounds : public FaultTest {
 protected:
  int64_t PeakMebibytes() const { return server_.FromProcStatus("VmHWM:") >> 10; }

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
  SKIP_UNDER_ASAN();
  const int64_t before = PeakMebibytes();
  EXPECT_FALSE(Client(server_.amf_address).CallRaw(kGetPath, std::string(256 << 20, '\0')).ok());
  EXPECT_LT(PeakMebibytes() - before, 192);
  // The newest gRPC takes no new connection for some seconds after its buffers were full.
  EXPECT_TRUE(
      Eventually([&] { return Client(server_.amf_address).CallRaw(kGetPath, kAskFor262).ok(); }));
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

TEST_F(Bounds, CompressedGetIsAnsweredAndIsInflatedOnlyToTheLimit) {
  ASSERT_THAT(SetPolice(server_, "110"), Succeeds());
  for (const auto algorithm : {GRPC_COMPRESS_GZIP, GRPC_COMPRESS_DEFLATE}) {
    const auto get = [&](size_t blanks, v1::GetEmergencyListsResponse& reply) {
      grpc::ClientContext context;
      context.set_compression_algorithm(algorithm);
      v1::GetEmergencyListsRequest request;
      request.mutable_network()->set_mcc("262" + std::string(blanks, ' '));
      return v1::EmergencyListService::NewStub(server_.amf().channel())
          ->GetEmergencyLists(&context, request, &reply);
    };
    v1::GetEmergencyListsResponse reply;
    EXPECT_TRUE(get(1000, reply).ok());
    EXPECT_EQ(reply.emergency_number_list().encoded(), "\x34\x04\x03\x01\x11\xf0");
    // gRPC's own refusal would give the whole size, which it knows only from inflating it all.
    const grpc::Status refused = get(4'000'000, reply);
    EXPECT_EQ(refused.error_code(), grpc::StatusCode::RESOURCE_EXHAUSTED);
    EXPECT_THAT(refused.error_message(), HasSubstr("inflates to more than 4096"));
  }
}

TEST_F(Bounds, ReflectionInflatesNoRequest) {
  const auto list_services = [&](grpc_compression_algorithm algorithm) {
    return server_.amf().CallRaw("/grpc.reflection.v1alpha.ServerReflection/ServerReflectionInfo",
                                 "\x3a\x7f" + std::string(127, '*'), std::chrono::seconds(60),
                                 algorithm);
  };
  EXPECT_NE(list_services(GRPC_COMPRESS_NONE).body, "");
  EXPECT_EQ(list_services(GRPC_COMPRESS_GZIP).body, "");
}

std::string Repeated(const std::string& part, size_t octets) {
  std::string whole;
  while (whole.size() + part.size() <= octets) whole += part;
  return whole;
}

TEST_F(Bounds, RequestsOfEmptyFieldsAreRefusedBeforeTheyAreParsed) {
  SKIP_UNDER_ASAN();
  using std::string_literals::operator""s;
  const auto policy = [](const std::string& fields) {
    return "\n" + (static_cast<char>(fields.size()) + fields);
  };
  const std::string germany = kAskFor262;
  const std::pair<const char*, std::string> cases[] = {
      {"ApplyPolicies", "\n\0"s},
      {"ApplyPolicies", policy(Repeated("\x12\0"s, 120))},
      {"ApplyPolicies", policy(germany + Repeated("\x42\0"s, 120))},  // Valid, with covered_mccs.
      {"ApplyPolicies", "\x7a\0"s},                                   // Unknown.
      {"GetStatus", "\x0b\x0b\x0c\x0c"},                              // Groups.
      {"SimulateHandset", "\n\0"s},
  };
  const Client admin(server_.admin_address);
  for (const auto& [method, field] : cases) {
    EXPECT_THAT(
        admin.CallRaw("/enlist.v1.PolicyAdminService/"s + method, Repeated(field, 16 << 20)),
        FailsWith(Code::kResourceExhausted, "once parsed"));
  }
  EXPECT_LT(PeakMebibytes(), 200);
}

// Calls that stay open, and of which only the first message is read.
class OpenCalls {
 public:
  ~OpenCalls() {
    for (Call& call : calls_) call.context.TryCancel();
  }

  // Returns the status of a call that is refused.
  grpc::Status Add(const std::string& address, const char* path, const std::string& request = "") {
    if (calls_.size() % 50 == 0) stub_.emplace(Client(address).channel());
    Call& call = calls_.emplace_back();
    call.stream = stub_->PrepareCall(&call.context, path, &queue_);
    const grpc::Slice octets(request);
    grpc::ByteBuffer reply;
    call.stream->StartCall(this);
    Await();
    call.stream->Write({&octets, 1}, this);
    Await();
    call.stream->Read(&reply, this);
    grpc::Status status;
    if (Await()) return status;
    call.stream->Finish(&status, this);
    Await();
    return status;
  }

  // Returns how many were taken.
  int AddUntilRefused(const std::string& address, const char* path, grpc::StatusCode code,
                      const std::string& request = "") {
    int taken = 0;
    grpc::Status status;
    while (taken < 11'000 && (status = Add(address, path, request)).ok()) ++taken;
    EXPECT_EQ(status.error_code(), code) << status.error_message();
    return taken;
  }

 private:
  struct Call {
    grpc::ClientContext context;
    std::unique_ptr<grpc::GenericClientAsyncReaderWriter> stream;
  };

  bool Await() {
    void* tag = nullptr;
    bool ok = false;
    return queue_.Next(&tag, &ok) && ok;
  }

  grpc::CompletionQueue queue_;
  std::optional<grpc::GenericStub> stub_;
  std::list<Call> calls_;
};

constexpr char kWatchPath[] = "/enlist.v1.EmergencyListService/WatchEmergencyLists";
constexpr char kHealthWatchPath[] = "/grpc.health.v1.Health/Watch";
constexpr char kReflectionPath[] = "/grpc.reflection.v1alpha.ServerReflection/ServerReflectionInfo";
constexpr char kListServices[] = "\x3a\x01*";

TEST_F(Bounds, EachKindOfStreamHasItsOwnLimitAndWatchersTakeNoThread) {
  constexpr grpc::StatusCode kFull = grpc::StatusCode::RESOURCE_EXHAUSTED;
  const std::string& amf = server_.amf_address;
  {
    OpenCalls reflection, health, tables;
    EXPECT_THAT(reflection.AddUntilRefused(amf, kReflectionPath, kFull, kListServices),
                ::testing::AllOf(::testing::Gt(0), ::testing::Le(16)));
    EXPECT_EQ(health.AddUntilRefused(amf, kHealthWatchPath, kFull), 10'000);
    EXPECT_EQ(tables.AddUntilRefused(amf, kWatchPath, kFull), 10'000);
    EXPECT_LT(server_.FromProcStatus("Threads:"), 50);
    EXPECT_THAT(server_.Get("262"), Succeeds());
    EXPECT_THAT(server_.amf().Call("Check"), Succeeds());
  }
  ASSERT_TRUE(ComesToReport(server_, "enlist_watchers", 0));
  EXPECT_TRUE(TableStream(server_.amf()).open);
}

TEST_F(Bounds, AdminStreamsLeaveThreadsForWrites) {
  OpenCalls reflection, health;
  EXPECT_EQ(reflection.AddUntilRefused(server_.admin_address, kReflectionPath,
                                       grpc::StatusCode::CANCELLED, kListServices),
            24);
  EXPECT_EQ(health.AddUntilRefused(server_.admin_address, kHealthWatchPath,
                                   grpc::StatusCode::RESOURCE_EXHAUSTED),
            16);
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
    EXPECT_EQ(server_.amf().Call("GetEmergencyLists", R"({"network": {"mcc": "262"}})").Ies(),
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
