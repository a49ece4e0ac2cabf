// What handsets and other nodes show of their lists, and how that is compared.

#include "server/trace/compare.h"
#include "tests/unit/server/trace/pastes.h"

namespace enlist::trace {
namespace {

using ::testing::Contains;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

const nas::Lists kStored{
    {{"117", kPolice}, {"118", kAmbulance | kFire}}, {{"145", "poison"}, {"1414"}}, true};
constexpr char kAnswer[] =
    "AT+CEN?\r\n+CEN1: 0,228,01\r\n+CEN2: 1,\"117\"\r\n+CEN2: 6,\"118\"\r\n"
    "+CEN3: 1\r\n+CEN4: \"145\",\"poison\"\r\n+CEN4: \"1414\",\"\"\r\n\r\nOK\r\n";

std::vector<std::string> DifferencesOf(const std::string& paste, const nas::Lists& sent,
                                       bool partial = false) {
  return Described(Compare(SeenIn(paste), sent, partial).changes);
}

TEST(Cen, AnswerHasBothListsWhereverItStandsInALine) {
  for (
      const char* paste :
      {kAnswer, "+CEN1:1,228,01F\n+CEN2:1,117\n+CEN2:6,118\n+CEN3:1\n+CEN4:145,poison\n+CEN4:1414",
       R"(rx "+CEN1: 0,228,1\r\n+CEN2: 1,117\r\n+CEN2: 6,118<CR>+CEN3: 1 +CEN4: 145,poison +CEN4: 1414")",
       ("1 AT< +CEN1: 0,\"228\",\"001\" (tid:5)\n1 AT< +CEN2: 1, \"117\" (tid:5)\nnoise\n"
        "2 AT< +CEN2: 6, \"118\"\n2 AT< +CEN3: 1\n2 AT< +CEN4: \"145\", \"sos.poison\"\n"
        "3 AT< +CEN4: \"1414\",")}) {
    EXPECT_EQ(SeenIn(paste).decoded.lists, kStored) << paste;
    EXPECT_THAT(SeenIn(paste).senders, ElementsAre(Net("228-01"))) << paste;
  }
}

TEST(Cen, MncHasTheLengthOfItsCountry) {
  EXPECT_THAT(SeenIn("+CEN1: 0,460,011").senders, ElementsAre(Net("460-11")));
  EXPECT_THAT(SeenIn("+CEN1: 0,310,010").senders, ElementsAre(Net("310-010")));
  EXPECT_THAT(SeenIn("+CEN1: 0,1,001").senders, ElementsAre(Net("001-01"), Net("001-001")));
  EXPECT_THAT(SeenIn("+CEN1: 0,262").senders, ElementsAre(Net("262")));
}

TEST(Cen, AnswerShowsNeitherTheOrderNorTheNon3gppFlag) {
  nas::Lists sent = kStored;
  std::ranges::reverse(sent.basic);
  sent.non_3gpp_permitted = true;
  EXPECT_THAT(DifferencesOf(kAnswer, sent), IsEmpty());
  EXPECT_THAT(Compare(SeenIn(kAnswer), sent, false).notes, Contains(HasSubstr("non_3gpp")));
  sent.plmn_only = false;
  EXPECT_THAT(DifferencesOf(kAnswer, sent), ElementsAre(HasSubstr("validity")));
  EXPECT_THAT(DifferencesOf("+CEN1: 0\nOK", kStored), Contains("basic list: add 117 (POLICE)"));
}

TEST(Cen, BrokenRulesAndDamagedLinesAreNamed) {
  EXPECT_THAT(SeenIn("+CEN2: 33,\"117\"\n+CEN4: \"117\",\"a b\"").decoded.broken_rules,
              ElementsAre(HasSubstr("spare"), "117 is in both lists", HasSubstr("RFC 5031")));
  for (const std::string line :
       {"+CEN2: 1,\"11", "+CEN2: \"117\"", "+CEN2: 256,117", "+CEN2: -1,117", "+CEN2: 1,1x7",
        "+CEN2: 1,11 7", "+CEN2 1,117", "+CEN3: 2", "+CEN4:", "+CEN4: 145,gas,x",
        "+CEN4: \"145\",\"poi", "+CEN5: 1"}) {
    EXPECT_THAT(Read("+CEN1: 0,228,01\n" + line + "\n+CEN2: 1,118"), IsRefusedWith("line 2: "))
        << line;
  }
  EXPECT_THAT(Read("AT+CEN?\nERROR"), IsRefusedWith("has no line +CEN1"));
}

std::string OnPhone(const char* digits, const char* sources, const char* categories,
                    const char* urns = "") {
  return absl::StrCat("[EmergencyNumber: ", digits, ", countryIso=ch, mnc=01, src=", sources,
                      " , routing=unknown, categories=", categories, " , urns=", urns, "], ");
}
std::string Registry(const std::string& entries) {
  return "  mEmergencyNumberList={1=[" + entries + "], 2=[]}\n";
}

TEST(Android, OnlyThePresentEntriesFromTheNetworkCount) {
  const std::string entries = OnPhone("117", "net mdm", "police") + OnPhone("117", "db", "fire") +
                              OnPhone("911", "sim", "", ":");
  const std::string earlier =
      "09:15:02 - Emergency Number List:[" + OnPhone("118", "net", "") + "]\n";
  for (const std::string& paste :
       {Registry(entries) + earlier,
        absl::StrCat(earlier, "Emergency Number List for Phone(0)\n  [", entries, "]"),
        Registry("[117, countryIso=ch, mnc=01, src=net , categories=police ], [911, src=sim , "
                 "categories=]"),
        Registry("EmergencyNumber:Number-117|CountryIso-ch|Mnc-01|ServiceCategories-1|Urns-[]|"
                 "Sources-101|Routing-0, "
                 "EmergencyNumber:Number-144|CountryIso-ch|Mnc-|ServiceCategories-10|Urns-[]|"
                 "Sources-10000|Routing-0")}) {
    EXPECT_EQ(ReadOut(paste), "117 /") << paste;
    EXPECT_THAT(SeenIn(paste).decoded.lists.basic, ElementsAre(nas::BasicEntry{"117", kPolice}));
    EXPECT_THAT(SeenIn(paste).senders, ElementsAre(Net("228-01")));
  }
  EXPECT_THAT(ReadText(earlier), IsRefusedWith("no present number"));
  EXPECT_THAT(ReadText(Registry(OnPhone("112", "db", ""))), IsRefusedWith("no present number"));
}

TEST(Android, ListThatIsCutOrMaskedIsUnread) {
  const std::string whole =
      Registry(OnPhone("117", "net", "police") + OnPhone("118", "net", "fire"));
  for (size_t size = whole.find('='); size < whole.find('}'); ++size)
    EXPECT_NE(ReadText(whole.substr(0, size + 1))->groups.back().seen.unread, "") << size;
  EXPECT_THAT(SeenIn(Registry(OnPhone("*", "net", "police"))).unread, HasSubstr("hides them"));
}

TEST(Android, WhatADumpCannotShowIsNamedAndIsNoDifference) {
  const nas::Lists sent{{{"112"}, {"117", kPolice}}, {{"145", "poison"}}};
  const Comparison open =
      Compare(SeenIn(Registry(OnPhone("112", "net db", "fire") + OnPhone("117", "sim", "") +
                              OnPhone("145", "net", ""))),
              sent, false);
  EXPECT_THAT(open.changes, IsEmpty());
  EXPECT_THAT(open.unknown, ElementsAre(HasSubstr("145"), HasSubstr("112"), HasSubstr("117")));
  EXPECT_THAT(
      DifferencesOf(Registry(OnPhone("112", "net", "fire") + OnPhone("117", "db", "police") +
                             OnPhone("145", "net", "", "urn:service:sos.gas")),
                    sent),
      ElementsAre(HasSubstr("change 112"), HasSubstr("add 117"), HasSubstr("change 145")));
}

TEST(NodeTable, ServiceIsUnderAnyOfThreeHeadingsWhichMustAgree) {
  const nas::Lists sent{{{"118", kAmbulance | kFire}}, {{"145", "poison"}}, false, true};
  for (const char* table :
       {"Network;Digits;List;Service\n228;118;basic;Ambulance\n228;118;basic;Fire\n228;145;"
        "extended;poison",
        "network,digits,list,categories\n228,118,basic,ambulance fire\n228,145,extended,poison",
        ("network,digits,list,urns\n228,145,extended,urn:service:sos.poison\n"
         "228,118,basic,urn:service:sos.ambulance urn:service:sos.fire urn:service:sos")}) {
    EXPECT_THAT(DifferencesOf(table, sent), IsEmpty()) << table;
  }
  EXPECT_THAT(DifferencesOf("network,digits,list,service\n228,118,basic,ambulance fire", sent),
              ElementsAre(HasSubstr("add 145")));
  const std::string header = "network,digits,list,categories,urns,non_3gpp_numbers\n";
  EXPECT_THAT(DifferencesOf(header + "228,,none,,,", {.non_3gpp_permitted = true}),
              ElementsAre(HasSubstr("non-3GPP")));
  EXPECT_THAT(ReadText(header + "228,118,basic,fire,urn:service:sos.police,"),
              IsRefusedWith("disagrees"));
  EXPECT_THAT(ReadText(header + "228,118,excluded,,,"), IsRefusedWith("not a list that is sent"));
}

TEST(MmeFile, WhatItCannotSendIsADifferenceUnlessPartial) {
  nas::Lists sent{{}, {{"145", "poison"}}};
  std::string yaml = "mme:\n emergency:\n  number:\n";
  for (int digits = 101; digits <= 109; ++digits) {
    sent.basic.push_back({absl::StrCat(digits), kFire});
    absl::StrAppend(&yaml, "  - {digits: ", digits, ", categories: fire}\n");
  }
  EXPECT_THAT(DifferencesOf(yaml, sent),
              ::testing::IsSupersetOf({HasSubstr("add 109"), HasSubstr("add 145")}));
  EXPECT_THAT(DifferencesOf(yaml, sent, true), IsEmpty());
  EXPECT_THAT(Compare(SeenIn(yaml), sent, true).notes, Contains(HasSubstr("left out: 109")));
}

TEST(AcceptComparison, HasTheOrderAndOnlyWhatAHandsetHeeds) {
  const nas::Lists sent{
      {{"110", kPolice}, {"112", kAmbulance | kFire}}, {{"180", "gas"}}, true, true};
  EXPECT_THAT(DifferencesOf(k5g + kBasic + kExtended + "d1", sent), IsEmpty());
  EXPECT_THAT(DifferencesOf(k5g + "3408 030611f2 030111f0" + kExtended, sent),
              ElementsAre("basic list: change the order", HasSubstr("non-3GPP")));
  EXPECT_THAT(DifferencesOf(k5g + kExtended + kBasic + "d1", sent), Contains(HasSubstr("add 110")));
  // One over non-3GPP access has no D-, and one of 2G or 3G no extended list.
  EXPECT_THAT(DifferencesOf("7e0042 0102" + kBasic + kExtended, sent), IsEmpty());
  EXPECT_THAT(DifferencesOf("0502 00f1100001" + kBasic + "d1", sent), IsEmpty());
}

}  // namespace
}  // namespace enlist::trace
