// GetEmergencyLists beside a server that returns fixed bytes. The servers have one core, and the
// callers and PostgreSQL have the other.

#include <grpcpp/grpcpp.h>

#include <future>
#include <random>
#include <sstream>
#include <thread>

#include "absl/strings/str_cat.h"
#include "enlist/v1/emergency_list.grpc.pb.h"
#include "tests/bench/pair.h"
#include "tests/bench/tls_relay.h"
#include "tests/support/authority.h"

namespace enlist::bench {
namespace {

using testing::Server;
using testing::Words;

constexpr char kFixed[] = "fixed bytes";

// Leaves the last profile beside the programs, for callgrind_annotate.
struct Callgrind {
  Words Command() const {
    return {"valgrind", "--tool=callgrind", "--callgrind-out-file=" + directory / "profile"};
  }

  double InstructionsOfACall(const Pair& pair, const std::string& address, pid_t pid) {
    constexpr int kCalls = 4000;
    testing::Execute({"vgdb", absl::StrCat("--pid=", pid), "zero"});
    pair.Rate(address, kCalls);
    testing::Execute({"vgdb", absl::StrCat("--pid=", pid), "dump"});
    const std::string profile = testing::ReadAll(directory / absl::StrCat("profile.", ++dumps));
    testing::WriteAll(program + ".callgrind", profile);
    return NumberIn(profile.substr(0, 2000), R"(summary: (\d+))") / kCalls;
  }

  std::string program;
  testing::TempDir directory = {};
  int dumps = 0;
};

}  // namespace

void GetRate() {
  const Pair pair;
  const auto large = StartOn<Server>(OnCore::kServers, NewStore(pair.postgres, k30000));
  const auto during_writes = [&] {
    const OnCore on(OnCore::kOthers);
    const std::jthread writer([&](const std::stop_token& stop) {
      for (auto next = Clock::now(); !stop.stop_requested();) {
        WriteOnePlmn(pair.enlist);
        std::this_thread::sleep_until(next += std::chrono::milliseconds(100));
      }
    });
    return pair.Rate(pair.enlist.amf_address);
  };
  const Samples rates =
      InterleavedMedians(61, {[&] { return pair.Rate(pair.fixed.address); },
                              [&] { return pair.Rate(pair.enlist.amf_address); }, during_writes,
                              [&] { return pair.Rate(large.amf_address); }});
  Print({"Get calls a second on one core",
         "",
         rates[1],
         kFixed,
         rates[0],
         {Goal::kRatioAtLeast, 0.95}});
  Print({"the same during ten writes a second",
         "",
         rates[2],
         "idle",
         rates[1],
         {Goal::kRatioAtLeast, 0.9}});
  Print({"the same at 30,000 policies",
         "",
         rates[3],
         "300 policies",
         rates[1],
         {Goal::kRatioAtLeast, 0.9}});
}

void GetCpu() {
  Pair pair;
  const auto untuned = StartOn<FixedServer>(OnCore::kServers, pair.reply_hex, "/nonexistent",
                                            Words{"env", "-u", "GRPC_EXPERIMENTS", "UNTUNED=1"});
  const auto print = [&](const char* figure, int calls, const Words& options) {
    const auto microseconds = [&](const std::string& address, pid_t pid) {
      const double before = CpuSeconds(pid);
      pair.Load(address, calls, options);
      return (CpuSeconds(pid) - before) * 1e6 / calls;
    };
    const Samples times = InterleavedMedians(
        21, {[&] { return microseconds(untuned.address, untuned.process.pid()); },
             [&] { return microseconds(pair.enlist.amf_address, pair.enlist.process().pid()); }});
    const double goal = grpc::Version().starts_with("1.51.") ? 1.05 : 0.8;
    Print({figure, "µs", times[1], "gRPC's defaults", times[0], {Goal::kRatioAtMost, goal}});
  };
  print("CPU for a Get, with the core full", 25'000, {"-c4", "-m32"});
  print("the same, one call at a time", 2'500, {});
}

void GetRateWithTls() {
  const Pair pair;
  const testing::TempDir folder;
  const testing::Authority ca;
  const auto [cert, key] = ca.Issue("DNS:localhost");
  for (const auto& [name, pem] : {std::pair("cert", cert), {"key", key}, {"ca", ca.cert()}})
    testing::WriteAll(folder / name, pem);
  const auto enlist =
      StartOn<Server>(OnCore::kServers, pair.url,
                      Words{"--tls_cert=" + folder / "cert", "--tls_key=" + folder / "key",
                            "--tls_ca=" + folder / "ca", "--tls_require_amf_cert"});
  const auto fixed = StartOn<FixedServer>(OnCore::kServers, pair.reply_hex, folder.path());
  const auto to_enlist = StartOn<TlsRelay>(OnCore::kOthers, enlist.amf_address, folder.path());
  const auto to_fixed = StartOn<TlsRelay>(OnCore::kOthers, fixed.address, folder.path());
  const Samples rates = InterleavedMedians(61, {[&] { return pair.Rate(to_fixed.address); },
                                                [&] { return pair.Rate(to_enlist.address); }});
  Print({"Get calls a second with mutual TLS",
         "",
         rates[1],
         kFixed,
         rates[0],
         {Goal::kRatioAtLeast, 0.95}});
}

void Bombs() {
  Pair pair;
  const double before = CpuSeconds(pair.enlist.process().pid());
  v1::GetEmergencyListsRequest request;
  request.set_ue_mcc(std::string(4'000'000, '\0'));
  for (int i = 0; i < 200; ++i) {
    grpc::ClientContext context;
    context.set_compression_algorithm(GRPC_COMPRESS_GZIP);
    v1::GetEmergencyListsResponse reply;
    const grpc::Status status = v1::EmergencyListService::NewStub(pair.enlist.amf().channel())
                                    ->GetEmergencyLists(&context, request, &reply);
    Require(status.error_code() == grpc::StatusCode::RESOURCE_EXHAUSTED, "a bomb was not refused");
  }
  Print({"CPU for 200 Gets, each a gzip of 4 MB of zeros",
         "s",
         CpuSeconds(pair.enlist.process().pid()) - before,
         "",
         0,
         {Goal::kAtMost, 0.3}});
}

void GetInstructions() {
  const Pair pair;
  Callgrind of_fixed{ENLIST_FIXED_SERVER}, of_enlist{ENLIST_BINARY};
  const FixedServer fixed(pair.reply_hex, "/nonexistent", of_fixed.Command());
  const std::string address = testing::NewAddress();
  Words command = of_enlist.Command();
  command.insert(command.end(), {ENLIST_BINARY, "serve", "--database_url=" + pair.url,
                                 "--listen=" + address, "--admin_listen=" + testing::NewAddress(),
                                 "--http_listen=" + testing::NewAddress()});
  const testing::Process enlist(command);
  Require(
      testing::Eventually([&] { return testing::Client(address).CallRaw(kGetPath, kRequest).ok(); },
                          std::chrono::minutes(2)),
      "enlist did not start under callgrind: " + enlist.Output());

  const Samples counts = InterleavedMedians(
      3, {[&] { return of_fixed.InstructionsOfACall(pair, fixed.address, fixed.process.pid()); },
          [&] { return of_enlist.InstructionsOfACall(pair, address, enlist.pid()); }});
  Print({"instructions a Get", "", counts[1], kFixed, counts[0], {Goal::kRatioAtMost, 1.05}});
}

void GetLatency() {
  const Pair pair;
  const auto p99 = [&](const std::string& address) {
    const testing::TempDir directory;
    pair.Load(address, 5000, {"--log-file=" + directory / "log"});
    std::istringstream log(testing::ReadAll(directory / "log"));
    Samples times;
    for (double start = 0, status = 0, time = 0; log >> start >> status >> time;)
      times.push_back(time);
    return Percentile(times, 99);
  };
  const Samples times = InterleavedMedians(
      21, {[&] { return p99(pair.fixed.address); }, [&] { return p99(pair.enlist.amf_address); }});
  Print(
      {"Get p99, one call at a time", "µs", times[1], kFixed, times[0], {Goal::kRatioAtMost, 1.2}});
}

void QuietCalls() {
  const Pair pair;
  const OnCore on(OnCore::kOthers);
  const auto worst = [](const std::string& address, unsigned seed) {
    const testing::Client client(address);
    const auto call = [&] { Require(client.CallRaw(kGetPath, kRequest).ok(), "a call failed"); };
    call();  // It connects.
    std::minstd_rand random(seed);
    double longest = 0;
    for (int i = 0; i < 100; ++i) {
      std::this_thread::sleep_for(std::chrono::milliseconds(1000 + random() % 2000));
      longest = std::max(longest, MillisecondsOf(call));
    }
    return longest;
  };
  std::future<double> fixed = std::async(std::launch::async, worst, pair.fixed.address, 1);
  const double enlist = worst(pair.enlist.amf_address, 2);
  // A stall is gRPC's timer of up to 100 ms. The ratio of two single calls is mostly chance.
  Print({"worst of 100 Gets sent 1 to 3 s apart",
         "ms",
         enlist,
         kFixed,
         fixed.get(),
         {Goal::kAtMost, 10}});
}

}  // namespace enlist::bench
