#include "common/table/table.h"

#include "tests/unit/helpers.h"

namespace enlist {
namespace {

const nas::Ies kCountry{"basic", "extended", "policies"};
const nas::Ies kOwn{"own"};

TEST(Table, PlmnFallsBackToItsCountryAndAnSnpnDoesNot) {
  const Table table = Table().With("id", 1, {{Net("310"), kCountry}, {Net("311-01"), kOwn}});
  EXPECT_EQ(table.Lookup(Net("311-01")).ToIes(), kOwn);
  EXPECT_EQ(table.Lookup(Net("311-01")).source, Source::kPlmn);
  EXPECT_EQ(table.Lookup(Net("311-001")).ToIes(), kCountry);
  EXPECT_EQ(table.Lookup(Net("310-01")).source, Source::kCountry);
  EXPECT_EQ(table.Lookup(Net("311-01-00000000001")).source, Source::kNone);
  EXPECT_EQ(table.Lookup(Net("317-01")).source, Source::kNone);
}

TEST(Table, NextTableLeavesTheOldOneAsItWas) {
  const Table old =
      Table().With("id", 1, {{Net("208"), kOwn}, {Net("262"), kOwn}, {Net("262-01"), kOwn}});
  const std::vector<Table::Change> changes = {{Net("262"), kCountry},
                                              {Net("262-01"), std::nullopt}};
  const Table next = old.With("id", 2, changes);
  EXPECT_EQ(old.Lookup(Net("262-01")).ToIes(), kOwn);
  EXPECT_EQ(next.Lookup(Net("262-01")).ToIes(), kCountry);
  EXPECT_EQ(next.ChangesSince(old), changes);
}

}  // namespace
}  // namespace enlist
