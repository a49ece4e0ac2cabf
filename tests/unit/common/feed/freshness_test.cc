#include "common/feed/freshness.h"

#include <gtest/gtest.h>

namespace enlist::feed {
namespace {

constexpr int64_t kNoon = 1'000'000'000;
constexpr int64_t kSecond = 1'000'000;

bool Takes(const Held& held, const Label& offer) { return Judge(held, offer, "").ok(); }

TEST(Choice, TheLaterTableWinsWhateverItsRevision) {
  EXPECT_TRUE(Takes({{"a", 9, kNoon}}, {"a", 1, kNoon + 2 * kSecond + 1}));
  EXPECT_FALSE(Takes({{"a", 1, kNoon}, true}, {"a", 9, kNoon - 2 * kSecond - 1}));
}

TEST(Choice, WithinTwoSecondsOrWithoutATimeTheHigherRevisionWins) {
  for (const std::optional<int64_t> time : std::initializer_list<std::optional<int64_t>>{
           kNoon + 2 * kSecond, kNoon - 2 * kSecond, 0, std::nullopt}) {
    EXPECT_TRUE(Takes({{"a", 5, kNoon}}, {"a", 6, time}));
    EXPECT_FALSE(Takes({{"a", 5, kNoon}}, {"a", 4, time}));
    EXPECT_FALSE(Takes({{"a", 5, time}}, {"a", 4, kNoon}));
  }
}

TEST(Choice, ATieChangesOnlyAFollowerWithNoStream) {
  EXPECT_TRUE(Takes({{"a", 5, kNoon}}, {"a", 5, kNoon}));
  EXPECT_FALSE(
      Takes({.label = {"a", 5, kNoon}, .stale = true, .has_stream = true}, {"a", 5, kNoon}));
}

TEST(Choice, AClockThatWasAheadPinsATableOnlyUntilItIsStale) {
  const Label in_sync{"a", 1, kNoon - 3600, true};
  EXPECT_FALSE(Takes({{"a", 5, kNoon + 3600 * kSecond}}, in_sync));
  EXPECT_TRUE(Takes({{"a", 5, kNoon + 3600 * kSecond}, true}, in_sync));
}

TEST(Choice, AnotherDatabaseNeedsAStaleTableAPinAndNoOwnId) {
  const Label pinned{"b", 1, kNoon, true, true};
  EXPECT_TRUE(Takes({{"a", 5, kNoon}, true}, pinned));
  EXPECT_FALSE(Takes({{"a", 5, kNoon}}, pinned));
  EXPECT_FALSE(Takes({{"a", 5, kNoon}, true}, {"b", 9, 2 * kNoon, true}));
  EXPECT_FALSE(Judge(Held{{"a", 5, kNoon}, true}, pinned, "a").ok());
  EXPECT_FALSE(Judge(std::nullopt, pinned, "a").ok());
}

TEST(Choice, BetweenReplicasOfTheFirstReleaseTheNewerStreamWins) {
  EXPECT_TRUE(Takes({{"a", 5, std::nullopt}}, {"a", 1, std::nullopt}));
  EXPECT_TRUE(Takes({{"a", 5, std::nullopt}}, {"b", 1, std::nullopt}));
  EXPECT_FALSE(Takes({.label = {"a", 5, std::nullopt}, .from_file = true}, {"b", 1, std::nullopt}));
}

}  // namespace
}  // namespace enlist::feed
