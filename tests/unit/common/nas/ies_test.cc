// Expected octets are worked out from the standards. tests/interop checks ours against tshark.

#include "common/nas/ies.h"

#include "common/nas/packing.h"
#include "tests/unit/helpers.h"

namespace enlist::nas {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

void ExpectBothWays(const Lists& lists, absl::string_view hex) {
  const Ies ies = Encode(lists).value();
  EXPECT_EQ(Hex(ies.basic + ies.extended + ies.non_3gpp), Hex(Octets(hex)));
  const Decoded decoded = Decode(Octets(hex)).value();
  EXPECT_EQ(decoded.lists, lists);
  EXPECT_THAT(decoded.broken_rules, IsEmpty());
}

void ExpectPacked(const std::string& text, const std::string& hex) {
  EXPECT_EQ(Hex(PackGsm7(text).value()), hex);
  EXPECT_EQ(UnpackGsm7(Octets(hex)), text);
}

std::vector<std::string> Broken(absl::string_view hex) {
  return Decode(Octets(hex)).value().broken_rules;
}

std::string Repeat(int count, const std::function<std::string(int)>& part) {
  std::string text;
  for (int i = 0; i < count; ++i) text += part(i);
  return text;
}

TEST(Gsm7, PacksTheKnownVectors) {
  ExpectPacked("", "");
  ExpectPacked("gas", "e7f01c");
  ExpectPacked("police", "f0373b3d2e03");
  ExpectPacked("mountain", "ed77dd4d0fa7dd");
  ExpectPacked("police.municipal", "f0373b3d2ebbda75777a9c8687d9");
}

TEST(Gsm7, SevenSpareBitsHoldACarriageReturn) {
  ExpectPacked("traffic", "7479d86c4e8f1b");
  // Eight characters fill seven octets, so fifteen are one vector after the other.
  ExpectPacked("mountaintraffic", "ed77dd4d0fa7dd7479d86c4e8f1b");
}

TEST(Gsm7, ZeroFillFromAnOlderSenderIsDropped) {
  EXPECT_EQ(UnpackGsm7(Octets("7479d86c4e8f01")), "traffic");
}

TEST(Gsm7, OneFieldHolds291Characters) {
  const Lists longest{.extended = {{"1", std::string(291, 'a')}}};
  const Ies ies = Encode(longest).value();
  EXPECT_EQ(Hex(ies.extended.substr(0, 7)), "7a01030001f1ff");
  EXPECT_EQ(Decode(ies).value().lists, longest);
  EXPECT_THAT(Encode({.extended = {{"1", std::string(292, 'a')}}}), IsRefusedWith("255"));
}

TEST(BasicList, MatchesOsmocomsMmeTest) {
  ExpectBothWays({.basic = {{"110", kPolice}, {"112", kAmbulance | kFire}}},
                 "34 08 "        // IEI and length.
                 "03 01 11f0 "   // Police, 110.
                 "03 06 11f2");  // Ambulance and fire, 112.
}

TEST(BasicList, OddDigitCountEndsInFAndEvenDoesNot) {
  ExpectBothWays({.basic = {{"8"}}}, "34 03 02 00 f8");
  ExpectBothWays({.basic = {{"08"}}}, "34 03 02 00 80");
  ExpectBothWays({.basic = {{"1234"}}}, "34 04 03 00 2143");
}

TEST(BasicList, StarIsAAndHashIsB) {
  ExpectBothWays({.basic = {{"*12#"}}}, "34 04 03 00 1ab2");
  ExpectBothWays({.basic = {{"abc"}}}, "34 04 03 00 dcfe");
}

TEST(BasicList, EachCategoryHasItsBitAndUrn) {
  const std::pair<const char*, const char*> kBits[] = {
      {"00", "sos"},      {"01", "sos.police"}, {"02", "sos.ambulance"},
      {"04", "sos.fire"}, {"08", "sos.marine"}, {"10", "sos.mountain"}};
  for (const auto& [bits, urn] : kBits) {
    const Lists lists = Decode(Octets(absl::StrCat("340302", bits, "f1"))).value().lists;
    EXPECT_THAT(Urns(lists.basic.at(0)), ElementsAre(absl::StrCat("urn:service:", urn)));
    ExpectBothWays(lists, absl::StrCat("340302", bits, "f1"));
  }
}

TEST(BasicList, Holds48OctetsAndNot49) {
  Lists lists{.basic = Many<BasicEntry>(4, 20)};  // Twelve octets each.
  const std::string entries =
      Repeat(4, [](int i) { return absl::StrCat("0b00 010000000000000000", i, "0 "); });
  ExpectBothWays(lists, "34 30 " + entries);

  lists.basic.back().digits = "100000000000000000030";
  EXPECT_THAT(Encode(lists), IsRefusedWith("49 octets"));
  EXPECT_THAT(Broken("34 31 " + entries.substr(0, 3 * 26) + "0c00 01000000000000000030 f0"),
              ElementsAre(HasSubstr("49 octets")));
}

TEST(BasicList, HoldsTenEntriesAndNotEleven) {
  const std::string ten = Repeat(10, [](int i) { return absl::StrCat("0300 01", i, "0 "); });
  ExpectBothWays({.basic = Many<BasicEntry>(10, 4)}, "34 28 " + ten);
  EXPECT_THAT(Encode({.basic = Many<BasicEntry>(11, 4)}), IsRefusedWith("11 entries"));
  EXPECT_THAT(Encode({.basic = Many<BasicEntry>(10, 5)}), IsRefusedWith("50 octets"));
  EXPECT_THAT(Broken("34 2c " + ten + "0300 9999"), ElementsAre(HasSubstr("11 entries")));
}

TEST(ExtendedList, EenlvIsZeroForTheCountryAndOneForThePlmn) {
  ExpectBothWays({.extended = {{"1"}}}, "7a 0004 00 01f1 00");
  ExpectBothWays({.extended = {{"1"}}, .plmn_only = true}, "7a 0004 01 01f1 00");
}

TEST(ExtendedList, HoldsTwentyEntriesAndNotTwentyOne) {
  const std::string twenty =
      Repeat(20, [](int i) { return absl::StrCat("02 ", i / 10, "1f", i % 10, " 00 "); });
  ExpectBothWays({.extended = Many<ExtendedEntry>(20)}, "7a 0051 00 " + twenty);
  EXPECT_THAT(Encode({.extended = Many<ExtendedEntry>(21)}), IsRefusedWith("21 entries"));
  EXPECT_THAT(Broken("7a 0055 00 " + twenty + "02 99f9 00"), ElementsAre(HasSubstr("21 entries")));
}

TEST(ExtendedList, SubServicesFollowTheGrammarAndNotTheRegistry) {
  for (const char* legal : {"", "police.municipal", "country-specific.kr.117", "x"}) {
    EXPECT_TRUE(IsSubServices(legal)) << legal;
  }
  for (const char* illegal : {"-gas", "gas-", "a..b", ".a", "a.", "a b", "a_b"}) {
    EXPECT_FALSE(Encode({.extended = {{"1", illegal}}}).ok()) << illegal;
  }
}

TEST(Non3gppPolicies, AreOneOctet) {
  ExpectBothWays({.non_3gpp_permitted = true}, "d1");
  ExpectBothWays({.non_3gpp_permitted = false}, "d0");
  EXPECT_EQ(Hex(Non3gppValue("\xd0")), "00");
}

TEST(Ies, MakeAWholeRegistrationAccept) {
  const Lists lists{
      {{"110", kPolice}, {"119", kAmbulance | kFire}}, {{"180", "gas"}, {"1234"}}, true, true};
  const std::string ies =
      "34 08 030111f0 030611f9 "
      "7a 000c 01 "         // IEI, length, PLMN only.
      "02 81f0 03 e7f01c "  // 180, gas.
      "02 2143 00 "         // 1234, plain sos.
      "d1";
  ExpectBothWays(lists, ies);
  EXPECT_EQ(Decode(Octets("7e00420101 " + ies)).value().lists, lists);
}

TEST(Ies, EmptyListIsAnAbsentIe) {
  ExpectBothWays({}, "");
  EXPECT_THAT(Broken("3400 7a000100"),
              ElementsAre(HasSubstr("basic list is empty"), HasSubstr("extended list is empty")));
}

TEST(Ies, NumberInBothListsIsNeverEncoded) {
  EXPECT_THAT(Encode({.basic = {{"1"}}, .extended = {{"1"}}}), IsRefusedWith("1 is in both lists"));
  EXPECT_THAT(Broken("34030200f1 7a00040001f100"), ElementsAre("1 is in both lists"));
}

TEST(Decode, PassesOverTheOtherIe34OfRelease17) {
  for (const std::string list : {"", "3404030111f0"}) {
    const auto decoded = Decode(Octets("7e00420101 5e0106" + list + "510101 340101"));
    ASSERT_THAT(decoded, IsOk());
    EXPECT_EQ(Hex(decoded->ies.basic), list);
    EXPECT_THAT(decoded->broken_rules, testing::IsEmpty());
  }
}

TEST(Decode, SkipsTheOtherIesOfAMessage) {
  const Decoded decoded = Decode(Octets("7e00420101 770002aabb 5e0106 b1 34030200f1 a1")).value();
  EXPECT_EQ(Hex(decoded.ies.basic), "34030200f1");
}

TEST(Decode, ReportsOrderRepeatsAndSpareBits) {
  EXPECT_THAT(Broken("d1 7a00040001f100"), IsEmpty());  // The order of 4G.
  EXPECT_THAT(Broken("7e00420101 d1 7a00040001f100"), ElementsAre(HasSubstr("out of order")));
  EXPECT_THAT(Broken("d1 34030200f1"), ElementsAre(HasSubstr("offset 1: IE 34 is out of order")));
  EXPECT_THAT(Broken("34030200f1 34030200f2"), ElementsAre(HasSubstr("repeated")));
  EXPECT_THAT(Broken("34030220f1"), ElementsAre("offset 3: a spare bit is set"));
}

TEST(Decode, ReportsAListThatComesAfterALaterIeOfTheMessage) {
  EXPECT_THAT(Broken("7e00420101 a1 34030200f1"), ElementsAre(HasSubstr("34 is out of order")));
}

TEST(Decode, ReportsEntriesThatTooLowALengthLeavesOver) {
  EXPECT_THAT(Broken("7e00420101 3404 030111f0 030211f2"),
              ElementsAre(HasSubstr("offset 11: IE 03 is unknown")));
}

TEST(Decode, FieldsHoldTheirOwnIeAndNothingElse) {
  for (const char* basic : {"7e00420101 34030200f1", "34030200f1 a1", "34030200f1 d1", "0200f1"}) {
    EXPECT_FALSE(Decode(Ies{.basic = Octets(basic)}).ok()) << basic;
  }
}

TEST(Decode, MalformedIeGetsTheOffsetAndTheReason) {
  const std::pair<const char*, const char*> kMalformed[] = {
      {"34", "offset 1: the length of the basic list needs 1 octet, with 0 left"},
      {"3404 030111", "offset 2: the basic list needs 4 octets, with 3 left"},
      {"3403 030111", "offset 3: an entry needs 3 octets, with 2 left"},
      {"3401 00", "offset 3: the category field"},
      {"3402 0101", "offset 4: the number has no digits"},
      {"3404 0301f111", "offset 4: the filler F comes before the end"},
      {"7a00", "offset 1: the length of the extended list needs 2 octets"},
      {"7a0003 00 01f1", "offset 6: the length of the sub-services field"},
      {"7a0005 00 01f1 02e7", "offset 7: the sub-services field needs 2 octets"},
      {"030111f0", "offset 0: 03 is not 34, 7a or d-"}};
  for (const auto& [hex, error] : kMalformed) {
    EXPECT_THAT(Decode(Octets(hex)), IsRefusedWith(error));
  }
}

}  // namespace
}  // namespace enlist::nas
