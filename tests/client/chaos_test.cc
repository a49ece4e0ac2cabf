// Three replicas, racing writers and constant readers, while processes are killed at random.
// ENLIST_CHAOS=KILLS,SEED sets the length and the order of the kills.

#include <atomic>
#include <deque>
#include <list>
#include <random>

#include "absl/strings/str_split.h"
#include "tests/faults/fixture.h"

namespace enlist::testing {
namespace {

constexpr int kReplicas = 3;
constexpr int kWriters = 4;
constexpr const char* kNetworks[] = {"262-01", "262-02", "208-10"};

class Chaos : public FaultTest {
 protected:
  struct Member {
    Member(const std::string& url, const std::string& snapshot)
        : server(url, {"--snapshot_path=" + snapshot}) {
      EXPECT_TRUE(Eventually([&] { return std::filesystem::exists(snapshot); }));
    }

    void Restart() {
      ++life;
      server.Stop(SIGKILL);
      server.Start();
      ++life;
    }

    Server server;
    std::atomic<int> life = 0;  // Odd from just before a kill until it is ready again.
  };
  using Answer = std::tuple<std::string, int64_t, std::string>;  // Network, revision, IEs.

  Chaos() {
    for (int i = 0; i < kReplicas; ++i) members_.emplace_back(url_, directory_ / absl::StrCat(i));
  }

  void KeepReading(const std::stop_token& stop, const Member& member) {
    while (Eventually([&] { return stop.stop_requested() || member.life % 2 == 0; }) &&
           !stop.stop_requested()) {
      const int life = member.life;
      const Client client(member.server.amf_address);
      while (life % 2 == 0 && member.life == life && !stop.stop_requested()) {
        const std::string network = kNetworks[++reads_ % std::size(kNetworks)];
        const Reply reply =
            client.Call("GetEmergencyLists", Json{{"network", NetworkJson(network)}}.dump());
        EXPECT_TRUE(reply.ok() || member.life != life) << reply;
        const std::lock_guard lock(mutex_);
        if (reply.ok()) answers_.emplace(network, reply.revision(), reply.Ies());
      }
    }
  }

  // Each write has digits of its own, which are its request id too. It goes from one replica to the
  // next until it is acknowledged.
  void KeepWriting(const std::stop_token& stop, int turn) {
    while (!stop.stop_requested()) {
      const int number = next_number_++;
      const std::string digits = absl::StrCat(number);
      const std::string request =
          PoliceRequest(kNetworks[number % std::size(kNetworks)], digits, digits);
      Reply reply;
      ASSERT_TRUE(Eventually([&] {
        reply =
            Client(members_[++turn % kReplicas].server.admin_address).Call("SetPolicy", request);
        retries_ += reply.ok() ? 0 : 1;
        return reply.code != Code::kUnavailable;
      }));
      ASSERT_THAT(reply, Succeeds());
      const std::lock_guard lock(mutex_);
      EXPECT_TRUE(acknowledged_.emplace(reply.revision(), digits).second) << reply;
      ++writes_;
    }
  }

  void KillAtRandom(int kills, std::mt19937 random) {
    const auto await_more = [&](const std::atomic<int>& count) {
      const int goal = count + 1 + static_cast<int>(random() % 40);
      return Eventually([&] { return count >= goal; });
    };
    while (kills > 0) {
      ASSERT_TRUE(await_more(writes_));
      const auto victims = random() % 3;  // The database, a replica, or one after the other.
      if (victims != 1) {
        postgres_.Kill();
        ++database_kills_;
        --kills;
        ASSERT_TRUE(await_more(reads_));
      }
      if (victims != 0 && kills-- > 0) members_[random() % kReplicas].Restart();
      if (victims != 1) postgres_.Start();
    }
    ASSERT_TRUE(await_more(writes_));
  }

  void ExpectHistoryToExplainEverything() {
    std::map<int64_t, std::string> stored;
    std::map<std::string, std::map<int64_t, std::string>>
        ies;  // By network, from each revision on.
    for (const char* network : kNetworks) ies[network][0] = "";
    const std::string rows =
        Sql("SELECT revision, network, after #>> '{numbers,0,digits}' FROM enlist.changes");
    for (const absl::string_view row : absl::StrSplit(rows, '\n')) {
      const Words fields = absl::StrSplit(row, '|');
      stored[std::stoll(fields[0])] = fields[2];
      ies[fields[1]][std::stoll(fields[0])] = PoliceIe(fields[2]);
    }
    EXPECT_EQ(stored, acknowledged_);  // None is lost, and none is stored twice.

    const int64_t last = stored.rbegin()->first;
    for (const auto& [network, revision, answer] : answers_) {
      ASSERT_LE(revision, last);
      ASSERT_EQ(answer, std::prev(ies[network].upper_bound(revision))->second)
          << network << " at revision " << revision;
    }
    for (const Member& member : members_) {
      EXPECT_TRUE(Eventually([&] { return member.server.Get("262").revision() == last; }));
      for (const char* network : kNetworks) {
        EXPECT_EQ(member.server.Get(network).Ies(), ies[network].rbegin()->second);
      }
    }
  }

  std::deque<Member> members_;
  std::atomic<int> next_number_ = 100000, reads_ = 0, writes_ = 0, retries_ = 0;
  int database_kills_ = 0;
  std::mutex mutex_;
  std::set<Answer> answers_;
  std::map<int64_t, std::string> acknowledged_;
};

TEST_F(Chaos, NoWriteIsLostAndEveryAnswerIsOfACommittedRevision) {
  const char* setting = std::getenv("ENLIST_CHAOS");
  const std::pair<std::string, std::string> kills_seed =
      absl::StrSplit(setting != nullptr ? setting : "6,1", ',');
  {
    std::list<std::jthread> load;
    for (const Member& member : members_) {
      load.emplace_back([&](const std::stop_token& stop) { KeepReading(stop, member); });
    }
    for (int i = 0; i < kWriters; ++i) {
      load.emplace_back([this, i](const std::stop_token& stop) { KeepWriting(stop, i); });
    }
    KillAtRandom(std::stoi(kills_seed.first), std::mt19937(std::stoul("0" + kills_seed.second)));
  }
  ASSERT_FALSE(HasFatalFailure());
  ExpectHistoryToExplainEverything();
  std::cout << kills_seed.first << " kills (" << database_kills_ << " of PostgreSQL), " << writes_
            << " writes, " << retries_ << " retries, " << reads_ << " reads, " << answers_.size()
            << " distinct answers\n";
}

}  // namespace
}  // namespace enlist::testing
