#include "absl/strings/str_replace.h"
#include "tests/unit/server/files/files.h"

namespace enlist::files {
namespace {

using ::testing::AllOf;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::StartsWith;

const std::string kHeader = "network,digits,list,service\n";
const std::string kSheet = kHeader +
                           "228,117,basic,police\n"
                           "228-01,0145,extended,poison\n"
                           "228,112,basic,ambulance fire\n"
                           "228,911,basic,\n";
constexpr char kSheetPolicies[] =
    "228: 117 (POLICE) 112 (AMBULANCE, FIRE_BRIGADE) 911 (no category); 228-01: 0145 (sos.poison)";

TEST(Spreadsheet, MeansTheSameWithAnySeparatorLineEndOrTitle) {
  for (const char* separator : {",", ";", "\t", " , ", "|"}) {
    for (const char* line_end : {"\n", "\r\n", "\r", "\n\n", ",\n,,,\n"}) {
      for (const char* title : {"", "sep=;\n", "[Draft] Network, digits; and more\n\n",
                                "\"Numbers\nof 2026\",,,\n", "Z\xfcrich\n", "\ufeff"}) {
        const std::string rows = absl::StrReplaceAll(kSheet, {{"\n", line_end}});
        const std::string sheet = title + absl::StrReplaceAll(rows, {{",", separator}});
        EXPECT_EQ(PoliciesIn(sheet), kSheetPolicies) << sheet;
      }
    }
  }
}

TEST(Spreadsheet, MeansTheSameInAnyCaseOrderAndQuoting) {
  EXPECT_EQ(PoliciesIn("\"LIST\", Digits ,Network,Service\n"
                       "Basic,\"117\",228,POLICE\n"
                       "EXTENDED,\"=\"\"0145\"\"\",228\u201301,urn:service:sos.Poison\n"
                       "basic,'112,228\u00a0,\"Ambulance,\nFire brigade\"\n"
                       "basic,9 11,228"),
            kSheetPolicies);
}

TEST(Spreadsheet, TakesACategorysNameInEitherList) {
  EXPECT_EQ(
      PoliciesIn(kHeader + "310,1,extended,Marine guard\n311,2,basic,sos.fire & mountain_rescue"),
      "310: 2 (FIRE_BRIGADE, MOUNTAIN_RESCUE) 1 (sos.marine)");
}

TEST(Spreadsheet, SaysWhatItPassesOver) {
  const std::string header =
      "network,digits,list,service,,Comments,Note,REMARK,source,Country name\n";
  EXPECT_THAT(NotesOn("Z\xfcrich\n" + header + "228,117,basic,,,Ann\n" + header),
              ElementsAre(StartsWith("line 1: passed over"), StartsWith("line 4: passed")));
}

TEST(Spreadsheet, NamesTheLineColumnAndCauseOfWhatIsUnclear) {
  const std::tuple<const char*, const char*, const char*> kRows[] = {
      {"1,112,basic,", "A (network)", "has dropped zeros"},
      {"Jan-01,112,basic,", "A (network)", "made a date of it"},
      {"262-1,112,basic,", "A (network)", R"(write "01" or "001")"},
      {"310.01,112,basic,", "A (network)", "is not a network"},
      {"24214,112,basic,", "A (network)", "is not a network"},
      {"404/405,112,basic,", "A (network)", "may be several MCCs"},
      {",112,basic,", "A (network)", "write it in every row"},
      {"208,15 17 18,basic,", "B (digits)", "may be several numbers"},
      {"228,1.414,basic,", "B (digits)", "the spreadsheet has formatted"},
      {"228,\"1,5E+10\",basic,", "B (digits)", "the spreadsheet has formatted"},
      {"228,,basic,", "B (digits)", "is not a number"},
      {"228,117,extended,", "B (digits)", "on line 2 too"},
      {"228,118,,fire", "C (list)", "write basic or extended"},
      {"228,118,basic,gas", "D (service)", "use the extended list"},
      {"228,118,basic,4", "D (service)", "marine guard to protobuf and fire"},
      {"228,118,extended,0x04", "D (service)", "programs read differently"},
      {"228,118,extended,police fire", "D (service)", "names several services"},
      {"228,118,basic,\"fire", "D (service)", "does not end with one"},
      {"228,118,basic,police,fire", "E", "is under no heading"}};
  for (const auto& [row, column, cause] : kRows) {
    EXPECT_THAT(ErrorsIn(kHeader + "228,117,basic,\n" + row + "\n228,144,basic,\"ambulance\"\n"),
                ElementsAre(AllOf(StartsWith(absl::StrCat("line 3, column ", column, ": ")),
                                  HasSubstr(cause))));
  }
}

TEST(Spreadsheet, LosesNoPolicyToAColumnOfComments) {
  const std::string header = "network,digits,list,service,comment\n";
  const std::pair<const char*, const char*> kRows[] = {
      {"262,110,basic,police,\"old\n262,112,basic,fire,new\"", "column E: the quotes"},
      {"262,110,basic,police,\"\n262,112,basic,fire,\"", "column E: the quotes"},
      {"262,112,basic,ambulance,fire", R"(column E: "fire" is a service)"},
      {"262,112,extended,ambulance,fire", R"(column E: "fire" is a service)"}};
  for (const auto& [rows, error] : kRows) {
    EXPECT_THAT(ErrorsIn(header + rows), ElementsAre(StartsWith(absl::StrCat("line 2, ", error))));
  }
  EXPECT_EQ(PoliciesIn(header + "262,110,basic,police,Police\n262,112,basic,,Fire\n"
                                "262,115,basic,,\"Since 2026,\nsee 262\""),
            "262: 110 (POLICE) 112 (no category) 115 (no category)");
  EXPECT_THAT(ErrorsIn(header + "262,110,extended,police,Police\n"
                                "228,1414,extended,country-specific.ch.1414,Mountain rescue"),
              ElementsAre());
}

TEST(Spreadsheet, NamesWhatIsWrongWithItsHeader) {
  const std::pair<std::string, const char*> kSheets[] = {
      {"network,digits,list\n228,117,basic", R"(line 1: the header has no column "service")"},
      {"network,digits,list,service,digits\n",
       "column E (digits): the header has this column twice"},
      {"network,MNC,digits,list,service\n", R"(line 1, column B (mnc): "mnc" would be lost)"},
      {"MCC,digits,list,service\n", "line 1: the header has mcc and no column mnc"},
      {"network,digits,list,service,Sub-service\n", R"(column E: "sub-service" is not a column)"},
      {"network,digits,list,service,Status\n", R"(column E: "status" is not a column)"},
      {"network;digits;list;service\n228,117,basic,police",
       R"(line 2: this row is one cell; separate its cells with ";")"},
      {"network,,digits,list,service\n228,old,117,basic", R"(column B: "old" is under no heading)"},
      {"228,118,basic,fire\n" + kSheet, "line 1: this number is above the header"},
      {kHeader, "line 1: no number follows the header"},
      {"228,117,basic,police\n", "no line has the header"},
      {"network  digits  list  service\n", "commas, semicolons or tabs"}};
  for (const auto& [sheet, error] : kSheets) {
    EXPECT_THAT(ErrorsIn(sheet), ElementsAre(HasSubstr(error)));
  }
  EXPECT_THAT(ErrorsIn("network,Number,list,service\n"),
              ElementsAre(HasSubstr("did you mean digits?"), HasSubstr("has no column")));
}

TEST(Spreadsheet, NamesAListThatIsTooLongByItsNetwork) {
  std::string sheet = kHeader;
  for (int digits = 10; digits < 21; ++digits) absl::StrAppend(&sheet, "228,", digits, ",basic\n");
  EXPECT_THAT(ErrorsIn(sheet), ElementsAre(StartsWith("line 2: numbers of 228: has 11 entries")));
}

TEST(Spreadsheet, TakesHeadingsWithLineBreaks) {
  EXPECT_EQ(
      PoliciesIn("Title\nnote;\"Country\n\nname\";\"network\n\";digits;\"Source\n\";list;service\n"
                 "1;Ann;228;117;May;basic;police"),
      "228: 117 (POLICE)");
  EXPECT_THAT(ErrorsIn("network,\"Country\nname\",digits,list,service\n228,Ann,x,basic,"),
              ElementsAre(StartsWith("line 3, column C (digits)")));
  EXPECT_EQ(PoliciesIn("\"A stray quote\nnetwork,digits,list,service,note\n228,117,basic,,5\""),
            "228: 117 (no category)");
  const auto with = [](const std::string& headings) {
    return WholePoliciesIn("network,digits,list,service," + headings +
                           "\n228,145,extended,,plmn_only,permitted")
        .at(0)
        .rules();
  };
  EXPECT_EQ(with("\"extended\nvalidity\",\"Non-3GPP\r\nnumbers\""),
            with("extended_validity,non_3gpp_numbers"));
  EXPECT_NE(with("extended_validity,non_3gpp_numbers"), with("note,remark"));
}

TEST(Spreadsheet, TakesEverydayNamesOfCategoriesInTheBasicList) {
  const std::pair<const char*, const char*> kNames[] = {
      {"Medical", "AMBULANCE"},
      {"Emergency medical services", "AMBULANCE"},
      {"Fire and rescue service", "FIRE_BRIGADE"},
      {"Police department / EMS", "POLICE, AMBULANCE"},
      {"Coast Guard", "MARINE_GUARD"}};
  for (const auto& [name, categories] : kNames) {
    EXPECT_EQ(PoliciesIn(kHeader + "228,1,basic," + name),
              absl::StrCat("228: 1 (", categories, ")"));
  }
  for (const char* name : {"rescue", "service", "medical advice", "sos.medical"}) {
    EXPECT_THAT(PoliciesIn(kHeader + "228,1,basic," + name), HasSubstr("is not a category"));
  }
}

TEST(Spreadsheet, LeavesAnEverydayNameAloneAsASubServiceOrAComment) {
  const std::string sheet =
      "network,digits,list,service,note\n228,1,basic,fire,Medical\n228,2,extended,Medical";
  EXPECT_EQ(PoliciesIn(sheet), "228: 1 (FIRE_BRIGADE) 2 (sos.medical)");
  EXPECT_THAT(NotesOn(sheet).back(), StartsWith(R"(line 2, column E: "Medical" is passed over)"));
}

TEST(Spreadsheet, TakesANetworkWithOtherSignsBetweenItsParts) {
  for (const char* network : {"228 01", "228  01", "228\u00a001", "228/01", "228 / 01", "228_01"}) {
    EXPECT_EQ(PoliciesIn(kHeader + network + ",117,basic,police"), "228-01: 117 (POLICE)");
  }
  EXPECT_EQ(PoliciesIn(kHeader + "999 42 00007ed9d5a,1,extended"), "999-42-00007ed9d5a: 1 (sos)");
}

TEST(Spreadsheet, TakesANetworksPartsInColumnsOfTheirOwn) {
  const std::string header = "digits,list,service,MCC,MNC,NID\n1,extended,,";
  EXPECT_EQ(PoliciesIn(header + "228"), "228: 1 (sos)");
  EXPECT_EQ(PoliciesIn(header + "310,010"), "310-010: 1 (sos)");
  EXPECT_EQ(PoliciesIn(header + "999,42,00007ed9d5a"), "999-42-00007ed9d5a: 1 (sos)");
  EXPECT_THAT(PoliciesIn(header + "228,1"), HasSubstr(R"(mnc: "1" has one digit)"));
  EXPECT_THAT(PoliciesIn(header + "310,10"), HasSubstr("may have lost a zero"));
  // Argentina has MNCs of both lengths.
  EXPECT_THAT(NotesOn(header + "722,10\n2,extended,,722,10"),
              ElementsAre(AllOf(StartsWith("line 2, column E"), HasSubstr("722-010"))));
  for (const char* sure : {"722,010", "722,07", "722", "228,10"})
    EXPECT_THAT(NotesOn(header + sure), ElementsAre()) << sure;
  EXPECT_THAT(PoliciesIn(header + ",01"), HasSubstr("write it in every row"));
}

TEST(Spreadsheet, JoinsTheRowsOfANumbersServicesAndSaysSo) {
  const std::string sheet =
      kHeader + "228,112,basic,fire\n228,117,basic,police\n228,112,basic,ambulance";
  EXPECT_EQ(PoliciesIn(sheet), "228: 112 (AMBULANCE, FIRE_BRIGADE) 117 (POLICE)");
  EXPECT_THAT(NotesOn(sheet), ElementsAre(StartsWith("line 4: joined with line 2")));
}

TEST(Spreadsheet, JoinsEqualRowsForTheMccsOfOneCountry) {
  EXPECT_EQ(
      PoliciesIn(kHeader +
                 "441,119,basic,fire\n440,119,basic,ambulance fire\n441,119,basic,ambulance\n"
                 "440,112,basic,\n441,112,basic,\n440,1,extended,gas\n441,1,extended,sos.gas"),
      "440: 119 (AMBULANCE, FIRE_BRIGADE) 112 (no category) 1 (sos.gas)");
}

TEST(Spreadsheet, SaysWhereTheRowsOfANumberDisagree) {
  const std::pair<const char*, const char*> kRows[] = {
      {"228,1,basic,fire\n228,1,extended,fire", "disagree; a number is in one list only"},
      {"228,1,extended,gas\n228,1,extended,fire", "disagree; an extended number has one service"},
      {"228,1,basic,\n228,1,basic,fire", "disagree; a number has services, or is plain sos"},
      {"228,1,basic,fire\n228,1,basic,fire", "with the same service"},
      {"404,1,basic,\n404,1,basic,", "with the same service"},
      {"404,1,basic,fire\n405,1,basic,police", "405 has 1 (POLICE) and disagrees with line 2"},
      {"404,1,basic,fire\n405,1,basic,", "405 has 1 (no category) and disagrees with line 2"},
      {"404,1,basic,fire\n405,1,extended,fire", "share a policy, and the rows disagree"},
      {"404,1,extended,gas\n405,1,extended,", "share a policy, and the rows disagree"}};
  for (const auto& [rows, error] : kRows) {
    EXPECT_THAT(ErrorsIn(kHeader + rows),
                ElementsAre(AllOf(StartsWith("line 3"), HasSubstr(error))));
  }
}

const std::string kWholeHeader = "network,digits,list,service,Extended validity,Non-3GPP numbers\n";

TEST(Spreadsheet, HoldsExclusionsSettingsAndEmptyPolicies) {
  EXPECT_THAT(
      WholePoliciesIn(kWholeHeader + "228-01,117,excluded\n228-01,145,extended,gas,PLMN only\n"
                                     "228-01,118,Excluded,,plmn_only,not "
                                     "permitted\n228-02,,empty\n228,,empty,,country,permitted"),
      ElementsAre(
          PolicyOf("228-01", {{}, {{"145", "gas"}}, {"117", "118"}, Validity::kPlmnOnly, false}),
          PolicyOf("228-02", {}), PolicyOf("228", {{}, {}, {}, Validity::kCountry, true})));
}

TEST(Spreadsheet, NamesWhatIsWrongWithAnExclusionOrASetting) {
  const std::pair<const char*, const char*> kRows[] = {
      {"228-01,118,basic,,plmn_only",
       "line 3, column E (extended validity): this disagrees with line 2"},
      {"228-01,118,basic,,,yes", R"("yes" is not one of PERMITTED, NOT_PERMITTED)"},
      {"228-01,118,basic,police,fire", R"("fire" is not one of COUNTRY, PLMN_ONLY)"},
      {"228-01,117,basic", "a number is in one list only"},
      {"228-01,118,excluded,fire", R"(column D (service): "fire" would be lost)"},
      {"228-01,118,empty", R"(column B (digits): "118" would be lost)"},
      {"228-01,,excluded", "is not a number"},
      {"228,118,excluded", "a country inherits nothing"},
      {"999-42-00007ed9d5a,,empty,,country", "line 3: extended_validity of 999-42-00007ed9d5a"}};
  for (const auto& [row, error] : kRows) {
    EXPECT_THAT(ErrorsIn(kWholeHeader + "228-01,117,excluded,,country\n" + row),
                ElementsAre(HasSubstr(error)));
  }
}

TEST(Spreadsheet, NamesTheLineAndColumnOfAMalformedId) {
  EXPECT_THAT(ErrorsIn("network,digits,list,service,Accept\n228,1,basic,,UNKNOWN_NUMBER/228/1 yes"),
              ElementsAre(StartsWith(R"(line 2, column E (accept): "yes" is not a finding's id)")));
}

TEST(Spreadsheet, TakesAUrnInAngleBracketsLetterForLetter) {
  EXPECT_EQ(PoliciesIn(kHeader + "228,1,extended,urn:service:sos.fire-brigade\n228,2,extended,<urn:"
                                 "service:sos.fire-brigade>"),
            "228: 1 (sos.fire) 2 (sos.fire-brigade)");
}

TEST(Spreadsheet, TellsANumberInGroupsFromSeveralNumbers) {
  for (const char* one : {"214,900 116 016", "262,116 117", "228,116 117", "232,0800 133 133"})
    EXPECT_THAT(ErrorsIn(kHeader + one + ",extended"), ElementsAre()) << one;
  for (const char* several : {"262,110 112", "262,54321 112", "214,016 024", "213,116 118"})
    EXPECT_THAT(ErrorsIn(kHeader + several + ",extended"),
                ElementsAre(HasSubstr("several numbers")));
}

}  // namespace
}  // namespace enlist::files
