#include <google/protobuf/text_format.h>

#include "absl/strings/str_replace.h"
#include "server/review/plan.h"
#include "tests/unit/server/files/files.h"

namespace enlist::files {
namespace {

using ::testing::AllOf;
using ::testing::Contains;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;
using ::testing::Not;
using ::testing::SizeIs;
using ::testing::StartsWith;

const std::string kFile =
    "{\"policies\": [\r\n{\"network\": {\"mcc\": \"001\", \"mnc\": \"01\"}}]}\r\n";

// ASCII text in units of `width` octets.
std::string Widen(const std::string& text, size_t width, bool little_endian) {
  std::string wide;
  for (const char c : text) {
    wide += little_endian ? c + std::string(width - 1, '\0') : std::string(width - 1, '\0') + c;
  }
  return wide;
}

PolicyFile CheckPolicyFile(std::string content, Accepted accepted = {}) {
  PolicyFiles files;
  files.Add("", std::move(content));
  files.Check(std::move(accepted));
  return files.Finish();
}

TEST(PolicyFile, ReadsWhatEditorsAndPowerShellSave) {
  for (const std::string& content :
       {kFile, Octets("efbbbf") + kFile, Octets("fffe") + Widen(kFile, 2, true),
        Octets("feff") + Widen(kFile, 2, false), Octets("fffe0000") + Widen(kFile, 4, true),
        Octets("0000feff") + Widen(kFile, 4, false)}) {
    EXPECT_EQ(PoliciesIn(content), "001-01:") << Hex(content);
  }
  EXPECT_EQ(ReadPolicyFile(R"({"reason": "Zürich € 🚑"})").request.reason(), "Zürich € 🚑");
}

// Windows-1252, a cut character, an overlong one, a surrogate, and two that lie past U+10FFFF.
const std::string kStrays[] = {"\xfc",         "\xe2\x82",         "\xc0\xaf",
                               "\xed\xa0\x80", "\xf4\x90\x80\x80", "\xf8\x88\x80\x80\x80"};
const std::string kTai = "mme:\n tai: {plmn_id: {mcc: 262, mnc: 01}}\n";

TEST(PolicyFile, StrayByteInACommentOrATitleDoesNoHarm) {
  for (const std::string& stray : kStrays) {
    for (const std::string& content :
         {std::string("Z@\nnetwork,note,digits,list,service\n262-01,f@,110,basic,police"),
          std::string("\ufeffnetwork,digits,list,service,note\n262-01,110,basic,police,\"@\""),
          kTai + " name: Z@\n emergency: # f@\n  number: {digits: 110, categories: 1} #@"}) {
      EXPECT_EQ(PoliciesIn(absl::StrReplaceAll(content, {{"@", stray}})), "262-01: 110 (POLICE)");
    }
  }
}

TEST(PolicyFile, StrayByteInAValueIsAnErrorThatNamesItsPlace) {
  const std::string numbers = kTai + " emergency:\n  number:\n  - {digits: 110, categories: 1}\n";
  const std::pair<std::string, const char*> kFiles[] = {
      {"network,digits,list,service\n262,110,basic,police@", "line 2, column D (service): "},
      {"mcc,mnc,digits,list,service\n262,@01,110,basic,", "line 2, column B (mnc): "},
      {"network,digits,list,service,N@te\n262,110,basic,", "line 1, column E: "},
      {"{\n\"reason\": \"Z@rich\"}", "line 2: "},
      {"{\n\"re@son\": \"\"}", "line 2: "},
      {"{\n@\"reason\": \"\"}", "line 2: "},
      {numbers + "  - {digits: 112@, categories: 4}", "line 6: "},
      {numbers + "  - {digits: 112, categories: [fire@]}", "line 6: "},
      {numbers + "@@- digits: 112", "line 6: "},
      {numbers + "  -@digits: 112\n    categories: 4", "line 6: "}};
  for (const std::string& stray : kStrays) {
    for (const auto& [content, place] : kFiles) {
      EXPECT_THAT(
          ErrorsIn(absl::StrReplaceAll(content, {{"@", stray}})),
          Contains(AllOf(StartsWith(place), HasSubstr("save it as UTF-8"), Not(HasSubstr(stray)))))
          << content;
    }
  }
}

TEST(PolicyFile, ParsersErrorHoldsNoPartOfACharacter) {
  for (const char* content : {"{ü}", "mme: \"\\ü\""})
    EXPECT_THAT(ErrorsIn(content), ElementsAre(Not(HasSubstr("\xc3"))));
}

TEST(PolicyFile, SaysWhatAFileIsThatItCannotRead) {
  const std::pair<std::string, const char*> kFiles[] = {
      {Octets("504b0304 1400"), "(.xlsx, .ods) or another ZIP archive; save it as CSV"},
      {Octets("d0cf11e0 a1b1"), "save it as CSV"},
      {"<?xml version=\"1.0\"?>", "save it as CSV"},
      {Octets("fffe 7b00 7d"), "save it as UTF-8"},
      {Widen(kFile, 2, true), "UTF-16 without a byte order mark"},
      {Widen(kFile, 2, false), "UTF-16 without a byte order mark"},
      {Octets("7b 7d 00 00"), "NUL"},
      {" \n", "the file is empty"},
      {"[]", "line 1: the file must be one object"}};
  for (const auto& [content, error] : kFiles) {
    EXPECT_THAT(ErrorsIn(content), ElementsAre(HasSubstr(error)));
  }
}

TEST(PolicyFile, TakesAnySpellingOfAFieldOrAValueAndGivesTheCleanForm) {
  const v1::ApplyPoliciesRequest request = ReadPolicyFile(R"({"prune": true, "reason": null,
      "accept_findings": ["unknown_number"],
      "policies": [{"Network": {"mcc": "311"}, "etag": "e",
                    "numbers": [{"digits": "9 11", "categories": ["Fire brigade", "police"]}],
                    "extendedValidity": "plmn only", "non_3gpp_numbers": "PERMITTED"}]})")
                                               .request;
  v1::ApplyPoliciesRequest expected;
  ASSERT_TRUE(google::protobuf::TextFormat::ParseFromString(
      R"(policies { network { mcc: "310" } numbers { digits: "911" categories: POLICE )"
      R"(categories: FIRE_BRIGADE } extended_validity: PLMN_ONLY non_3gpp_numbers: PERMITTED )"
      R"(etag: "e" } prune: true accept_findings: UNKNOWN_NUMBER)",
      &expected));
  EXPECT_EQ(request.DebugString(), expected.DebugString());
}

TEST(PolicyFile, GivesTheLineOfAMistake) {
  const std::pair<std::string, const char*> kMistakes[] = {
      {R"("numbres": [])", R"(line 3: "numbres" is not a field of Policy)"},
      {R"("network": {"mcc": 262})", "line 3: mcc is the bare value 262; put it in quotes"},
      {"\"network\": {\"mcc\": 262\n}", "line 3: mcc is the bare value 262"},
      {R"("network": {"mnc": 01})", "line 3: mnc is the bare value"},
      {R"("excluded_numbers": ["1", 110])", "line 3: excluded_numbers is the bare value 110"},
      {R"("numbers": [], "numbers": [])", R"(line 3: "numbers" appears twice)"},
      {R"("numbers": {"digits": "1"})", "line 3: numbers must be a list"},
      {R"("numbers": [null])", "line 3: numbers"},
      {R"("numbers": [{"categories": ["gas"]}])", R"(line 3: categories cannot be "gas")"},
      {R"("numbers": [{"categories": [4]}])",
       "line 3: categories cannot be 4, which is marine guard to protobuf and fire in other cores' "
       "masks"},
      {R"("numbers": [{"digits": "+1"}])", R"(line 3: policies[1].numbers[0].digits: "+1")"},
      {R"("numbers": [],)", "line 3: not JSON"}};
  for (const auto& [mistake, error] : kMistakes) {
    EXPECT_THAT(ErrorsIn("{\"policies\": [\n{},\n{" + mistake + "}]}"),
                Contains(StartsWith(error)));
  }
}

TEST(PolicyFile, ListsEveryErrorAndReadsOnPastAWrongPart) {
  std::string policies = R"({"network": {"mcc": "262"}, "notes": {"by": [{}, ["x"]]}})";
  for (int mnc = 10; mnc < 60; ++mnc) {
    absl::StrAppend(&policies, ",\n", R"({"network": {"mcc": "262", "mnc": ")", mnc,
                    R"("}, "excluded_numbers": ["x"]})");
  }
  const std::vector<std::string> errors = ErrorsIn("{\"policies\": [" + policies + "]}");
  ASSERT_THAT(errors, SizeIs(51));
  EXPECT_THAT(errors.back(), StartsWith("line 51: policies[50].excluded_numbers[0]"));
}

TEST(PolicyFile, MayAcceptMoreFindingsThanItMayHavePolicies) {
  const std::vector<std::string> ids(kMaxPolicies + 1, R"("UNKNOWN_COUNTRY/111")");
  EXPECT_THAT(ErrorsIn(R"({"accept": [)" + absl::StrJoin(ids, ",") + "]}"), IsEmpty());
}

TEST(CheckedFile, HasEveryFindingAtItsLineAndFailsOnlyWhereAServerWould) {
  std::string sheet = "network,digits,list,service\n228,117,basic,police\n";
  for (int digits = 701; digits <= 705; ++digits)
    absl::StrAppend(&sheet, "228,", digits, ",extended\n");
  const PolicyFile accepted = CheckPolicyFile(sheet, AllDoubts());
  EXPECT_THAT(Lines(accepted, Remark::Kind::kError), IsEmpty());
  const std::vector<std::string> findings = Lines(accepted, Remark::Kind::kFinding);
  ASSERT_THAT(findings, SizeIs(5));
  EXPECT_THAT(findings.back(), StartsWith("line 7: UNKNOWN_NUMBER: 228: 705"));
  EXPECT_EQ(Lines(CheckPolicyFile(sheet), Remark::Kind::kError), findings);
  EXPECT_EQ(Lines(CheckPolicyFile(sheet + "228,x,basic", AllDoubts()), Remark::Kind::kFinding),
            findings);
}

TEST(CheckedFile, HonoursItsAcceptedCodesAndHasNoEtagToMatch) {
  const PolicyFile file = CheckPolicyFile(R"({"accept_findings": ["EXCLUDES_NOTHING"], "policies": [
      {"network": {"mcc": "228", "mnc": "001"},
       "excluded_numbers": ["117"],
       "etag": "e"}]})");
  EXPECT_THAT(Lines(file, Remark::Kind::kFinding),
              ElementsAre(StartsWith("line 3: EXCLUDES_NOTHING")));
  EXPECT_THAT(Lines(file, Remark::Kind::kError),
              ElementsAre(StartsWith("line 2: UNUSUAL_MNC_LENGTH"),
                          StartsWith("line 4: policies[0].etag")));
}

TEST(Export, TakesNoMoreOctetsThanThePolicyReckons) {
  Rules rules{Many<nas::BasicEntry>(10, 20),
              Many<nas::ExtendedEntry>(10, 20, '2'),
              {"3"},
              Validity::kPlmnOnly,
              true};
  for (nas::BasicEntry& entry : rules.numbers) entry.categories.set();
  for (nas::ExtendedEntry& entry : rules.extended_numbers) entry.sub_services.assign(291, 'a');
  const Policy policy = *Put("999-999-00000000001", rules).second;
  v1::ApplyPoliciesRequest request;
  *request.add_policies() = ToProto(policy);
  EXPECT_LE(request.ByteSizeLong(), policy.ExportOctets());
}

}  // namespace
}  // namespace enlist::files
