#include "common/nas/anqp.h"

#include "tests/unit/helpers.h"

namespace enlist::nas {
namespace {

using ::testing::ElementsAre;
using ::testing::StartsWith;

TEST(Anqp, PublishedFormGoesBothWays) {
  constexpr char kUrn[] = "urn:3gpp:sos-anqp:mcc262:110:sos.police:112:sos.ambulance:sos.fire";
  const AnqpElement element =
      EncodeAnqp("262", {.basic = {{"110", kPolice}, {"112", kAmbulance | kFire}}});
  EXPECT_THAT(element.urns, ElementsAre(kUrn));
  EXPECT_EQ(element.HostapdLine(), "anqp_elem=259:42" + Hex(kUrn));
  const AnqpUrn urn = DecodeAnqp(kUrn).value();
  EXPECT_EQ(urn.mcc, "262");
  EXPECT_THAT(urn.numbers,
              ElementsAre(AnqpNumber{"110", {"police"}}, AnqpNumber{"112", {"ambulance", "fire"}}));
}

TEST(Anqp, DraftFormHasOneNumberAndNoMcc) {
  const AnqpUrn urn = DecodeAnqp("urn:3gpp:sos-anqp:100:sos.fire:sos.police").value();
  EXPECT_EQ(urn.mcc, "");
  EXPECT_EQ(urn.numbers.at(0).ToBasic(), BasicEntry({"100", kFire | kPolice}));
  EXPECT_THAT(DecodeAnqp(" URN:3GPP:SOS-ANQP:100\n").value().numbers,
              ElementsAre(AnqpNumber{"100", {}}));
}

TEST(Anqp, PublishedFormMayHaveNoNumber) {
  const AnqpUrn urn = DecodeAnqp("urn:3gpp:sos-anqp:mcc310").value();
  EXPECT_EQ(urn.mcc, "310");
  EXPECT_THAT(urn.numbers, ElementsAre());
}

TEST(Anqp, WarnsPastTenNumbersAndPastOneUnit) {
  Lists lists{.basic = Many<BasicEntry>(10), .extended = {{"*1"}}};
  EXPECT_THAT(EncodeAnqp("262", lists).warnings, ElementsAre());
  lists.extended = {{"2"}};
  EXPECT_THAT(EncodeAnqp("262", lists).warnings, ElementsAre(StartsWith("there are 11 numbers")));
  lists = {.extended = {{"1"}, {"2", std::string(219, 'a')}}};
  EXPECT_THAT(EncodeAnqp("262", lists).warnings, ElementsAre(StartsWith("there are 2 units")));
}

TEST(Anqp, EveryNumberGetsALabel) {
  EXPECT_THAT(EncodeAnqp("310", {.basic = {{"911"}}, .extended = {{"1"}, {"2", "gas"}}}).urns,
              ElementsAre("urn:3gpp:sos-anqp:mcc310:911:sos:1:sos:2:sos.gas"));
}

TEST(Anqp, UnitHolds255OctetsAndNot256) {
  // The head takes 24 octets, ":1:sos" 6, and ":2:sos." 7.
  const auto units = [](size_t length) {
    return EncodeAnqp("262", {.extended = {{"1"}, {"2", std::string(length, 'a')}}}).urns;
  };
  EXPECT_THAT(units(218), ElementsAre(::testing::SizeIs(255)));
  EXPECT_THAT(units(219), ElementsAre("urn:3gpp:sos-anqp:mcc262:1:sos",
                                      StartsWith("urn:3gpp:sos-anqp:mcc262:2:")));
}

TEST(Anqp, ReportsNumbersThatItCannotExpress) {
  const AnqpElement element =
      EncodeAnqp("262", {.basic = {{"*1"}}, .extended = {{"2", std::string(225, 'a')}}});
  EXPECT_THAT(element.left_out, ElementsAre(StartsWith("*1: "), StartsWith("2: ")));
  EXPECT_EQ(element.HostapdLine(), "");
}

TEST(Anqp, MalformedUrnGetsTheOffsetAndTheReason) {
  const std::pair<std::string, const char*> kMalformed[] = {
      {"mcc26:1:sos", "offset 18: \"mcc26\" needs three digits"},
      {"mcc262:", "not a decimal number"},
      {"mcc262:110", "offset 25: \"110\" needs a label"},
      {"mcc262:110:112:sos", "needs a label"},
      {"mcc262:sos", "not a decimal number"},
      {"110:112", "second number"},
      {"110:fire", "offset 22"},
      {"110:sos.", "offset 22"},
      {"", "not a decimal number"}};
  for (const auto& [rest, error] : kMalformed) {
    EXPECT_THAT(DecodeAnqp("urn:3gpp:sos-anqp:" + rest), IsRefusedWith(error));
  }
  EXPECT_THAT(DecodeAnqp("urn:service:sos"), IsRefusedWith("offset 0"));
}

TEST(Anqp, WarnsOfWhatHostapdCannotTake) {
  const auto warnings = [](int entries) {
    Lists lists{.extended = Many<ExtendedEntry>(entries)};
    for (ExtendedEntry& entry : lists.extended) entry.sub_services = std::string(200, 'a');
    return testing::PrintToString(EncodeAnqp("262", lists).warnings);  // 234 octets for each.
  };
  EXPECT_THAT(warnings(5), testing::Not(testing::HasSubstr("hostapd")));
  EXPECT_THAT(warnings(6), testing::HasSubstr("has 1408 octets, and hostapd leaves out"));
  EXPECT_THAT(warnings(8), testing::Not(testing::HasSubstr("hostapd reads at most")));
  EXPECT_THAT(warnings(9), testing::HasSubstr("has 4226 bytes, and hostapd reads at most"));
}

}  // namespace
}  // namespace enlist::nas
