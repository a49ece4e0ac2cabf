#include "client/reporter.h"

#include <gmock/gmock.h>

#include "tests/unit/fake_clock.h"

namespace enlist::client {
namespace {

using std::chrono::milliseconds;
using ::testing::ElementsAre;
using ::testing::IsEmpty;
using ::testing::SizeIs;

class Reporting : public ::testing::Test {
 protected:
  class Replica final : public follow::Stream {
   public:
    Replica(Reporting& test, std::string name) : test_(test), name_(std::move(name)) {}
    absl::StatusOr<feed::Chunk> Read() override { return absl::UnimplementedError(""); }
    void Cancel() override {}
    absl::Status SendReport(const v1::ReportRequest& report, milliseconds /*limit*/,
                            const std::stop_token& /*stop*/) override {
      const std::lock_guard lock(test_.mutex_);
      test_.calls_.push_back(name_ + (report.closed() ? " closed" : ""));
      return test_.failing_.contains(name_) ? absl::UnavailableError("") : absl::OkStatus();
    }

   private:
    Reporting& test_;
    const std::string name_;
  };

  // Returns who was called meanwhile.
  std::vector<std::string> Pass(milliseconds time) {
    constexpr milliseconds kStep{50};
    for (; time.count() >= 0; time -= kStep) {
      while (!clock_.IsAwaited()) std::this_thread::yield();
      if (time.count() > 0) clock_.Advance(kStep);
    }
    const std::lock_guard lock(mutex_);
    return std::exchange(calls_, {});
  }
  void Fail(std::set<std::string> replicas) {
    const std::lock_guard lock(mutex_);
    failing_ = std::move(replicas);
  }

  std::mutex mutex_;
  std::vector<std::string> calls_;
  std::set<std::string> failing_;
  std::atomic<int> lines_ = 0;
  FakeClock clock_;
  Tally tally_;
  LiveTable live_;
  const std::shared_ptr<follow::Stream> followed_ = std::make_shared<Replica>(*this, "followed");
  Reporter reporter_{
      {"unix:a,unix:b"},
      tally_,
      {clock_,
       [this](const follow::Endpoint& to) { return std::make_unique<Replica>(*this, to.name); },
       [this](follow::Level /*level*/, const std::string& /*line*/) { ++lines_; },
       [this] {
         return Reporter::ClientState{live_.Get(), {.connected = true, .stream = followed_}};
       }}};
  std::jthread running_{std::bind_front(&Reporter::Run, &reporter_)};
};

TEST_F(Reporting, ComesEveryNineToTenSecondsAtANewTableAndAtTheEnd) {
  EXPECT_THAT(Pass(milliseconds(1000)), ElementsAre("followed"));
  EXPECT_THAT(Pass(milliseconds(8900)), IsEmpty());
  EXPECT_THAT(Pass(milliseconds(1200)), ElementsAre("followed"));
  live_.Set(std::make_shared<Table>(Table().With("", 1, {})));
  EXPECT_THAT(Pass(milliseconds(1000)), ElementsAre("followed"));
  running_ = {};
  EXPECT_THAT(calls_, ::testing::Contains("followed closed"));
}

TEST_F(Reporting, GoesToAnotherReplicaAndFailingThatIsTriedAgainLaterAndLater) {
  Fail({"followed", "unix:a", "unix:b"});
  EXPECT_THAT(Pass(milliseconds(1000)), ElementsAre("followed", "unix:a", "unix:b"));
  EXPECT_THAT(Pass(milliseconds(7500)), SizeIs(9));  // After 1 s, 2 s and 4 s.
  Fail({"followed", "unix:a"});
  EXPECT_THAT(Pass(milliseconds(8500)), ElementsAre("followed", "unix:a", "unix:b"));
  EXPECT_THAT(Pass(milliseconds(10'000)), ElementsAre("followed", "unix:b"));
}

TEST_F(Reporting, IsLoggedAsLostOnlyAtTheSecondFailureOnAStream) {
  const std::pair<bool, int> fails_and_lines[] = {{true, 0}, {false, 0}, {true, 0},
                                                  {true, 1}, {true, 1},  {false, 2}};
  for (const auto& [fails, lines] : fails_and_lines) {
    Fail(fails ? std::set<std::string>{"followed", "unix:a", "unix:b"} : std::set<std::string>());
    while (Pass(milliseconds(50)).empty()) continue;
    EXPECT_EQ(lines_, lines);
  }
}

}  // namespace
}  // namespace enlist::client
