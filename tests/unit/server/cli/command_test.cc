#include "server/cli/command.h"

#include "tests/unit/helpers.h"

namespace enlist::cli {
namespace {

const bool kRegistered =
    Register("old",
             {.summary = "", .flags = {"strict"}, .tolerates_other_flags = true, .run = {}}) &&
    Register("new", {.summary = "", .flags = {"plan"}, .run = {}});

auto Checked(const char* name, const std::vector<const char*>& words) {
  return CheckFlags(name, words);
}

TEST(Flags, OfAnotherCommandAreAWarningToAReleasedOneAndAnErrorToANewOne) {
  EXPECT_THAT(Checked("old", {"--plan=secret"}).value(),
              testing::ElementsAre(
                  "--plan is a flag of `enlist new`, and not of `enlist old`; it has no effect"));
  for (const char* form : {"--strict", "-strict", "--nostrict", "--strict=false"}) {
    EXPECT_THAT(Checked("new", {"FILE", form}), IsRefusedWith("is a flag of `enlist old`"));
    EXPECT_THAT(Checked("old", {"FILE", form}).value(), testing::IsEmpty());
  }
}

TEST(Flags, EndAtTwoDashes) {
  EXPECT_THAT(Checked("new", {"-", "strict", "--", "--strict"}).value(), testing::IsEmpty());
}

}  // namespace
}  // namespace enlist::cli
