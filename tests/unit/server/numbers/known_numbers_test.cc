#include "server/numbers/known_numbers.h"

#include "server/numbers/countries.h"
#include "tests/unit/helpers.h"

namespace enlist {
namespace {

using ::testing::HasSubstr;

TEST(NumberTable, IsWellFormed) {
  EXPECT_THAT(ParseNumberTable(NumberTableText()), IsOk());
  EXPECT_THAT(ParseNumberTable(LibraryNumbersText()), IsOk());
}

TEST(NumberTable, MistakeIsNamedWithItsLine) {
  EXPECT_THAT(ParseNumberTable("# Austria\nAT 133:polcie"),
              IsRefusedWith("line 2: \"polcie\" is no"));
  EXPECT_THAT(ParseNumberTable("AT 133:police\nAT 133"), IsRefusedWith("133 is there twice"));
  EXPECT_THAT(ParseNumberTable("AT 133:all+fire"), IsRefusedWith("is no service"));
  EXPECT_THAT(ParseNumberTable("AT 133:"), IsRefusedWith("is no service"));
  EXPECT_THAT(ParseNumberTable("AT police"), IsRefusedWith("line 1"));
  EXPECT_THAT(ParseNumberTable("UK 999"), IsRefusedWith("is no region"));
  EXPECT_THAT(ParseNumberTable("AT 133:retired+fire"), IsRefusedWith("is no service"));
  EXPECT_THAT(ParseNumberTable("AT 112:retired"), IsRefusedWith("on every handset"));
}

TEST(KnownNumbers, AreTheLibrarysTheTablesAndTheUniversalOnes) {
  for (const char* digits : {"110", "119", "118", "112", "911"})
    EXPECT_TRUE(IsKnownNumber(Net("440-10"), digits)) << digits;
  EXPECT_TRUE(IsKnownNumber(Net("441"), "184110"));
  EXPECT_TRUE(IsKnownNumber(Net("505"), "000"));
  EXPECT_TRUE(IsKnownNumber(Net("655"), "10111"));
  EXPECT_TRUE(IsKnownNumber(Net("235-01"), "999"));
  EXPECT_FALSE(IsKnownNumber(Net("655"), "101"));
}

TEST(KnownNumbers, OneThatIsOutOfUseIsNotKnownAndSaysWhy) {
  // libphonenumber calls the first three emergency numbers.
  const std::tuple<const char*, const char*, const char*> kCases[] = {
      {"246", "033", "033 is retired in Lithuania"},
      {"250-01", "02", "02 is for fixed lines only in Russia"},
      {"238", "114", "114 is no emergency number in Denmark"},
      {"248", "110", "110 is retired in Estonia"},
      {"655", "1020", "1020 is no emergency number in South Africa"},
      {"655", "17737", "17737 is no emergency number in South Africa"}};
  for (const auto& [network, digits, problem] : kCases) {
    EXPECT_FALSE(IsKnownNumber(Net(network), digits)) << problem;
    EXPECT_TRUE(IsOutOfUse(Net(network), digits)) << problem;
    EXPECT_THAT(DescribeUnknownNumber(Net(network), digits, {}, {}).problem, HasSubstr(problem));
  }
  EXPECT_FALSE(IsOutOfUse(Net("250"), "102"));
  EXPECT_FALSE(IsOutOfUse(Net("250"), "5678"));
}

TEST(KnownNumbers, LithuaniaHasNoNumberOfItsOwn) {
  for (const char* digits : {"01", "02", "03", "011", "022", "033", "101", "102", "103"})
    EXPECT_TRUE(IsOutOfUse(Net("246"), digits)) << digits;
  const Network lithuania = Net("246");
  for (const KnownNumber& number : KnownNumbers(lithuania))
    EXPECT_TRUE(IsUniversal(number.digits)) << number.digits;
}

TEST(KnownNumbers, UniversalOneHasItsOwnServiceOnlyWhereTheTableGivesOne) {
  for (const char* country : {"242", "450", "262", "724", "452"})
    EXPECT_TRUE(HasOwnService(Net(country), "112")) << country;
  EXPECT_TRUE(HasOwnService(Net("738"), "911"));
  EXPECT_FALSE(HasOwnService(Net("208"), "112"));  // For all services.
  EXPECT_FALSE(HasOwnService(Net("432"), "112"));  // The sources disagree.
  EXPECT_FALSE(HasOwnService(Net("242"), "911"));  // Not in the table.
  EXPECT_FALSE(HasOwnService(Net("999"), "112"));
}

std::string AdviceFor(const char* network, const char* digits, const Service& service) {
  return DescribeUnknownNumber(Net(network), digits, service, {}).advice;
}

constexpr char kNoHint[] = "remove it unless the regulator lists it";

TEST(Hint, NamesTheServicesOwnNumberOrOneForAllServices) {
  EXPECT_EQ(AdviceFor("250", "02", {"police"}), "did you mean 102?");
  EXPECT_EQ(AdviceFor("234", "998", {"fire"}), "did you mean 999?");
  EXPECT_EQ(AdviceFor("214", "012", {}), "did you mean 112?");
  EXPECT_EQ(AdviceFor("219", "1978", {"country-specific.hr.1987"}), "did you mean 1987?");
}

TEST(Hint, NamesNoNumberOfAnotherService) {
  // 185 is for rescue at sea, and 125 for the welfare of children.
  EXPECT_EQ(AdviceFor("724", "135", {"country-specific.br.135"}), kNoHint);
  EXPECT_EQ(AdviceFor("724", "135", {"country-specific.br.children"}), kNoHint);
  EXPECT_EQ(AdviceFor("724", "135", {"welfare"}), kNoHint);
  EXPECT_EQ(AdviceFor("724", "135", {"other"}), kNoHint);
  EXPECT_EQ(AdviceFor("724", "135", {"country-specific.br.100"}), kNoHint);
  EXPECT_EQ(AdviceFor("234", "998", {"marine"}), kNoHint);
  // Norway's 112 is the police.
  EXPECT_EQ(AdviceFor("242", "122", {"ambulance", "fire", "police"}), kNoHint);
  // The service of Vietnam's 112 is not the police, and that of Iran's is not known.
  EXPECT_EQ(AdviceFor("452", "122", {"police"}), kNoHint);
  EXPECT_EQ(AdviceFor("432", "122", {"police"}), kNoHint);
}

TEST(Hint, NamesNoNumberThatIsOutOfUse) {
  EXPECT_EQ(AdviceFor("246", "034", {}), kNoHint);
  EXPECT_EQ(AdviceFor("250", "2", {"police"}), kNoHint);
}

// With one digit changed, dropped, doubled, or swapped with the next.
std::set<std::string> TyposOf(const std::string& number) {
  std::set<std::string> typos;
  for (size_t i = 0; i < number.size(); ++i) {
    const auto with = [&](size_t length, const std::string& text) {
      typos.insert(std::string(number).replace(i, length, text));
    };
    for (char digit = '0'; digit <= '9'; ++digit) with(1, {digit});
    with(1, "");
    with(0, {number[i]});
    if (i + 1 < number.size()) with(2, {number[i + 1], number[i]});
  }
  typos.erase(number);
  return typos;
}

TEST(KnownNumbers, AreSparseEnoughToCatchNineTyposInTen) {
  int typos = 0;
  int missed = 0;
  for (const Mcc& mcc : CountryMccs()) {
    const Network country = Net(absl::StrCat(mcc.code));
    for (const KnownNumber& number : KnownNumbers(country)) {
      for (const std::string& typo : TyposOf(number.digits)) {
        ++typos;
        missed += IsKnownNumber(country, typo) ? 1 : 0;
      }
    }
  }
  EXPECT_LT(10 * missed, typos);
}

}  // namespace
}  // namespace enlist
