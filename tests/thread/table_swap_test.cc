// This folder's tests also run under ThreadSanitizer.

#include <gtest/gtest.h>

#include <thread>

#include "common/table/live_table.h"

namespace enlist {
namespace {

TEST(TableSwap, ReadersSeeWholeRevisionsInOrder) {
  constexpr int64_t kLast = 2000;
  const Network germany = *Network::Parse("262");
  const Network japan = *Network::Parse("440");
  LiveTable live;
  const auto check = [&](const Table* table, int64_t& seen) {
    if (table == nullptr) return;
    EXPECT_GE(table->revision(), seen);
    seen = table->revision();
    EXPECT_EQ(std::string(table->Lookup(germany).basic), std::to_string(seen));
    EXPECT_EQ(std::string(table->Lookup(japan).basic), std::to_string(seen));
  };
  const std::jthread reading([&] {
    LiveTable::Reader reader(live);
    for (int64_t seen = 0; seen < kLast;) check(reader.Get(), seen);
  });
  const std::jthread watching([&] {
    LiveTable::Pointer table;
    for (int64_t seen = 0; seen < kLast;) {
      table = live.Await(table, std::chrono::seconds(1)).table;
      check(table.get(), seen);
    }
  });

  auto table = std::make_shared<const Table>();
  for (int64_t revision = 1; revision <= kLast; ++revision) {
    const nas::Ies marked{std::to_string(revision)};
    table =
        std::make_shared<Table>(table->With("", revision, {{germany, marked}, {japan, marked}}));
    live.Set(table);
  }
}

}  // namespace
}  // namespace enlist
