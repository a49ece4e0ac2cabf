#include "server/rpc/log_limit.h"

#include <gtest/gtest.h>

namespace enlist::rpc {
namespace {

TEST(LogLimit, AllowsABurstAndThenALineEveryThreeSeconds) {
  LogLimit limit;
  const auto allowed_at = [&](int second) {
    int lines = 0;
    for (int i = 0; i < 100; ++i)
      lines += limit.Allows(LogLimit::Time(std::chrono::seconds(second))) ? 1 : 0;
    return lines;
  };
  const int64_t dropped = dropped_log_lines;
  EXPECT_EQ(allowed_at(0), 20);
  EXPECT_EQ(dropped_log_lines - dropped, 80);
  EXPECT_EQ(allowed_at(2), 0);
  EXPECT_EQ(allowed_at(3), 1);
  EXPECT_EQ(allowed_at(3600), 20);
}

}  // namespace
}  // namespace enlist::rpc
