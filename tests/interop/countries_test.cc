// The table of MCCs, against the one in tshark.

#include "server/numbers/countries.h"

#include <regex>

#include "absl/strings/str_format.h"
#include "tests/interop/tshark.h"
#include "tests/support/server.h"

namespace enlist::testing {
namespace {

// What tshark calls the MCC of an equivalent PLMN in a REGISTRATION ACCEPT.
std::map<int, std::string> TsharkCountries() {
  constexpr int kFirstSharedMcc = 900;
  Words accepts;
  for (int mcc = 2; mcc < kFirstSharedMcc; ++mcc)
    accepts.push_back(
        absl::StrFormat("7e004201014a03%d%df%d10", mcc / 10 % 10, mcc / 100, mcc % 10));
  const TempDir folder;
  WriteCapture(folder / "accepts", accepts, {"-P", "nas-5gs"});
  const std::string text = Execute({"tshark", "-r", folder / "accepts", "-O", "nas-5gs"}).output;
  const std::regex field(R"(\(MCC\): (?!Unassigned|Unknown)(.*) \((\d+)\))");
  std::map<int, std::string> names;
  for (std::sregex_iterator found(text.begin(), text.end(), field), end; found != end; ++found)
    names[std::stoi((*found)[2])] = (*found)[1];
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
