// The three ports, before any call.

#include <sched.h>
#include <sys/resource.h>

#include <list>

#include "tests/faults/streams.h"
#include "tests/support/socket.h"

namespace enlist::testing {
namespace {

class Connections : public FaultTest {
 protected:
  static void Flood(std::list<Socket>& sockets, const std::string& address, int count) {
    for (int i = 0; i < count; ++i) sockets.emplace_back(address);
  }
  bool AnswersANewAmf() const {
    return Client(server_.amf_address).CallRaw(kGetPath, kAskFor262).ok();
  }

  Server server_{url_, {}, Server::Until::kReady, {"prlimit", "--nofile=512", ENLIST_BINARY}};
};

TEST_F(Connections, PastTheLimitAreClosedAndCostTheOtherPortsAndOpenOnesNothing) {
  ASSERT_THAT(server_.Get("262"), Succeeds());
  std::list<Socket> flood;
  Flood(flood, server_.amf_address, 600);
  EXPECT_TRUE(server_.Logs("--listen has its limit of 384 connections"));
  EXPECT_THAT(server_.Get("262"), Succeeds());
  EXPECT_THAT(SetPolice(server_, "110"), Succeeds());
  EXPECT_GT(server_.Metric(R"(enlist_refused_connections_total{port="amf"})"), 0);
  flood.clear();
  EXPECT_TRUE(Eventually([&] { return AnswersANewAmf(); }));
}

TEST_F(Connections, ThatNeverSpeakLoseTheirPlaces) {
  std::list<Socket> flood;
  Flood(flood, server_.amf_address, 400);
  Flood(flood, server_.admin_address, 100);
  EXPECT_TRUE(Eventually([&] { return std::ranges::all_of(flood, &Socket::IsClosed); }));
  EXPECT_TRUE(Eventually([&] { return AnswersANewAmf(); }));
  EXPECT_TRUE(Eventually([&] { return Client(server_.admin_address).Call("GetStatus").ok(); }));
}

TEST_F(Connections, AreAcceptedAgainAfterDescriptorsHaveRunOutAllTheSame) {
#ifdef __SANITIZE_ADDRESS__
  GTEST_SKIP() << "skipped: UBSan needs descriptors of its own to check a virtual call";
#endif
  const rlimit none{1, 512}, usual{512, 512};
  ASSERT_EQ(prlimit(server_.process().pid(), RLIMIT_NOFILE, &none, nullptr), 0);
  EXPECT_FALSE(
      Client(server_.amf_address).CallRaw(kGetPath, kAskFor262, std::chrono::seconds(1)).ok());
  ASSERT_EQ(prlimit(server_.process().pid(), RLIMIT_NOFILE, &usual, nullptr), 0);
  EXPECT_TRUE(Eventually([&] { return AnswersANewAmf(); }));
}

TEST_F(Connections, IdleOnesDoNotHoldUpAProbe) {
  for (const int count : {12, 100}) {  // The port has room for 32.
    // A probe that waits for idle connections to time out never finds so many still open.
    EXPECT_TRUE(Eventually([&] {
      std::list<Socket> idle;
      Flood(idle, server_.http_address, count);
      for (const Socket& socket : idle) socket.Send("GET /li");
      return server_.Http("/livez").code == 200 &&
             std::ranges::count(idle, false, &Socket::IsClosed) >= 12;
    }));
  }
}

using Burst = FaultTest;

TEST_F(Burst, OfShortConnectionsDoesNotHangTheHttpPort) {
  cpu_set_t one_core{};
  CPU_SET(sched_getcpu(), &one_core);
  Server server(url_);
  // On one core, the thread that answers HTTP runs only when the one that accepts has nothing to
  // do.
  const std::string threads = absl::StrCat("/proc/", server.process().pid(), "/task");
  std::vector<pid_t> slowed;
  for (const std::filesystem::path& thread : std::filesystem::directory_iterator(threads)) {
    const pid_t id = std::stoi(thread.filename());
    sched_setaffinity(id, sizeof one_core, &one_core);
    if (ReadAll(thread / "comm").starts_with("MHD") && setpriority(PRIO_PROCESS, id, 19) == 0)
      slowed.push_back(id);
  }
  ASSERT_EQ(slowed.size(), 1);

  const int backlog = std::stoi(ReadAll("/proc/sys/net/core/somaxconn"));
  server.process().Signal(SIGSTOP);
  for (int i = 0; i < std::min(4000, backlog); ++i) {
    Socket(server.http_address).Send("GET /livez HTTP/1.0\r\n\r\n");
  }
  server.process().Signal(SIGCONT);
  if (Eventually([&] { return server.Ready(); })) return;
  // A busy machine can starve that thread. One that hangs gains nothing from its old priority.
  setpriority(PRIO_PROCESS, slowed.front(), 0);
  EXPECT_TRUE(Eventually([&] { return server.Ready(); }));
}

using FrozenWatcher = FaultTest;

TEST_F(FrozenWatcher, IsDroppedHoweverLargeItsWindowIs) {
  const Server server(url_);
  Json large = InheritingTheLargestLists(4000);
  large["accept_findings"] = {"UNKNOWN_NUMBER", "UNREGISTERED_SUB_SERVICE", "UNUSUAL_MNC_LENGTH",
                              "WRONG_SERVICE", "NARROW_SERVICE"};
  ASSERT_THAT(server.Admin("ApplyPolicies", large.dump()), Succeeds());
  const auto frame = [](char type, char flags, char stream, const std::string& payload) {
    return std::string{0, 0, static_cast<char>(payload.size()), type, flags, 0, 0, 0, stream} +
           payload;
  };
  std::string headers;
  for (const auto& [name, value] : std::map<std::string, std::string>{
           {":method", "POST"},
           {":scheme", "http"},
           {":authority", "enlist"},
           {":path", "/enlist.v1.EmergencyListService/WatchEmergencyLists"},
           {"content-type", "application/grpc"},
           {"te", "trailers"}}) {
    headers += '\0';
    for (const std::string& text : {name, value}) headers += static_cast<char>(text.size()) + text;
  }
  // HTTP/2 (RFC 9113) from a client that allows 16 MiB of this table of 20, and then reads nothing.
  const std::string mebibytes_16{1, 0, 0, 0};
  const Socket frozen(server.amf_address);
  frozen.Send("PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n" +
              frame(/*SETTINGS*/ 4, 0, 0, std::string{0, 4} + mebibytes_16) +
              frame(4, /*ACK*/ 1, 0, "") + frame(/*WINDOW_UPDATE*/ 8, 0, 0, mebibytes_16) +
              frame(/*HEADERS*/ 1, 4, 1, headers) + frame(/*DATA*/ 0, 1, 1, std::string(5, 0)));
  ASSERT_TRUE(ComesToReport(server, "enlist_watchers", 1));
  EXPECT_TRUE(
      Eventually([&] { return server.Metric("enlist_watchers") == 0; }, std::chrono::seconds(90)));
}

using Addresses = FaultTest;

TEST_F(Addresses, UnixSocketIsTakenOverOnlyFromADeadServer) {
  for (const std::string& socket :
       {"unix:" + directory_ / "amf", "unix-abstract:" + directory_.path()}) {
    const std::string listen = "--listen=" + socket;
    Server first(url_, {listen});
    EXPECT_THAT(TryToServe({listen}), StopsWith("it is in use"));
    EXPECT_EQ(Execute({ENLIST_BINARY, "query", "262", listen}).code, 0);
    first.Stop(SIGKILL);
    const Server second(url_, {listen});
    EXPECT_EQ(Execute({ENLIST_BINARY, "query", "262", listen}).code, 0);
  }
}

TEST_F(Addresses, MayBeIpv6OrUnixSockets) {
  if (ReadAll("/proc/net/if_inet6").empty()) GTEST_SKIP() << "skipped: this machine has no IPv6";
  const std::string http = absl::StrCat("[::1]:", 10'000 + getpid() % 10'000);
  const std::string amf = "--listen=unix:" + directory_ / "amf";
  const Process server({ENLIST_BINARY, "serve", "--database_url=" + url_, amf,
                        "--http_listen=" + http, "--admin_listen=unix://" + directory_ / "admin"});
  EXPECT_TRUE(Eventually([&] {
    return Execute({"curl", "-sg", "--noproxy", "*", http + "/readyz"}).output == "ready\n";
  })) << server.Output();
  EXPECT_EQ(Execute({ENLIST_BINARY, "query", "262", amf}).code, 0);
}

}  // namespace
}  // namespace enlist::testing
