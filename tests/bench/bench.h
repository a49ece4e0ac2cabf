// What the benchmarks share: stores of several sizes, two cores, and the table's rows.
#pragma once

#include <sched.h>

#include <chrono>
#include <functional>
#include <string>
#include <vector>

#include "tests/support/server.h"

namespace enlist::bench {

using Clock = std::chrono::steady_clock;
using Samples = std::vector<double>;

// Each prints its rows.
void GetRate();
void GetCpu();
void GetInstructions();
void GetLatency();
void QuietCalls();
void Lookup();
void Add();
void Footprint();
void Visibility();
void Confirmation();
void ReportLoad();
void Memory();
void Writes();
void Changes();
void Past();
void Growth();
void Exports();
void Verification();
void GetRateWithTls();
void Bombs();
void Joiners();
void FanOut();
void AtTheLimit();
void Recovery();

double Percentile(Samples samples, double percent);
double MillisecondsOf(const std::function<void()>& work);
// Takes the measurements in turn, `rounds` times, so that drift reaches all alike.
Samples InterleavedMedians(int rounds, const std::vector<std::function<double()>>& measurements);
void Require(bool condition, const std::string& problem);
double CpuSeconds(pid_t pid);
// Such as "VmRSS:", which is in KiB.
double FromStatus(pid_t pid, const std::string& label);
double NumberIn(const std::string& text, const std::string& pattern);

struct Goal {
  enum Kind : uint8_t { kRatioAtLeast, kRatioAtMost, kAtMost } kind;
  double limit;
};
struct Row {
  std::string figure, unit;
  double measured;
  std::string baseline_name;
  double baseline;  // 0 if there is none.
  Goal goal;
};
void Print(const Row& row);

// Processes and threads that start during its life stay on one core.
class OnCore {
 public:
  enum Core : uint8_t { kServers, kOthers };
  explicit OnCore(Core core);
  ~OnCore();

 private:
  cpu_set_t before_{};
};

template <typename T, typename... Arguments>
T StartOn(OnCore::Core core, const Arguments&... arguments) {
  const OnCore on(core);
  return T(arguments...);
}

// The write, accepting the doubts that the benchmarks' made-up networks and numbers draw.
testing::Json MadeUp(testing::Json request);

// Countries from MCC 500 up, each with a policy of its own and one for each of its PLMNs.
struct Shape {
  int countries, plmns;
  std::string ApplyRequest() const;
};
inline constexpr Shape k300{30, 9}, k3000{100, 29}, k30000{500, 59}, k30000Dense{100, 299};

// A database with these policies, and its URL.
std::string NewStore(const testing::Postgres& postgres, Shape shape);
// An ApplyPolicies request as bytes, so that a baseline has none of a client's work in it.
std::string ToOctets(const std::string& json);
// To a new store of this name.
double MillisecondsToApply(const testing::Postgres& postgres, const std::string& store,
                           const std::string& request);
// Changes one number of 500-002, and returns the revision.
int64_t WriteOnePlmn(const testing::Server& server);

// The baseline of Get, started through `prefix`.
struct FixedServer {
  explicit FixedServer(const std::string& reply_hex, const std::string& folder = "/nonexistent",
                       testing::Words prefix = {});

  const std::string address = testing::NewAddress();
  testing::Process process;
};

// The network 500-001, which sends all three IEs.
inline constexpr char kRequest[] = "\012\012\012\003500\022\003001";
inline constexpr char kGetPath[] = "/enlist.v1.EmergencyListService/GetEmergencyLists";

}  // namespace enlist::bench
