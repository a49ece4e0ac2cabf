// Prints the table of docs/performance.md, or the rows of the figures that are named.

#include <algorithm>
#include <iostream>
#include <set>

#include "absl/synchronization/mutex.h"
#include "server/transport/listener.h"
#include "tests/bench/bench.h"

int main(int argc, char** argv) {
  using namespace enlist::bench;  // NOLINT(google-build-using-namespace)
  absl::SetMutexDeadlockDetectionMode(absl::OnDeadlockCycle::kIgnore);
  enlist::transport::RaiseDescriptorLimit();
  const std::pair<std::string, void (*)()> figures[] = {{"rate", GetRate},
                                                        {"instructions", GetInstructions},
                                                        {"cpu", GetCpu},
                                                        {"latency", GetLatency},
                                                        {"quiet", QuietCalls},
                                                        {"lookup", Lookup},
                                                        {"add", Add},
                                                        {"watch", Visibility},
                                                        {"wait", Confirmation},
                                                        {"reports", ReportLoad},
                                                        {"memory", Memory},
                                                        {"writes", Writes},
                                                        {"changes", Changes},
                                                        {"past", Past},
                                                        {"growth", Growth},
                                                        {"export", Exports},
                                                        {"verify", Verification},
                                                        {"tls", GetRateWithTls},
                                                        {"gzip", Bombs},
                                                        {"join", Joiners},
                                                        {"fanout", FanOut},
                                                        {"limit", AtTheLimit},
                                                        {"recovery", Recovery},
                                                        {"footprint", Footprint}};

  const std::set<std::string> wanted(argv + 1, argv + argc);
  if (std::cmp_less(std::ranges::count_if(
                        figures, [&](const auto& figure) { return wanted.contains(figure.first); }),
                    wanted.size())) {
    std::cerr << "The figures are:";
    for (const auto& [name, run] : figures) std::cerr << " " << name;
    std::cerr << "\n";
    return 2;
  }
  std::cout
      << "| figure | measured | baseline | ratio | goal | result |\n|---|---|---|---|---|---|\n";
  try {
    for (const auto& [name, run] : figures) {
      if (wanted.empty() || wanted.contains(name)) run();
    }
  } catch (const std::exception& error) {
    std::cerr << error.what() << "\n";
    return 1;
  }
}
