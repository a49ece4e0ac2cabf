// The code that docs/amf.md shows.

#include "tests/client/fixture.h"

extern "C" {
void lists_start();
size_t lists_add(const uint8_t plmn[3], bool non_3gpp, uint8_t* nas, size_t size, size_t capacity);
void lists_stop();

void amf_log(bool is_problem, const char* line) {
  std::fprintf(stderr, "%s: %s\n", is_problem ? "problem" : "news", line);
}
}

namespace enlist::testing {
namespace {

using AmfPage = ServerTest;

TEST_F(AmfPage, TheCExampleAddsTheListsOfTheServingNetwork) {
  const auto accept = [] {
    const uint8_t plmn[] = {0x13, 0x00, 0x14};
    uint8_t message[100] = {0x7e, 0x00, 0x42, 0x01, 0x01};
    const size_t size = lists_add(plmn, false, message, 5, sizeof message);
    return Hex(enlist_bytes{message, size});
  };
  setenv("ENLIST_CLIENT", "server=a:1", 1);
  ::testing::internal::CaptureStderr();
  lists_start();
  EXPECT_THAT(::testing::internal::GetCapturedStderr(),
              ::testing::StartsWith("problem: no lists will be sent, because the settings "
                                    "are wrong: \"server\" is not"));
  EXPECT_EQ(accept(), "7e00420101");
  lists_stop();

  ConfirmSet("310-410", kPolice);
  setenv("ENLIST_CLIENT", ("servers=" + server_.amf_address).c_str(), 1);
  lists_start();
  EXPECT_TRUE(Eventually([&] { return accept() == std::string("7e00420101") + kPoliceIe; }));
  lists_stop();
}

TEST(AmfPageText, ShowsTheCodeThatIsTestedInAFewLines) {
  for (const auto& [page, file, start, most_lines] :
       {std::tuple("/docs/amf.md", "/client/example/amf.c", "#include", 25),
        {"/docs/amf.md", "/tests/client/go/amf/add.go", "import (", 28},
        {"/docs/clients.md", "/tests/client/go/amf/dial.go", "import (", 40}}) {
    std::string code = ReadAll(ENLIST_SOURCE_DIR + std::string(file));
    code.erase(0, code.find(start));
    EXPECT_THAT(ReadAll(ENLIST_SOURCE_DIR + std::string(page)), ::testing::HasSubstr(code + "```"))
        << file;
    EXPECT_THAT(std::ranges::count(code, '\n'),
                ::testing::AllOf(::testing::Gt(5), ::testing::Le(most_lines)))
        << file;
  }
}

TEST(Licence, GoesWithTheGoModule) {
  EXPECT_EQ(ReadAll(ENLIST_SOURCE_DIR "/client/go/LICENSE"), ReadAll(ENLIST_SOURCE_DIR "/LICENSE"));
}

}  // namespace
}  // namespace enlist::testing
