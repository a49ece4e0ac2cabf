// A follower among scripted replicas, on a clock that the test advances.

#include "common/follow/follower.h"

#include "tests/unit/fake_clock.h"
#include "tests/unit/helpers.h"

namespace enlist::follow {
namespace {

using std::chrono::seconds;
using testing::Contains;
using testing::HasSubstr;

// Each new stream gets its table at once, and the open ones get every later one.
class ScriptedReplica {
 public:
  void Send(const feed::Label& label) {
    const std::lock_guard lock(mutex_);
    sent_.push_back(label);
    changed_.notify_all();
  }
  // It ends its streams, and refuses new ones until the next Send.
  void Stop() {
    const std::lock_guard lock(mutex_);
    sent_.clear();
    ++life_;
    changed_.notify_all();
  }
  std::unique_ptr<Stream> Open() { return std::make_unique<Call>(*this); }

  std::atomic<int> calls = 0, open_calls = 0;

 private:
  class Call final : public Stream {
   public:
    explicit Call(ScriptedReplica& of) : of_(of) {
      const std::lock_guard lock(of_.mutex_);
      life_ = of_.sent_.empty() ? -1 : of_.life_;
      next_ = of_.sent_.size() - 1;
      ++of_.calls;
      ++of_.open_calls;
    }
    ~Call() override { --of_.open_calls; }

    absl::StatusOr<feed::Chunk> Read() override {
      std::unique_lock lock(of_.mutex_);
      of_.changed_.wait(lock, [&] { return life_ != of_.life_ || next_ < of_.sent_.size(); });
      if (life_ != of_.life_) return absl::UnavailableError("it is down");
      feed::Chunk chunk;
      EXPECT_TRUE(chunk.ParseFromString(
          feed::EncodeHead(of_.sent_[next_++], std::exchange(first_, false), true)));
      return chunk;
    }
    absl::Status SendReport(const v1::ReportRequest& /*report*/,
                            std::chrono::milliseconds /*limit*/,
                            const std::stop_token& /*stop*/) override {
      return absl::UnimplementedError("a follower sends no reports");
    }
    void Cancel() override {
      const std::lock_guard lock(of_.mutex_);
      life_ = -1;
      of_.changed_.notify_all();
    }

   private:
    ScriptedReplica& of_;
    int life_;
    size_t next_;
    bool first_ = true;
  };

  std::mutex mutex_;
  std::condition_variable changed_;
  std::vector<feed::Label> sent_;
  int life_ = 0;
};

// `second` is the time on the database's clock.
feed::Label CutOff(int64_t revision, int64_t second, const char* database = "a") {
  return {database, revision, second * 1'000'000};
}
feed::Label InSync(int64_t revision, int64_t second, const char* database = "a") {
  return {database, revision, second * 1'000'000, true};
}

class Following : public testing::Test {
 protected:
  void Start(Settings settings = {"first,second"}, const LiveTable::Version& kept = {}) {
    const auto dial = [this](const Endpoint& endpoint) {
      return (endpoint.target == "first"    ? first_
              : endpoint.target == "second" ? second_
                                            : *behind_the_balancer_)
          .Open();
    };
    const auto publish = [this](const LiveTable::Version& version) { live_.Set(version.table); };
    const auto log = [this](Level, const std::string& line) {
      const std::lock_guard lock(mutex_);
      lines_.push_back(line);
    };
    follower_.emplace(std::move(settings), kept, clock_.Now(),
                      Follower::Dependencies{clock_, dial, publish, log});
    Pass({});
  }

  // For what the follower's threads do in no time on the clock.
  static bool Soon(const std::function<bool()>& condition) {
    for (int i = 0; i < 300'000 && !condition(); ++i) {
      std::this_thread::sleep_for(std::chrono::microseconds(100));
    }
    return condition();
  }

  // Lets the follower do all that falls due in this time.
  void Pass(std::chrono::milliseconds time) {
    constexpr std::chrono::milliseconds kStep{250};
    for (const Clock::Time end = clock_.Now() + time;; clock_.Advance(kStep)) {
      ASSERT_TRUE(Soon([&] { return clock_.IsAwaited(); }));
      if (clock_.Now() >= end) return;
    }
  }

  void Lose(ScriptedReplica& replica) {
    const int calls = replica.calls;
    replica.Stop();
    ASSERT_TRUE(Soon([&] { return !status().connected || replica.calls > calls; }));
  }

  Follower::Status status() const { return follower_->status(); }
  std::vector<std::string> Lines() {
    const std::lock_guard lock(mutex_);
    return lines_;
  }

  FakeClock clock_;
  ScriptedReplica first_, second_;
  std::atomic<ScriptedReplica*> behind_the_balancer_ = &first_;
  LiveTable live_;
  std::mutex mutex_;
  std::vector<std::string> lines_;
  std::optional<Follower> follower_;
};

TEST_F(Following, AsksNoOtherReplicaWhileItsTableAdvances) {
  first_.Send(InSync(1, 100));
  Start();
  for (int second = 105; second < 160; second += 5) {
    Pass(seconds(5));
    first_.Send(InSync(1, second));
    ASSERT_TRUE(Soon([&] { return status().age == seconds(0); }));
  }
  EXPECT_EQ(first_.calls, 1);
  EXPECT_EQ(second_.calls, 0);
}

TEST_F(Following, LeavesAReplicaThatHasLostItsDatabaseOnceItsTableIsStale) {
  first_.Send(CutOff(1, 100));
  second_.Send(InSync(2, 110));
  Start();
  Pass(seconds(9));
  EXPECT_EQ(status().revision, 1);
  Pass(seconds(2));
  EXPECT_EQ(live_.Get()->revision(), 2);
  EXPECT_LT(status().age, seconds(2));
  EXPECT_EQ(status().error, "");
  EXPECT_EQ(first_.open_calls, 0);
}

TEST_F(Following, LeavesItAlsoBehindABalancersOneAddress) {
  first_.Send(CutOff(1, 100));
  second_.Send(InSync(2, 110));
  Start({"balancer"});
  behind_the_balancer_ = &second_;
  Pass(seconds(11));
  EXPECT_EQ(status().revision, 2);
}

TEST_F(Following, AgesThroughHeartbeatsAndReconnectsWhileNothingConfirmsItsTable) {
  first_.Send(CutOff(1, 100));
  Start({"first"});
  for (int i = 0; i < 3; ++i) {
    Pass(seconds(4));
    first_.Send(CutOff(1, 100));
  }
  EXPECT_TRUE(status().connected);
  EXPECT_THAT(Lines(), Contains(HasSubstr("is stale")));

  Lose(first_);
  first_.Send(CutOff(1, 100));
  Pass(seconds(4));
  EXPECT_TRUE(status().connected);
  EXPECT_EQ(status().age, seconds(16));
  first_.Send(InSync(1, 116));
  EXPECT_TRUE(Soon([&] { return Lines().back() == "revision 1 is confirmed again"; }));
  EXPECT_EQ(status().age, seconds(0));
}

TEST_F(Following, NeverGoesBackToAnOlderTableAndLogsEachProblemOnce) {
  first_.Send(InSync(2, 110));
  second_.Send(CutOff(1, 100));
  Start();
  Lose(first_);
  Pass(seconds(60));
  EXPECT_EQ(live_.Get()->revision(), 2);
  EXPECT_THAT(Lines(),
              testing::UnorderedElementsAre(HasSubstr("following first"), "first: it is down",
                                            HasSubstr("second: its table, of revision 1, is older"),
                                            HasSubstr("revision 2 is stale")));
}

TEST_F(Following, AsksEveryOneToTwoSecondsWhileItHasNoStream) {
  Start();
  Pass(seconds(10));
  const int before = first_.calls;
  Pass(seconds(60));
  EXPECT_THAT(first_.calls - before, testing::AllOf(testing::Ge(30), testing::Le(60)));
  EXPECT_FALSE(follower_->WaitReady({}));
}

TEST_F(Following, RefusesAnotherDatabaseHoweverStaleItsTableIsAndSaysHowToConfirmIt) {
  first_.Send(InSync(1, 100));
  second_.Send(InSync(9, 200, "b"));
  Start();
  Lose(first_);
  Pass(seconds(60));
  EXPECT_EQ(live_.Get()->database_id(), "a");
  EXPECT_THAT(status().error, HasSubstr("is b, not a; to confirm a switch, restart it with "
                                        "--database_id=b"));
}

TEST_F(Following, TakesAConfirmedSwitchOnceItsTableIsStale) {
  first_.Send(InSync(5, 100));
  second_.Send({"b", 1, 1, /*in_sync=*/true, /*pinned=*/true});
  Start();
  Lose(first_);
  Pass(seconds(9));
  EXPECT_EQ(live_.Get()->database_id(), "a");
  Pass(seconds(3));
  EXPECT_EQ(live_.Get()->database_id(), "b");
}

TEST_F(Following, WithADatabaseIdOfItsOwnTakesNoSwitch) {
  first_.Send(InSync(5, 100));
  second_.Send({"b", 1, 1, /*in_sync=*/true, /*pinned=*/true});
  Start({.servers = "first,second", .database_id = "a"});
  Lose(first_);
  Pass(seconds(60));
  EXPECT_EQ(live_.Get()->database_id(), "a");
  EXPECT_THAT(status().error, HasSubstr("its database is b, not a"));
}

TEST_F(Following, TakesAFailoverThatHasLostAWrite) {
  first_.Send(CutOff(2, 100));
  second_.Send(InSync(1, 101));
  Start();
  Pass(seconds(11));
  EXPECT_EQ(live_.Get()->revision(), 1);
}

TEST_F(Following, DropsAStreamThatGoesBackWithoutBeingInSync) {
  first_.Send(InSync(2, 100));
  Start();
  first_.Send(CutOff(1, 3700));
  ASSERT_TRUE(Soon([&] { return !status().connected; }));
  Pass(seconds(30));
  EXPECT_EQ(live_.Get()->revision(), 2);
}

TEST_F(Following, AsAReplicaDoesNotFollowItself) {
  first_.Send(CutOff(5, 100));
  Start({.servers = "first", .is_replica = true},
        {std::make_shared<Table>(Table().With("a", 5, {})), {100'000'000}});
  Pass(seconds(20));
  EXPECT_GT(first_.calls, 1);
  EXPECT_FALSE(status().connected);
}

}  // namespace
}  // namespace enlist::follow
