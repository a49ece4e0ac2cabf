// The clients: what a lookup and a splice cost, and how soon they see a write.

#include <grpcpp/channel.h>

#include <future>
#include <list>
#include <random>
#include <thread>

#include "absl/strings/str_cat.h"
#include "common/base/text.h"
#include "enlist/client.h"
#include "enlist/v1/emergency_list.grpc.pb.h"
#include "tests/bench/bench.h"
#include "tests/client/allocations.h"

namespace enlist::bench {
namespace {

// What free5GC encodes, before any list.
constexpr char kAccept[] =
    "7e0042010177000bf200f110cafe000000000154070000f110000001150201015e010616012c";

std::array<uint8_t, 3> NasOctets(int mcc, int mnc) {
  const auto octet = [](int low, int high) {
    return static_cast<uint8_t>(high % 10 << 4 | low % 10);
  };
  return {octet(mcc / 100, mcc / 10), octet(mcc, mnc), octet(mnc / 100, mnc / 10)};
}

double ThreadNanoseconds() {
  timespec time{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
  return static_cast<double>(time.tv_sec * 1'000'000'000 + time.tv_nsec);
}

std::vector<std::array<uint8_t, 3>> ShuffledPlmns() {
  std::vector<std::array<uint8_t, 3>> plmns;
  plmns.reserve(k3000.countries * k3000.plmns);
  for (int i = 0; i < k3000.countries * k3000.plmns; ++i)
    plmns.push_back(NasOctets(500 + i / k3000.plmns, i % k3000.plmns));
  std::ranges::shuffle(plmns, std::minstd_rand());
  return plmns;
}

void PrintAdd(const std::string& name, double add, double other, double parts) {
  const char* baseline = "a lookup and a splice";
  Print({name + " on two threads", "ns", add, baseline, parts, {Goal::kRatioAtMost, 1.5}});
  Print({"the same on a message that is no accept",
         "ns",
         other,
         baseline,
         parts,
         {Goal::kRatioAtMost, 0.25}});
}

std::string GoBench(const testing::Server& server, const char* which) {
  return testing::Execute({(ENLIST_SOURCE_DIR "/tests/client/go/go.sh"), "test", "./bench",
                           "-run=NONE", "-cpu=2", absl::StrCat("-bench=", which), "-benchmem",
                           "-benchtime=0.3s", "-server=" + server.amf_address})
      .output;
}

void AddInC(const testing::Server& server) {
  const Client client({server.amf_address});
  Require(client.WaitReady(std::chrono::seconds(30)), "libenlist got no table");
  const std::vector<std::array<uint8_t, 3>> plmns = ShuffledPlmns();
  const auto on_two_threads = [&](const char* hex, enlist_result expected, const auto& step) {
    const auto work = [&, hex, expected, step] {
      constexpr int kPasses = 200;
      Reader reader(client);
      const std::string bare = ParseHex(hex).value();
      std::array<uint8_t, 200> message = {};
      std::ranges::copy(bare, message.begin());
      bool as_expected = true;
      const double start = ThreadNanoseconds();
      for (int pass = 0; pass < kPasses; ++pass) {
        for (const auto& plmn : plmns)
          as_expected &= step(reader, plmn, message, bare.size()) == expected;
      }
      Require(as_expected, "a message had another result");
      return (ThreadNanoseconds() - start) / kPasses / static_cast<double>(plmns.size());
    };
    return [work] {
      std::future<double> other = std::async(std::launch::async, work);
      const double own = work();
      return (own + other.get()) / 2;
    };
  };
  const auto add = [&](Reader& /*unused*/, const auto& plmn, auto& message, size_t size) {
    return client.Add(plmn, ENLIST_ACCESS_3GPP, message.data(), size, message.size());
  };
  const auto parts = [](Reader& reader, const auto& plmn, auto& message, size_t size) {
    return reader.Lookup(plmn).Splice(message.data(), size, message.size());
  };
  const Samples times =
      InterleavedMedians(51, {on_two_threads(kAccept, ENLIST_OK, add),
                              on_two_threads("7e0068010004", ENLIST_OTHER_MESSAGE, add),
                              on_two_threads(kAccept, ENLIST_OK, parts)});
  PrintAdd("`enlist_add`", times[0], times[1], times[2]);
}

void AddInGo(const testing::Server& server) {
  std::map<std::string, Samples> times;
  for (int round = 0; round < 9; ++round) {
    const std::string report = GoBench(server, "Parallel");
    for (const std::string name : {"Add", "Other", "Parts"})
      times[name].push_back(2 * NumberIn(report, "Parallel/" + name + R"(-2\s+\d+\s+([\d.]+) ns)"));
  }
  PrintAdd("Go's `Add` with room", Percentile(times["Add"], 50), Percentile(times["Other"], 50),
           Percentile(times["Parts"], 50));
}

void LookupInC(const testing::Server& server) {
  const Client client({server.amf_address});
  Require(client.WaitReady(std::chrono::seconds(30)), "libenlist got no table");
  Reader reader(client);
  const std::vector<std::array<uint8_t, 3>> plmns = ShuffledPlmns();
  std::string message = ParseHex(kAccept).value();
  const size_t bare_size = message.size();
  message.resize(200);
  int allocations = 0;
  const auto splice = [&] {
    constexpr int kPasses = 50;
    bool grown = true;
    allocations -= testing::HeapOperations();
    const double start = ThreadNanoseconds();
    for (int pass = 0; pass < kPasses; ++pass) {
      for (const auto& plmn : plmns) {
        size_t size = bare_size;  // The IEs go at the end, so this takes them out again.
        reader.Lookup(plmn).Splice(reinterpret_cast<uint8_t*>(message.data()), size,
                                   message.size());
        grown &= size > bare_size + 18;
      }
    }
    const double nanoseconds = ThreadNanoseconds() - start;
    allocations += testing::HeapOperations();
    Require(grown, "a splice did not add four numbers");
    return nanoseconds / kPasses / static_cast<double>(plmns.size());
  };
  const auto stub = v1::EmergencyListService::NewStub(server.amf().channel());
  const auto get = [&] {
    v1::GetEmergencyListsRequest request;
    Require(request.ParseFromString(kRequest), "the request is wrong");
    Samples times;
    while (times.size() < 200) {
      times.push_back(1e6 * MillisecondsOf([&] {
                        grpc::ClientContext context;
                        v1::GetEmergencyListsResponse reply;
                        Require(stub->GetEmergencyLists(&context, request, &reply).ok(),
                                "a Get failed");
                      }));
    }
    return Percentile(times, 50);
  };
  const Samples times = InterleavedMedians(101, {splice, get});
  Print({"lookup and splice in C",
         "ns",
         times[0],
         "one Get over loopback",
         times[1],
         {Goal::kRatioAtMost, 0.001}});
  Print({"allocations in them", "", static_cast<double>(allocations), "", 0, {Goal::kAtMost, 0}});
}

void LookupInGo(const testing::Server& server) {
  Samples splices, with_room, encodes;
  double allocations = 0;
  for (int round = 0; round < 9; ++round) {
    const std::string report = GoBench(server, "Lookup|Room|Encode");
    splices.push_back(NumberIn(report, R"(BenchmarkLookupAndSplice\S*\s+\d+\s+([\d.]+) ns)"));
    with_room.push_back(NumberIn(report, R"(BenchmarkBufferWithRoom\S*\s+\d+\s+([\d.]+) ns)"));
    encodes.push_back(NumberIn(report, R"(BenchmarkFree5gcEncode\S*\s+\d+\s+([\d.]+) ns)"));
    allocations += NumberIn(report, R"(BenchmarkLookup\b.*\s(\d+) allocs)");
  }
  for (const auto& [figure, times] : {std::pair("lookup and splice in Go", splices),
                                      {"the same in a buffer with room", with_room}}) {
    Print({figure,
           "ns",
           Percentile(times, 50),
           "free5gc/nas encoding the message",
           Percentile(encodes, 50),
           {Goal::kRatioAtMost, 0.1}});
  }
  Print({"allocations in its lookup", "", allocations, "", 0, {Goal::kAtMost, 0}});
}

}  // namespace

void Lookup() {
  const testing::Postgres postgres;
  const auto server = StartOn<testing::Server>(OnCore::kServers, NewStore(postgres, k3000));
  {
    const OnCore on(OnCore::kOthers);
    LookupInC(server);
  }
  LookupInGo(server);
}

void Add() {
  const testing::Postgres postgres;
  const testing::Server server(NewStore(postgres, k3000));
  AddInC(server);
  AddInGo(server);
}

// Private memory is what no file backs, and so no other process can share.
void Footprint() {
  const testing::Postgres postgres;
  const testing::Server server(NewStore(postgres, k300));
  const testing::TempDir folder;
  const testing::Process bare({"sleep", "60"});
  // It waits for a change that never comes.
  const testing::Process amf(
      {ENLIST_HOST, "exit_without_close",
       absl::StrCat("servers=", server.amf_address, " cache_file=", folder / "cache"), "changed"});
  Require(testing::Eventually([&] {
            return server.Admin("ListClients").body.contains("clients") &&
                   std::filesystem::exists(folder / "cache");
          }),
          "libenlist did not report and save its table");
  Print({"private memory that libenlist adds to a C program, with 300 policies",
         "MiB",
         (FromStatus(amf.pid(), "RssAnon:") - FromStatus(bare.pid(), "RssAnon:")) / 1024,
         "",
         0,
         {Goal::kAtMost, 3}});
}

// The clock starts when the write is sent, which is ahead of its commit.
void Visibility() {
  const testing::Postgres postgres;
  const std::string url = NewStore(postgres, k3000);
  const testing::Server replicas[] = {testing::Server(url), testing::Server(url),
                                      testing::Server(url)};
  std::list<Client> watchers;
  for (int i = 0; i < 100; ++i) {
    const Client& watcher = watchers.emplace_back(Client::Options{replicas[i % 3].amf_address});
    Require(watcher.WaitReady(std::chrono::seconds(30)), "a watcher got no table");
  }

  Samples delays;
  for (int i = 0; i < 100; ++i) {
    const Clock::time_point sent = Clock::now();
    const int64_t revision = WriteOnePlmn(replicas[i % 3]);
    std::this_thread::sleep_for(std::chrono::milliseconds(100));
    for (const Client& watcher : watchers) {
      Require(testing::Eventually([&] { return watcher.status().revision == revision; }),
              "a watcher missed a write");
      const auto age = std::chrono::milliseconds(watcher.status().age_ms);
      delays.push_back(
          std::chrono::duration<double, std::milli>(Clock::now() - age - sent).count());
    }
  }
  Print({"write to visible, p99 of 100 watchers on three replicas",
         "ms",
         Percentile(delays, 99),
         "",
         0,
         {Goal::kAtMost, 50}});
}

}  // namespace enlist::bench
