#include "tests/unit/helpers.h"

namespace enlist {
namespace {

TEST(Network, TwoAndThreeDigitMncsDiffer) {
  EXPECT_NE(Net("262-01"), Net("262-001"));
  EXPECT_TRUE(Net("262-00").is_plmn());
  for (const char* name :
       {"000", "262-00", "262-99", "262-000", "999-999-fffffffffff", "999-42-00000000000"}) {
    EXPECT_EQ(Net(name).ToString(), name);
  }
}

TEST(Network, FiveCountriesHaveSeveralMccs) {
  const std::map<int, int> kLastMcc = {{234, 235}, {310, 316}, {404, 406}, {440, 441}, {460, 461}};
  for (int mcc = 100; mcc <= 999; ++mcc) {
    int lowest = mcc;
    for (const auto& [first, last] : kLastMcc)
      lowest = first <= mcc && mcc <= last ? first : lowest;
    EXPECT_EQ(Net(absl::StrCat(mcc)).ToString(), absl::StrCat(lowest));
  }
  EXPECT_THAT(Net("405-01").CountryMccs(), ::testing::ElementsAre("404", "405", "406"));
  EXPECT_NE(Net("311-480"), Net("310-480"));
}

TEST(Network, ReadsTheThreeOctetsOfNas) {
  EXPECT_EQ(Network::FromNas(Octets("13 00 14")).value(), Net("310-410"));
  EXPECT_EQ(Network::FromNas(Octets("62 f2 10")).value(), Net("262-01"));
  EXPECT_EQ(Network::FromNas(Octets("62 12 00")).value(), Net("262-001"));
  for (const char* hex : {"62f2", "6af210", "62e210", "62f2f0"}) {
    EXPECT_FALSE(Network::FromNas(Octets(hex)).ok()) << hex;
  }
}

TEST(Network, TakesTypedForms) {
  EXPECT_EQ(Network::Parse(" ９９９", "42\u00a0", "00007ED9D5A").value(),
            Net("999-42-00007ed9d5a"));
  EXPECT_EQ(Network::Parse("262", "01 ").value(), Net("262\u201301"));
}

TEST(Network, RefusesWhatIsUnclear) {
  EXPECT_THAT(Network::Parse("262", "1"), IsRefusedWith(R"(write "01" or "001")"));
  EXPECT_THAT(Network::Parse("26", "0001"), IsRefusedWith("\nmnc: \"0001\""));
  EXPECT_THAT(Network::Parse("+26", ""), IsRefusedWith("mcc: \"+26\""));
  EXPECT_THAT(Network::Parse("262", "-1"), IsRefusedWith("mnc"));
  EXPECT_THAT(Network::Parse("262", " "), IsRefusedWith("mnc"));
  EXPECT_THAT(Network::Parse("262-"), IsRefusedWith("mnc"));
  EXPECT_THAT(Network::Parse("999", "42", "7ed9d5a"), IsRefusedWith("11 hex digits"));
  EXPECT_THAT(Network::Parse("999", "", "00007ed9d5a"), IsRefusedWith("mnc: is missing"));
}

}  // namespace
}  // namespace enlist
