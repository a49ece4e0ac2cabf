// What a large store costs: in memory, and in time to write.

#include "absl/strings/str_cat.h"
#include "tests/bench/bench.h"

namespace enlist::bench {
namespace {

using testing::Server;

double ResidentMegabytes(const testing::Process& process) {
  return FromStatus(process.pid(), "VmRSS:") * 1024 / 1e6;
}

double SecondsToApply(const std::string& program, const testing::Postgres& postgres) {
  static int stores = 0;
  const std::string request = k30000.ApplyRequest(), name = absl::StrCat("applied_", ++stores);
  const Server server(postgres.NewStore(name, program), {}, Server::Until::kReady, {program});
  const double milliseconds = MillisecondsOf(
      [&] { Require(server.Admin("ApplyPolicies", request).ok(), "an apply failed"); });
  postgres.Sql("VACUUM ANALYZE", name);
  return milliseconds / 1000;
}

void ApplyBeside(const std::string& other, const testing::Postgres& postgres) {
  const Samples times =
      InterleavedMedians(3, {[&] { return SecondsToApply(ENLIST_BINARY, postgres); },
                             [&] { return SecondsToApply(other, postgres); }});
  Print({"apply 30,000 policies",
         "s",
         times[0],
         "the other program",
         times[1],
         {Goal::kRatioAtMost, 1.2}});
}

void WriteBeside(const std::string& other, const testing::Postgres& postgres) {
  const Server ours(postgres.NewStore("ours"));
  const Server theirs(postgres.NewStore("theirs", other), {}, Server::Until::kReady, {other});
  for (const Server* server : {&ours, &theirs}) {
    Require(server->Admin("ApplyPolicies", k3000.ApplyRequest()).ok(), "an apply failed");
    WriteOnePlmn(*server);
    Require(server->Admin("Rollback", R"({"revision": 1})").ok(), "a rollback failed");
  }
  for (const char* name : {"ours", "theirs"}) postgres.Sql("VACUUM ANALYZE", name);
  const Samples times =
      InterleavedMedians(201, {[&] { return MillisecondsOf([&] { WriteOnePlmn(ours); }); },
                               [&] { return MillisecondsOf([&] { WriteOnePlmn(theirs); }); }});
  Print({"one PLMN's write after a rollback",
         "ms",
         times[0],
         "the other program",
         times[1],
         {Goal::kRatioAtMost, 1.2}});
}

}  // namespace

void Memory() {
  const testing::Postgres postgres;
  const auto replica = [&](Shape shape) {
    return [url = NewStore(postgres, shape)] { return ResidentMegabytes(Server(url).process()); };
  };
  const Samples sizes = InterleavedMedians(
      3,
      {[] { return ResidentMegabytes(FixedServer("").process); }, replica(k3000), replica(k30000)});
  Print({"resident memory at 3,000 policies",
         "MB",
         sizes[1],
         "empty server",
         sizes[0],
         {Goal::kAtMost, 40}});
  Print({"resident memory at 30,000 policies",
         "MB",
         sizes[2],
         "empty server",
         sizes[0],
         {Goal::kAtMost, 150}});
}

void Writes() {
  const testing::Postgres postgres;
  const auto apply = [&] { return SecondsToApply(ENLIST_BINARY, postgres); };
  Print({"apply 30,000 policies",
         "s",
         InterleavedMedians(3, {apply})[0],
         "",
         0,
         {Goal::kAtMost, 10}});

  const Server small(NewStore(postgres, k300));
  const Server spread(NewStore(postgres, k30000));
  const Server dense(NewStore(postgres, k30000Dense));
  const auto write = [](const Server& server) {
    return [&server] { return MillisecondsOf([&] { WriteOnePlmn(server); }); };
  };
  const Samples times = InterleavedMedians(51, {write(small), write(spread), write(dense)});
  Print({"one PLMN's write at 30,000 policies, 60 a country",
         "ms",
         times[1],
         "300 policies",
         times[0],
         {Goal::kRatioAtMost, 2}});
  Print({"the same with 300 a country",
         "ms",
         times[2],
         "300 policies",
         times[0],
         {Goal::kRatioAtMost, 2}});
  if (const char* other = std::getenv("OTHER_ENLIST")) {
    ApplyBeside(other, postgres);
    WriteBeside(other, postgres);
  }
}

}  // namespace enlist::bench
