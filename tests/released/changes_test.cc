// Plans and placeholders beside a replica of an earlier release.

#include "tests/support/operator.h"

namespace enlist::testing {
namespace {

using UpgradeUnderWay = ::testing::TestWithParam<std::string>;

INSTANTIATE_TEST_SUITE_P(, UpgradeUnderWay, ::testing::ValuesIn(kReleases));

TEST_P(UpgradeUnderWay, AnOldReplicaGoesOnWritingAndCarriesOutNoChange) {
  SKIP_WITHOUT_RELEASES();
  const Postgres postgres;
  const std::string url = postgres.Url("postgres"), lesser = url + "?user=serve";
  const std::string program = InRelease(GetParam(), "bin/enlist");
  ASSERT_EQ(Execute({program, "migrate", "--database_url=" + url}).code, 0);
  ASSERT_EQ(
      Execute({Postgres::Program("psql"), "-X", "-vON_ERROR_STOP=1", "-vrole=serve", "-c",
               "CREATE ROLE serve LOGIN", "-f", InRelease(GetParam(), "source/db/grants.sql"), url})
          .code,
      0);
  const Server old(lesser, {}, Server::Until::kReady, {program});
  ASSERT_EQ(Execute({ENLIST_BINARY, "migrate", "--database_url=" + url}).code, 0);
  const Server current(lesser);

  const Operator at_old(old), at_current(current);
  for (const Operator* each : {&at_old, &at_current}) each->Save("a.csv", "232,1627,basic,police");
  EXPECT_THAT(at_old.Apply(), Exits(1, "too old"));
  EXPECT_THAT(at_old.Run({"history", "--number=112"}), Exits(1, "too old"));
  ASSERT_THAT(at_current.Apply(), Exits(0, "revision 1"));
  ASSERT_THAT(at_current.Run({"rollback", "0", "--yes"}), Exits(0, "revision 2"));
  EXPECT_TRUE(Eventually([&] { return old.Get("232").revision() == 2; }));
  EXPECT_EQ(old.Get("232").Ies(), "");

  // The placeholder gives way to what the old one writes: it becomes 911.
  ASSERT_THAT(old.Admin("AddNumber",
                        R"({"network": {"mcc": "232"}, "extended_number": {"digits": "112"}})"),
              Succeeds());
  EXPECT_TRUE(
      Eventually([&] { return current.Get("232").Ies() == "3404030019f1 7a0005000211f200"; }));
  EXPECT_THAT(at_old.Run({"history"}), Exits(0, "3 revisions"));
}

}  // namespace
}  // namespace enlist::testing
