// The table of MCCs, against the one in tshark.

#include "server/numbers/countries.h"

#include "absl/strings/str_split.h"
#include "tests/support/server.h"

namespace enlist::testing {
namespace {

std::map<int, std::string> TsharkCountries() {
  constexpr int kFirstSharedMcc = 900;
  const Finished values = Execute({"sh", "-c", "tshark -G values | grep -P '^V\\te212\\.mcc\\t'"});
  std::map<int, std::string> names;
  for (const absl::string_view line : absl::StrSplit(values.output, '\n')) {
    const Words fields = absl::StrSplit(line, '\t');
    if (fields.size() != 4 || fields[3] == "Unassigned") continue;
    const int code = std::stoi(fields[2], nullptr, 0);
    if (code > 1 && code < kFirstSharedMcc) names[code] = fields[3];
  }
  return names;
}

TEST(Mccs, AreThoseOfTsharkWithTheSameCountries) {
  // Where the names differ, a part of tshark's.
  const std::map<int, std::string> kOtherNames = {{230, "Czech"},
                                                  {340, "Martinique"},
                                                  {370, "Dominican"},
                                                  {450, "Korea (Rep"},
                                                  {457, "Lao"},
                                                  {467, "Rep. of Korea"},
                                                  {623, "Central Af"},
                                                  {630, "Rep. of the Congo"},
                                                  {647, "the Indian Ocean"}};
  std::map<int, std::string> theirs = TsharkCountries();
  if (Execute({"sh", "-c", "tshark -v | grep -E '^TShark.* 4\\.[0-4]\\.'"}).code != 0 &&
      theirs.empty())
    GTEST_SKIP() << "skipped: tshark lists its MCCs only up to version 4.4";
  for (const Mcc& mcc : CountryMccs()) {
    const auto other = kOtherNames.find(mcc.code);
    EXPECT_THAT(theirs[mcc.code],
                ::testing::HasSubstr(other == kOtherNames.end() ? mcc.name : other->second))
        << mcc.code;
    theirs.erase(mcc.code);
  }
  EXPECT_THAT(theirs, ::testing::IsEmpty());
}

}  // namespace
}  // namespace enlist::testing
