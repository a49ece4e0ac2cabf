// Files that are huge, or that stand for something huge. docs/files.md has the limits.

#include <sys/socket.h>
#include <unistd.h>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "tests/support/server.h"
#include "tests/support/socket.h"

namespace enlist::testing {
namespace {

using ::testing::HasSubstr;
using ::testing::Not;

std::string Times(int count, const std::string& text) {
  std::string all;
  while (count-- > 0) all += text;
  return all;
}

// `pattern` for each number from 0, which it gets with an MCC and an MNC of that number's own.
std::string Numbered(int count, const absl::FormatSpec<int, int, int>& pattern) {
  std::string all;
  for (int i = 0; i < count; ++i) absl::StrAppendFormat(&all, pattern, i, 500 + i / 1000, i % 1000);
  return all;
}

class FileLimits : public ::testing::Test {
 protected:
  // With 512 MiB of address space, which a sanitizer alone would pass.
  static Finished Check(const std::string& path) {
#ifdef __SANITIZE_ADDRESS__
    return Execute({ENLIST_BINARY, "check", path});
#else
    return Execute({"prlimit", "--as=536870912", ENLIST_BINARY, "check", path});
#endif
  }

  std::string RefusalOf(const std::string& content) {
    WriteAll(directory_ / "file", content);
    const Finished checked = Check(directory_ / "file");
    EXPECT_EQ(checked.code, 1);
    EXPECT_LT(checked.output.size(), 400'000);
    return checked.output.substr(checked.output.size() -
                                 std::min<size_t>(checked.output.size(), 1000));
  }

  const TempDir directory_;
  const std::string header_ = "network,digits,list,service\n";
};

TEST_F(FileLimits, RefuseAFileWithoutEnd) {
  const Finished checked = Check("/dev/zero");
  EXPECT_EQ(checked.code, 1);
  EXPECT_THAT(checked.output, HasSubstr("/dev/zero is over the limit of 160 MiB"));
  EXPECT_THAT(RefusalOf(std::string(60 << 20, '\x80')), HasSubstr("as UTF-8, the file is over"));
}

TEST_F(FileLimits, RefuseAliasesThatStandForMillionsOfValues) {
  EXPECT_THAT(RefusalOf(absl::StrCat("n: &n {digits: 112}\ne: &e {number: [", Times(300, "*n,"),
                                     "]}\nm: &m {emergency: [", Times(300, "*e,"), "]}\nmme: [",
                                     Times(300, "*m,"), "]\n")),
              HasSubstr("with its aliases, the file has over 1000000 values"));
  EXPECT_THAT(RefusalOf(absl::StrCat("w: &w police", std::string(200'000, '_'),
                                     "\nmme: {emergency: "
                                     "{number: {digits: 110, categories: [",
                                     Times(50'000, "*w,"), "]}}}")),
              HasSubstr("over 1000000 values"));
}

TEST_F(FileLimits, RefuseAnMmeYamlThatIsLargeOrGivesManyNumbersToManyPlmns) {
  EXPECT_THAT(
      RefusalOf("mme:\n tai:\n" + Numbered(1000, " - {tac: %d, plmn_id: {mcc: %d, mnc: %03d}}\n") +
                " emergency:\n  number:\n" +
                Numbered(2000, "  - {digits: %d%d%d, categories: 1}\n")),
      HasSubstr("has 1 error"));
  EXPECT_THAT(RefusalOf("mme: [" + Times(300'000, "a,") + "]"), HasSubstr("limit of 512 KiB"));
  EXPECT_THAT(RefusalOf("mme: {" + std::string(500'000, ',') + "}"),
              HasSubstr("200000 of the signs"));
  for (const char* piece : {"a,", ",", "[", "{"}) {
    EXPECT_THAT(RefusalOf("mme: {" + Times(199'000, piece) + "}"), HasSubstr("error")) << piece;
  }
  EXPECT_THAT(RefusalOf(absl::StrCat("%TAG !a! ", std::string(250'000, 'x'), "\n---\nmme: [",
                                     Times(40'000, "!a!b ,"), "]")),
              HasSubstr("no use for %TAG"));
}

TEST_F(FileLimits, RefuseJsonOfTooManyErrorsEntriesOrOctets) {
  const std::string start = R"({"policies": [)";
  EXPECT_THAT(RefusalOf(start + Times(200'000, "null,") + Times(200'000, "{},") + "{}]}"),
              HasSubstr("over 1000 errors"));
  EXPECT_THAT(RefusalOf("[" + Times(2'000'000, "null,") + Times(2'000'000, "{},") + "{}]"),
              HasSubstr("within 1 MiB"));
  EXPECT_THAT(RefusalOf(start + Times(1'000'000, "{},")), HasSubstr("policies has over 50000"));
  EXPECT_THAT(RefusalOf(start + R"({"numbers": [)" + Times(1000, "{},")),
              HasSubstr("numbers has over 256"));
  EXPECT_THAT(RefusalOf(start + Times(10'000, R"({"numbers": [)" +
                                                  Times(200, R"({"digits":"1"},)") + "{}]},")),
              HasSubstr("over 1600000 numbers"));
  EXPECT_THAT(RefusalOf(start + Times(40, R"({"etag": ")" + std::string(1'000'000, 'a') + "\"},")),
              HasSubstr("values take over 32 MiB"));
  EXPECT_THAT(RefusalOf(start + std::string(2 << 20, '[')), HasSubstr("within 1 MiB"));
}

TEST_F(FileLimits, RefuseASheetOfTooManyErrorsRowsOrOctets) {
  EXPECT_THAT(RefusalOf(header_ + Times(100'000, "x,y,z\n")), HasSubstr("over 1000 errors"));
  EXPECT_THAT(RefusalOf(header_ + std::string(30 << 20, ',')), HasSubstr("row is over the limit"));
  EXPECT_THAT(RefusalOf(header_ + std::string(3'000'000, '\n')), HasSubstr("over 2000000 lines"));
  EXPECT_THAT(RefusalOf(header_ + std::string(64 << 20, '\n')), HasSubstr("limit of 64 MiB"));
  EXPECT_THAT(RefusalOf(header_ + Numbered(1000, "262,%d%d%d,basic\n")), HasSubstr("has over 256"));
  EXPECT_THAT(RefusalOf(header_ + Numbered(50'001, "%2$d-%3$03d,%1$d,basic\n")),
              HasSubstr("has over 50000"));
  EXPECT_THAT(RefusalOf(std::string(30 << 20, ',')), HasSubstr("no line has the header"));
}

TEST_F(FileLimits, LeaveNotesOutWithoutRefusingTheFile) {
  WriteAll(directory_ / "file", Times(5000, header_) + "262,110,basic,police\n");
  const Finished checked = Check(directory_ / "file");
  EXPECT_EQ(checked.code, 0);
  EXPECT_THAT(checked.output, HasSubstr("line 1002: note: further notes are left out"));
  EXPECT_THAT(checked.output, Not(HasSubstr("line 1003")));
}

TEST_F(FileLimits, KeepControlCharactersAndLongValuesOutOfErrors) {
  for (const std::string bad :
       {"\x1b", "\x7f", "\u009b", "\xe2\x80\xae"}) {  // NOLINT(*-bidirectional)
    const std::string value = bad + std::string(100'000, 'x');
    for (const std::string& content :
         {R"({"reason": ")" + value, R"({")" + value + R"(": 1})",
          absl::StrCat(header_, value, ",", value), "mme: \"\\" + value,
          "%YAML " + value + "\n---\nmme: 1", "mme: {emergency: {" + bad + ": 1}}"}) {
      EXPECT_THAT(RefusalOf(content), ::testing::AllOf(Not(HasSubstr(bad)),
                                                       ::testing::StartsWith(directory_ / "file")));
    }
  }
}

TEST_F(FileLimits, ADashReadsAStandardInputThatCannotBeOpenedByName) {
  // Nor can a pipe of another user, but that would take root to make.
  int ends[2];
  ASSERT_EQ(socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends), 0);
  const Socket ours(ends[0]), theirs(ends[1]);
  Process check({ENLIST_BINARY, "check", "-"}, false, ends[1]);
  const std::string sheet = header_ + "262,110,basic,police\n";
  ASSERT_EQ(write(ends[0], sheet.data(), sheet.size()), sheet.size());
  ours.EndSending();
  EXPECT_EQ(check.Wait(), 0) << check.Output();
}

}  // namespace
}  // namespace enlist::testing
