#include "tests/unit/helpers.h"

namespace enlist {
namespace {

using nas::BasicEntry;
using nas::ExtendedEntry;
using ::testing::ElementsAre;
using ::testing::IsEmpty;

constexpr char kSnpn[] = "999-42-00007ed9d5a";

absl::StatusOr<Policy> Make(const char* network, Rules rules) {
  return Policy::Make(Net(network), std::move(rules));
}

TEST(TypedDigits, MeanTheCleanForm) {
  for (const char* typed : {"0110", " 0110\r\n", "0 110", "01-10", "０１１０", "0\u00a0110\u202f",
                            "01\u201310", "01\u201110", "01\u221210", "\ufeff01\u200b10"}) {
    EXPECT_EQ(ParseDigits(typed).value(), "0110") << typed;
  }
  EXPECT_EQ(ParseDigits("＊12＃").value(), "*12#");
  EXPECT_THAT(ParseDigits(std::string(20, '1')), IsOk());
}

TEST(TypedDigits, AreRefusedWhenUnclear) {
  EXPECT_THAT(ParseDigits("+49110"), IsRefusedWith("\"+49110\" has a +"));
  for (const char* typed : {"", " ", "-110", "11o", "1.10", "110,112", "110\n112", "١١٠", "11a",
                            "\u202e011", "111111111111111111111"}) {
    EXPECT_FALSE(ParseDigits(typed).ok()) << typed;
  }
}

TEST(TypedSubServices, MeanTheCleanForm) {
  for (const char* typed : {"gas", " GAS ", "sos.gas", "URN:service:SOS.gas"}) {
    EXPECT_EQ(ParseSubServices(typed).value(), "gas") << typed;
  }
  for (const char* typed : {"", "sos", "urn:service:sos"}) {
    EXPECT_EQ(ParseSubServices(typed).value(), "") << typed;
  }
  EXPECT_EQ(ParseSubServices("animal\u2013control").value(), "animal-control");
  EXPECT_EQ(ParseSubServices("sosa").value(), "sosa");
}

TEST(TypedSubServices, AreRefusedWhenUnclear) {
  for (const char* typed : {"sos.", "sos.sos.gas", "gas leak", "urn:service:counseling", "gäs"}) {
    EXPECT_FALSE(ParseSubServices(typed).ok()) << typed;
  }
  EXPECT_THAT(ParseSubServices(std::string(291, 'a')), IsOk());
  EXPECT_THAT(ParseSubServices(std::string(292, 'a')), IsRefusedWith("292 characters"));
}

TEST(Policy, HasANumberOnceHoweverItIsTyped) {
  EXPECT_THAT(Make("262", {.numbers = {{"110"}}, .extended_numbers = {{"1 10"}}}),
              IsRefusedWith("extended_numbers[0].digits: \"110\" is also in numbers[0].digits"));
  EXPECT_FALSE(Make("262", {.numbers = {{"110"}, {"110", kPolice}}}).ok());
  EXPECT_FALSE(Make("262-01", {.numbers = {{"110"}}, .excluded_numbers = {"110"}}).ok());
  EXPECT_THAT(Make("262", {.numbers = {{"110"}, {"0110"}}}), IsOk());
}

TEST(Policy, IsNeverCutToFit) {
  EXPECT_THAT(Make("262", {.numbers = Many<BasicEntry>(11)}), IsRefusedWith("11 entries"));
  EXPECT_THAT(Make("262", {.numbers = Many<BasicEntry>(10, 5)}), IsRefusedWith("50 octets"));
  EXPECT_THAT(Make("262", {.extended_numbers = Many<ExtendedEntry>(21)}),
              IsRefusedWith("21 entries"));
  EXPECT_THAT(Make(kSnpn, {.numbers = Many<BasicEntry>(20, 5)}), IsOk());
  EXPECT_THAT(Make(kSnpn, {Many<BasicEntry>(20), {{"9"}}}), IsRefusedWith("21 entries"));
}

TEST(Policy, RefusesFieldsThatItsKindCannotHave) {
  EXPECT_THAT(Make("262", {.excluded_numbers = {"110"}}), IsRefusedWith("inherits nothing"));
  EXPECT_THAT(Make(kSnpn, {.extended_validity = Validity::kCountry}),
              IsRefusedWith("write PLMN_ONLY"));
}

TEST(Inheritance, PlmnSendsItsCountrysEntriesLessExcludedAndOwnThenItsOwn) {
  MemoryStore store;
  ASSERT_THAT(
      store.Write({Put("262", {{{"1"}, {"2"}, {"3"}, {"4"}}, {{"5"}, {"6"}, {"7"}}}),
                   Put("262-01", {{{"6"}, {"1", kFire}}, {{"8"}, {"2", "gas"}}, {"3", "7"}})}),
      IsOk());
  EXPECT_THAT(store.Lists("262-01").basic,
              ElementsAre(BasicEntry{"4"}, BasicEntry{"6"}, BasicEntry{"1", kFire}));
  EXPECT_THAT(store.Lists("262-01").extended,
              ElementsAre(ExtendedEntry{"5"}, ExtendedEntry{"8"}, ExtendedEntry{"2", "gas"}));
  EXPECT_EQ(store.Lists("262-001"), store.Lists("262"));
}

TEST(Inheritance, ValidityIsTheCountrysOnlyWhileTheListIs) {
  const auto plmn_only = [](Validity country, const Rules& own) {
    const Policy above =
        *Make("262", {.extended_numbers = {{"1"}, {"2"}}, .extended_validity = country});
    const Policy here = *Make("262-01", own);
    return Resolve(here.network(), &above, &here).plmn_only;
  };
  EXPECT_FALSE(plmn_only(Validity::kUnset, {.numbers = {{"9"}}}));
  EXPECT_FALSE(plmn_only(Validity::kUnset, {.extended_numbers = {{"2"}}}));
  EXPECT_TRUE(plmn_only(Validity::kPlmnOnly, {}));
  EXPECT_TRUE(plmn_only(Validity::kCountry, {.extended_numbers = {{"9"}}}));
  EXPECT_TRUE(plmn_only(Validity::kUnset, {.excluded_numbers = {"1"}}));
  EXPECT_FALSE(plmn_only(Validity::kPlmnOnly, {{}, {{"9"}}, {}, Validity::kCountry}));
}

TEST(Inheritance, Non3gppSettingIsInheritedUnlessSet) {
  MemoryStore store;
  ASSERT_THAT(store.Write({Put("262", {.non_3gpp_permitted = true}), Put("262-01", {}),
                           Put("262-02", {.non_3gpp_permitted = false}), Put("208-01", {})}),
              IsOk());
  EXPECT_EQ(store.Lists("262-01").non_3gpp_permitted, true);
  EXPECT_EQ(store.Lists("262-02").non_3gpp_permitted, false);
  EXPECT_EQ(store.Lists("208-01").non_3gpp_permitted, std::nullopt);
}

TEST(Inheritance, SnpnSendsBasicEntriesAsExtendedOnesAheadOfTheOthers) {
  MemoryStore store;
  ASSERT_THAT(store.Write({Put("999", {{{"1", kFire}, {"2", kFire | kPolice}}, {{"3", "gas"}}}),
                           Put(kSnpn, {{{"4"}}, {{"5"}}})}),
              IsOk());
  EXPECT_EQ(store.Lists(kSnpn),
            nas::Lists({{}, {{"1", "fire"}, {"2"}, {"4"}, {"3", "gas"}, {"5"}}, true}));
  EXPECT_THAT(store.Lists("999-42-00000000001").extended, IsEmpty());
}

TEST(Limits, CountrysChangeThatOverflowsANetworkNamesIt) {
  MemoryStore store;
  ASSERT_THAT(store.Write({Put("310-410", {Many<BasicEntry>(10)}),
                           Put("311-480-00000000001", {{}, Many<ExtendedEntry>(20)})}),
              IsOk());
  const auto plan = store.Try({Put("310", {{{"911"}}})});
  EXPECT_EQ(plan.status().code(), absl::StatusCode::kFailedPrecondition);
  EXPECT_THAT(plan,
              IsRefusedWith("310-410: with what it inherits from 310, the basic list has 11"));
  EXPECT_THAT(plan, IsRefusedWith("311-480-00000000001: "));
}

}  // namespace
}  // namespace enlist
