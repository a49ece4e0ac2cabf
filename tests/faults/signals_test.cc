// Signals and stopping.

#include <sys/stat.h>

#include <fstream>
#include <list>

#include "server/store/connection.h"
#include "tests/faults/streams.h"
#include "tests/support/authority.h"
#include "tests/support/socket.h"

namespace enlist::testing {
namespace {

class Sigterm : public FaultTest {
 protected:
  static void ExpectToExit(Server& server) {
    ASSERT_TRUE(Eventually([&] { return !server.process().Running(); }));
    EXPECT_EQ(server.process().Wait(), 0);
  }
};

TEST_F(Sigterm, MakesTheReplicaNotReadyWhileItStillAnswers) {
  Server server(url_, {"--shutdown_delay=1h"});
  const Client admin(server.admin_address);
  HealthStream readiness(admin);
  server.process().Signal(SIGTERM);
  EXPECT_TRUE(Eventually([&] { return server.Http("/readyz").code == 503; }));
  EXPECT_THAT(Client(server.amf_address).CallRaw(kGetPath, kAskFor262), Succeeds());
  EXPECT_TRUE(readiness.open && readiness.reader->Read(&readiness.last));
  EXPECT_EQ(readiness.last.status(), health::HealthCheckResponse::NOT_SERVING);
  server.Stop(SIGKILL);
}

TEST_F(Sigterm, EndsTheStreamsThenLetsAWriteFinishThenExits) {
  // A busy machine can let the server's 4 s for open calls run out, so this may take several tries.
  EXPECT_TRUE(Eventually([&] {
    Server server(url_);
    TableStream table(server.amf());
    const Client idle(server.amf_address), admin(server.admin_address);
    const TableStream unread(idle);
    const HealthStream readiness(admin);
    EXPECT_TRUE(table.open && unread.open && readiness.open);
    store::Connection holder(url_);
    holder.Run("BEGIN; SELECT FROM enlist.store FOR UPDATE");
    auto write = std::async(std::launch::async, [&] { return SetPolice(server, "110"); });
    EXPECT_TRUE(ComesToHaveSession("wait_event_type = 'Lock'"));

    server.process().Signal(SIGTERM);
    EXPECT_THAT(table.ReadToEnd().error_message(), HasSubstr("shutting down; try another"));
    holder.Run("ROLLBACK");
    ExpectToExit(server);
    return write.get().ok();
  }));
}

// The frames are those of RFC 9113, sections 3.4, 6.5 and 6.8.
TEST_F(Sigterm, SendsAGoawayThatRefusesNoCallOnBothPorts) {
  using namespace std::string_literals;
  const std::string settings = "\0\0\0\4\0\0\0\0\0"s, settings_ack = "\0\0\0\4\1\0\0\0\0"s;
  const std::string goaway_type_flags_and_stream = "\7\0\0\0\0\0"s, no_error = "\0\0\0\0"s;
  Server server(url_);
  Socket amf(server.amf_address), admin(server.admin_address);
  for (Socket* socket : {&amf, &admin}) {
    socket->Send("PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n" + settings);
    socket->ReadUntil(settings_ack);
    socket->Send(settings_ack);
  }
  server.process().Signal(SIGTERM);
  for (Socket* socket : {&amf, &admin}) {
    socket->ReadUntil(goaway_type_flags_and_stream);
    EXPECT_EQ(socket->ReadUntil(no_error), "\x7f\xff\xff\xff") << "as the last stream's id";
    socket->EndSending();
  }
  ExpectToExit(server);
}

TEST_F(Sigterm, ExitsWithAFrozenDatabase) {
  Server server(url_, {"--shutdown_delay=1s"});
  TableStream table(server.amf());
  postgres_.Freeze();
  server.process().Signal(SIGTERM);
  const std::jthread writer([&](const std::stop_token& stop) {
    Eventually([&] { return SetPolice(server, "110").ok() || stop.stop_requested(); });
  });
  EXPECT_THAT(table.ReadToEnd().error_message(), HasSubstr("shutting down; try another"));
  ExpectToExit(server);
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

using ForcedStop = FaultTest;

TEST_F(ForcedStop, AfterAFailureExitsWithOne) {
  const std::string policies = directory_ / "policies", key = directory_ / "key";
  const Authority::Pem pem = Authority().Issue("DNS:localhost");
  WriteAll(directory_ / "cert", pem.cert);
  WriteAll(key, pem.key);
  ASSERT_EQ(mkfifo(policies.c_str(), 0600), 0);
  Server server(url_,
                {"--initial_policies=" + policies, "--tls_key=" + key,
                 "--tls_cert=" + directory_ / "cert", "--tls_ca=" + directory_ / "cert"},
                Server::Until::kListening);
  // A pipe that never ends holds up the reader of the TLS files, as a dead disk would.
  std::filesystem::remove(key);
  ASSERT_EQ(mkfifo(key.c_str(), 0600), 0);
  const std::ofstream never_ending(key);
  WriteAll(policies, "not a policy file");
  ASSERT_TRUE(Eventually([&] { return !server.process().Running(); }));
  EXPECT_EQ(server.Stop(), 1);
  EXPECT_THAT(server.Log(), HasSubstr("--initial_policies"));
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
