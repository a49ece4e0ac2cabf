// The code that docs/amf.md shows.

#include "tests/client/fixture.h"

extern "C" {
bool emergency_start(const char* settings);
bool emergency_add(const uint8_t plmn[3], bool on_3gpp, uint8_t* nas, size_t* size, size_t room);
void emergency_stop();
}

namespace enlist::testing {
namespace {

using AmfPage = ServerTest;

TEST_F(AmfPage, TheCExampleAddsTheListsOfTheServingNetwork) {
  const uint8_t plmn[] = {0x13, 0x00, 0x14};
  uint8_t message[100] = {0x7e, 0x00, 0x42, 0x01, 0x01};
  size_t size = 5;
  EXPECT_FALSE(emergency_start("server=a:1"));
  EXPECT_FALSE(emergency_add(plmn, true, message, &size, sizeof message));
  emergency_stop();

  Set("310-410", kPolice);
  ASSERT_TRUE(emergency_start(("servers=" + server_.amf_address).c_str()));
  EXPECT_TRUE(
      Eventually([&] { return emergency_add(plmn, true, message, &size, sizeof message); }));
  EXPECT_EQ(Hex(enlist_bytes{message, size}), std::string("7e00420101") + kPoliceIe);
  emergency_stop();
}

TEST(AmfPageText, ShowsTheCodeThatIsTestedAndNoAmfTakesOver30Lines) {
  const std::string page = ReadAll(ENLIST_SOURCE_DIR "/docs/amf.md");
  for (const auto& [file, start, most_lines] :
       {std::tuple("/client/example/amf.c", "static enlist_client", 30),
        {"/tests/client/go/amf/splice.go", "// OpenEnlist", 30},
        {"/tests/client/go/amf/get.go", "import (", 60}}) {
    std::string code = ReadAll(ENLIST_SOURCE_DIR + std::string(file));
    code.erase(0, code.find(start));
    EXPECT_THAT(page, ::testing::HasSubstr(code + "```")) << file;
    EXPECT_THAT(std::ranges::count(code, '\n'),
                ::testing::AllOf(::testing::Gt(10), ::testing::Le(most_lines)))
        << file;
  }
}

}  // namespace
}  // namespace enlist::testing
