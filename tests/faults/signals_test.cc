// Signals and stopping.

#include <list>

#include "tests/faults/streams.h"

namespace enlist::testing {
namespace {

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
  EXPECT_THAT(Client(server_.amf_address).CallRaw(kGetPath, kAskFor262), Succeeds());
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

TEST_F(Sigterm, EndsNoCallWithAStatusThatClientsDoNotRetry) {
  for (int run = 0; run < 5; ++run) {
    Server server(url_);
    std::atomic<int> answered = 0;
    std::list<std::jthread> callers;
    for (int i = 0; i < 12; ++i) {
      callers.emplace_back([&, admin = i % 4 == 0] {
        const Client client(admin ? server.admin_address : server.amf_address);
        Reply reply;
        while (
            (reply = admin ? client.Call("GetStatus") : client.CallRaw(kGetPath, kAskFor262)).ok())
          ++answered;
        EXPECT_EQ(reply.code, Code::kUnavailable) << reply;
      });
    }
    EXPECT_TRUE(Eventually([&] { return answered > 200; }));
    EXPECT_EQ(server.Stop(), 0);
  }
}

using Sighup = FaultTest;

TEST_F(Sighup, ChangesNothing) {
  Server server(url_);
  server.process().Signal(SIGHUP);
  EXPECT_THAT(SetPolice(server, "110"), Succeeds());
  EXPECT_EQ(server.Stop(), 0);
}

}  // namespace
}  // namespace enlist::testing
