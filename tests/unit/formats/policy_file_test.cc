#include "server/formats/policy_file.h"

#include "server/formats/convert.h"
#include "tests/unit/helpers.h"

namespace enlist::formats {
namespace {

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

TEST(PolicyFile, ReadsWhatEditorsAndPowerShellSave) {
  for (const std::string& content :
       {kFile, Octets("efbbbf") + kFile, Octets("fffe") + Widen(kFile, 2, true),
        Octets("feff") + Widen(kFile, 2, false), Widen(kFile, 2, true), Widen(kFile, 2, false),
        Octets("fffe0000") + Widen(kFile, 4, true), Octets("0000feff") + Widen(kFile, 4, false)}) {
    const auto request = ParsePolicyFile(content);
    ASSERT_THAT(request, IsOk()) << Hex(content);
    EXPECT_EQ(request->policies(0).network().mnc(), "01");
  }
}

TEST(PolicyFile, TakesBothSpellingsOfAField) {
  const auto request = ParsePolicyFile(
      R"({"policies": [{"extendedValidity": "PLMN_ONLY", "non_3gpp_numbers": "PERMITTED"}]})");
  EXPECT_EQ(request.value().policies(0).extended_validity(), v1::PLMN_ONLY);
  EXPECT_EQ(request.value().policies(0).non_3gpp_numbers(), v1::PERMITTED);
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
      {R"("numbers": [{"categories": ["FIRE"]}])", R"(line 3: categories cannot be "FIRE")"},
      {"\"etag\": \"\xe9\"", "line 3: a character is in a legacy code page"},
      {R"("numbers": [],)", "line 3: not JSON"}};
  for (const auto& [mistake, error] : kMistakes) {
    EXPECT_THAT(ParsePolicyFile("{\"policies\": [\n{},\n{" + mistake + "}]}"),
                IsRefusedWith(error));
  }
  EXPECT_THAT(ParsePolicyFile("[]"), IsRefusedWith("line 1: the file must be one object"));
  EXPECT_THAT(ParsePolicyFile(""), IsRefusedWith("line 1: not JSON"));
  EXPECT_THAT(ParsePolicyFile(Octets("fffe 7b00 7d")), IsRefusedWith("cannot be read as UTF-16LE"));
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
}  // namespace enlist::formats
