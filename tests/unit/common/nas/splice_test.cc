#include "common/nas/splice.h"

#include "common/nas/message.h"
#include "tests/unit/cases.h"
#include "tests/unit/helpers.h"

namespace enlist::nas {
namespace {

// The result in hex, or why there is none. `ies` are the whole IEs to send.
std::string Splicing(const std::string& hex, const std::vector<std::string>& ies,
                     size_t room = 100) {
  std::map<uint8_t, std::string> sent;
  for (const std::string& ie : ies) sent[IeiOf(Octets(ie)[0])] = Octets(ie);
  const std::string before = Octets(hex);
  std::string buffer = before + std::string(room, '?');
  size_t size = before.size();
  const Spliced result = Splice(sent[kBasicIei], sent[kExtendedIei], sent[kNon3gppIei],
                                buffer.data(), size, buffer.size());
  if (result == Spliced::kOk) return Hex(buffer.substr(0, size));
  EXPECT_EQ(size, before.size());
  EXPECT_EQ(buffer, before + std::string(room, '?'));
  return result == Spliced::kNoRoom      ? "no room"
         : result == Spliced::kMalformed ? "malformed"
                                         : "other";
}

TEST(Splice, PassesTheCasesThatTheGoClientPasses) {
  for (const auto& [name, steps] : ReadCases("splice.txt")) {
    std::vector<std::string> ies;
    for (const TestCase::Step& step : steps) {
      const auto gives = std::ranges::find(step, "gives");
      const std::string message = absl::StrJoin(step.begin() + 1, gives, "");
      if (step[0] == "send") {
        ies.assign(step.begin() + 1, step.end());
      } else {
        EXPECT_EQ(Splicing(message, ies),
                  gives == step.end() ? step[0] : absl::StrJoin(gives + 1, step.end(), ""))
            << name << ": " << message;
      }
    }
  }
}

TEST(Splice, NeedsRoomForTheResultAndNoMore) {
  const std::vector<std::string> police110 = {"3404030111f0"};
  EXPECT_EQ(Splicing("7e00420101", police110, 5), "no room");
  EXPECT_EQ(Splicing("7e00420101", police110, 6), "7e004201013404030111f0");
  EXPECT_EQ(Splicing("7e00420101 3404030411f9", police110, 0), "7e004201013404030111f0");
}

}  // namespace
}  // namespace enlist::nas
