// What the build refuses.

#include "tests/support/server.h"

namespace enlist::testing {
namespace {

using ::testing::HasSubstr;

class Build : public ::testing::Test {
 protected:
  Build() {
    for (const std::string part :
         {"CMakeLists.txt", "LICENSE", "client", "cmake", "common", "db", "proto", "server"}) {
      std::filesystem::copy(ENLIST_SOURCE_DIR "/" + part, copy_ / part,
                            std::filesystem::copy_options::recursive);
    }
  }

  const TempDir copy_;
};

TEST_F(Build, RefusesAnIncludeFromAFolderThatMayNotBeUsed) {
  ASSERT_EQ(Execute({"cmake", "-GNinja", "-S", copy_.path(), "-B", copy_ / "build"}).code, 0);
  for (const auto& [folder, target] : {std::pair("common/nas", "common_nas"),
                                       {"client", "libenlist"},
                                       {"server/rpc/amf", "server_rpc_amf"}}) {
    const Words build = {"ninja", "-C", copy_ / "build", target + std::string("_includes")};
    EXPECT_EQ(Execute(build).code, 0);
    const std::string wrong = copy_ / folder + "/wrong.h";
    WriteAll(wrong, "#include \"server/review/plan.h\"\n");
    // As old as a file that is moved in.
    std::filesystem::last_write_time(
        wrong, std::filesystem::last_write_time(wrong) - std::chrono::hours(1));
    const Finished built = Execute(build);
    EXPECT_EQ(built.code, 1);
    EXPECT_THAT(built.output, HasSubstr("server/review"));
  }
}

}  // namespace
}  // namespace enlist::testing
