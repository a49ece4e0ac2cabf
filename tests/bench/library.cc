// libenlist: what a lookup costs, and how soon it sees a write.

#include <list>
#include <random>
#include <thread>

#include "absl/container/flat_hash_map.h"
#include "absl/strings/str_format.h"
#include "enlist/client.h"
#include "server/nas/ies.h"
#include "tests/bench/bench.h"

namespace enlist::bench {
namespace {

// A PLMN in the forms that each side takes.
struct Plmn {
  Plmn(int mcc_number, int mnc_number)
      : mcc(std::to_string(mcc_number)), mnc(absl::StrFormat("%03d", mnc_number)) {
    const auto octet = [](char low, char high) {
      return static_cast<uint8_t>((high - '0') << 4 | (low - '0'));
    };
    nas = {octet(mcc[0], mcc[1]), octet(mcc[2], mnc[2]), octet(mnc[0], mnc[1])};
    nas_key = nas[0] << 16 | nas[1] << 8 | nas[2];
  }

  std::string mcc, mnc, text_key = mcc + mnc;
  std::array<uint8_t, 3> nas;
  uint32_t nas_key;
};

double ThreadNanoseconds() {
  timespec time{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
  return static_cast<double>(time.tv_sec * 1'000'000'000 + time.tv_nsec);
}

// `find` returns the size of the basic list, which shows that it found one.
template <typename Find>
std::function<double()> NanosecondsEach(const std::vector<Plmn>& plmns, Find find) {
  return [&plmns, find] {
    constexpr size_t kPasses = 50;
    const size_t finds = kPasses * plmns.size();
    size_t octets = 0;
    const double start = ThreadNanoseconds();
    for (size_t pass = 0; pass < kPasses; ++pass) {
      for (const Plmn& plmn : plmns) octets += find(plmn);
    }
    const double nanoseconds = ThreadNanoseconds() - start;
    Require(octets == 18 * finds, "a lookup did not give four numbers");
    return nanoseconds / static_cast<double>(finds);
  };
}

}  // namespace

void Lookup() {
  const testing::Postgres postgres;
  const testing::Server server(NewStore(postgres, k3000));
  const Client client({server.amf_address});
  Require(client.WaitReady(std::chrono::seconds(30)), "libenlist got no table");
  Reader reader(client);

  std::vector<Plmn> plmns;
  absl::flat_hash_map<uint32_t, nas::Ies> by_nas;
  absl::flat_hash_map<std::string, nas::Ies> by_text;
  for (int i = 0; i < k3000.countries * k3000.plmns; ++i) {
    const Plmn& plmn = plmns.emplace_back(500 + i / k3000.plmns, i % k3000.plmns);
    const auto [data, size] = reader.Lookup(plmn.nas).basic.encoded;
    by_nas[plmn.nas_key] = by_text[plmn.text_key] = {std::string(data, data + size)};
  }
  std::ranges::shuffle(plmns, std::minstd_rand());

  const auto each = [&](auto find) { return NanosecondsEach(plmns, find); };
  const Samples times = InterleavedMedians(
      101,
      {each([&](const Plmn& plmn) { return by_nas.find(plmn.nas_key)->second.basic.size(); }),
       each([&](const Plmn& plmn) { return reader.Lookup(plmn.nas).basic.encoded.size; }),
       each([&](const Plmn& plmn) { return by_text.find(plmn.text_key)->second.basic.size(); }),
       each([&](const Plmn& plmn) {
         return reader.Lookup(plmn.mcc.c_str(), plmn.mnc.c_str()).basic.encoded.size;
       })});
  Print({"libenlist lookup by NAS octets",
         "ns",
         times[1],
         "`flat_hash_map` find by integer",
         times[0],
         {Goal::kRatioAtMost, 2}});
  Print({"libenlist lookup by digits",
         "ns",
         times[3],
         "`flat_hash_map` find by string",
         times[2],
         {Goal::kRatioAtMost, 2}});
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
