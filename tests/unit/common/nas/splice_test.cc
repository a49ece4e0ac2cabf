#include "common/nas/splice.h"

#include "tests/unit/helpers.h"

namespace enlist::nas {
namespace {

constexpr char kBasic110[] = "3404030111f0";
constexpr char kExtended180[] = "7a0008010281f003e7f01c";

// The result in hex, or why there is none.
std::string Splicing(const std::string& hex, const char* basic = kBasic110,
                     const char* extended = kExtended180, const char* non_3gpp = "d1",
                     size_t room = 100) {
  const std::string before = Octets(hex);
  std::string buffer = before + std::string(room, '?');
  size_t size = before.size();
  const Spliced result =
      Splice(Octets(basic), Octets(extended), Octets(non_3gpp), buffer.data(), size, buffer.size());
  if (result == Spliced::kOk) return Hex(buffer.substr(0, size));
  EXPECT_EQ(size, before.size());
  EXPECT_EQ(buffer, before + std::string(room, '?'));
  return result == Spliced::kNoRoom      ? "no room"
         : result == Spliced::kMalformed ? "malformed"
                                         : "other";
}

std::string Joined(const char* hex) { return Hex(Octets(hex)); }

TEST(Splice, AppendsToTheMessagesOfFree5gcAndEllaCore) {
  for (const std::string message :
       {"7e0042010177000bf200f110cafe000000000154070000f110000001150201015e010616012c",
        "7e0042010177000bf200f11001004193966c014a0300f11054070000f11000000115020101210201005e010"
        "6"}) {
    EXPECT_EQ(Splicing(message), message + kBasic110 + kExtended180 + "d1");
  }
}

TEST(Splice, PutsEachIeInItsPlaceIn5gAnd4g) {
  EXPECT_EQ(Splicing("7e00420101 16012c 510101 6c0121"),
            Joined("7e00420101 16012c 3404030111f0 7a0008010281f003e7f01c 510101 d1 6c0121"));
  EXPECT_EQ(
      Splicing("074900 5a49 1300f1100001 640105 6b0121 660100"),
      Joined(
          "074900 5a49 1300f1100001 3404030111f0 640105 d1 6b0121 7a0008010281f003e7f01c 660100"));
  EXPECT_EQ(Splicing("07420149 0100 000152 5334 f1"),
            Joined("07420149 0100 000152 5334 3404030111f0 f1 d1 7a0008010281f003e7f01c"));
}

TEST(Splice, ReplacesTheCoresOwnIesAndTheirRepeats) {
  EXPECT_EQ(Splicing("7e00420101 d0 34030201f7 7a00040001f800 34030201f9 d0"),
            Joined("7e00420101 3404030111f0 7a0008010281f003e7f01c d1"));
}

TEST(Splice, KeepsTheCoresOtherListUnlessANumberWouldBeInBoth) {
  EXPECT_EQ(Splicing("7e00420101 7a0005000211f100", kBasic110, "", ""),
            Joined("7e00420101 3404030111f0 7a0005000211f100"));
  EXPECT_EQ(Splicing("7e00420101 7a00080001f8000211f000 d0", kBasic110, "", ""),
            Joined("7e00420101 3404030111f0 d0"));
  EXPECT_EQ(Splicing("074900 3404030181f0", "", kExtended180, ""),
            Joined("074900 7a0008010281f003e7f01c"));
  EXPECT_EQ(Splicing("7e00420101 3404030181f0 d1", "", "", ""),
            Joined("7e00420101 3404030181f0 d1"));
}

TEST(Splice, LeavesOtherAndMalformedMessagesUntouched) {
  for (const char* other :
       {"7e0044", "7e0200000000017e00420101", "2700000000010749", "0744", "ff"}) {
    EXPECT_EQ(Splicing(other), "other") << other;
  }
  for (const char* malformed : {"", "7e00", "7e0042", "7e004202 01", "7e00420101 770001",
                                "7e00420101 d1 6c", "074900 1300f1", "07420149 0100 0002 52"}) {
    EXPECT_EQ(Splicing(malformed), "malformed") << malformed;
  }
  EXPECT_EQ(Splicing("7e00420101 7a00020005", kBasic110, "", ""), "malformed");
}

TEST(Splice, NeedsRoomForTheResultAndNoMore) {
  EXPECT_EQ(Splicing("7e00420101", kBasic110, "", "", 5), "no room");
  EXPECT_EQ(Splicing("7e00420101", kBasic110, "", "", 6), Joined("7e00420101 3404030111f0"));
  EXPECT_EQ(Splicing("7e00420101 3404030411f9", kBasic110, "", "", 0),
            Joined("7e00420101 3404030111f0"));
}

}  // namespace
}  // namespace enlist::nas
