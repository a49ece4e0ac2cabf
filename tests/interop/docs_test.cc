// The manual: its commands, run as written, and its links.
//
// Each `sh` block must succeed, unless the `text` block after it starts with "ERROR". Such a `text`
// block must be in the command's output, where "..." stands for anything. A block is not run here
// if the line before it is `<!-- untested -->` or `<!-- tested by NAME -->`.

#include <enlist/enlist.h>

#include <algorithm>
#include <regex>
#include <set>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "tests/support/server.h"

namespace enlist::testing {
namespace {

const std::filesystem::path kCheckout = ENLIST_SOURCE_DIR;

// Named one by one, so that a forgotten marker on another page does not run `sudo` or `helm`.
const Words kPagesThatAreRun = {"README.md",          "docs/guide.md",    "docs/runbook.md",
                                "docs/operations.md", "docs/handsets.md", "docs/other-nodes.md"};

struct CodeBlock {
  std::string language;
  std::string line_before;
  std::string text = {};
};

struct Page {
  std::string prose;
  std::vector<CodeBlock> blocks;
};

Page ReadPage(const std::filesystem::path& path) {
  Page page;
  bool in_block = false;
  std::string line_before;
  const Words lines = absl::StrSplit(ReadAll(kCheckout / path), '\n');
  for (const std::string& line : lines) {
    const std::string stripped(absl::StripAsciiWhitespace(line));
    if (stripped.starts_with("```")) {
      in_block = !in_block;
      if (in_block) page.blocks.push_back({stripped.substr(3), line_before});
    } else {
      absl::StrAppend(in_block ? &page.blocks.back().text : &page.prose, line, "\n");
    }
    line_before = stripped;
  }
  return page;
}

Words AllPages() {
  Words pages;
  for (const std::string folder : {"", "docs/"}) {
    for (const auto& file : std::filesystem::directory_iterator(kCheckout / folder)) {
      if (file.path().extension() == ".md")
        pages.push_back(folder + file.path().filename().string());
    }
  }
  return pages;
}

// What the first group of `pattern` matches, each time.
Words Captured(const std::string& text, const char* pattern) {
  const std::regex expression(pattern);
  return {std::sregex_token_iterator(text.begin(), text.end(), expression, 1),
          std::sregex_token_iterator()};
}

Words TestersOf(const CodeBlock& block) {
  return Captured(block.line_before, "^<!-- tested by (.+) -->$");
}

bool IsToBeRun(const CodeBlock& block) {
  return block.language == "sh" && block.line_before != "<!-- untested -->" &&
         TestersOf(block).empty();
}

// A test is named as Suite.Name in C++, as TestName in Go, by its file, or by its ./dev command.
bool IsATest(const std::string& name) {
  if (name.starts_with("./dev "))
    return absl::StrContains(ReadAll(kCheckout / "dev"), "\n" + name + " ");
  if (absl::StrContains(name, '/')) return std::filesystem::is_regular_file(kCheckout / name);
  const std::string pattern =
      absl::StrCat(R"(TEST(_F|_P)?\()", absl::StrReplaceAll(name, {{".", R"(,\s+)"}}),
                   R"(\)|func )", name, R"(\()");
  return Execute({"grep", "-rqzE", "--include=*_test.*", pattern, kCheckout / "tests"}).code == 0;
}

// As GitHub makes them from the headings.
std::set<std::string> AnchorsOf(const Page& page) {
  std::set<std::string> anchors;
  for (std::string heading : Captured("\n" + page.prose, "\n#+ (.*)")) {
    std::ranges::replace(heading, ' ', '-');
    std::erase_if(heading, [](char c) { return !absl::ascii_isalnum(c) && c != '-' && c != '_'; });
    anchors.insert(absl::AsciiStrToLower(heading));
  }
  return anchors;
}

struct Example {
  std::string commands;
  std::string output;
};

std::vector<Example> ExamplesIn(const std::string& page) {
  const std::vector<CodeBlock> blocks = ReadPage(page).blocks;
  std::vector<Example> examples;
  for (size_t i = 0; i < blocks.size(); ++i) {
    if (!IsToBeRun(blocks[i])) continue;
    const bool has_output = i + 1 < blocks.size() && blocks[i + 1].language == "text";
    examples.push_back({blocks[i].text, has_output ? blocks[i + 1].text : ""});
  }
  return examples;
}

// Pages wrap long lines, so all white space counts as one blank.
std::string Squeezed(std::string text) {
  absl::StrReplaceAll({{"\n", " "}, {"\t", " "}}, &text);
  absl::RemoveExtraAsciiWhitespace(&text);
  return text;
}

using DocsPage = ::testing::TestWithParam<std::string>;

TEST_P(DocsPage, WorksAsPasted) {
  if (!HasProgram("grpcurl")) GTEST_SKIP() << "skipped: no grpcurl, which needs Go";
  const Postgres postgres;
  const Server server(postgres.NewStore(),
                      {"--initial_policies=" ENLIST_SOURCE_DIR "/deploy/sample-policies.json"});
  // The AMF that the pages wait for.
  const std::string settings = "servers=" + server.amf_address + " name=amf-0";
  const std::unique_ptr<enlist_client, decltype(&enlist_close)> amf(
      enlist_connect(settings.c_str(), nullptr, nullptr, nullptr, 0), enlist_close);
  ASSERT_NE(amf, nullptr);
  const std::vector<Example> examples = ExamplesIn(GetParam());
  ASSERT_FALSE(examples.empty());

  const TempDir directory;
  std::string script = absl::StrCat(
      "cd ", directory.path(), "; set -o pipefail; trap 'touch $n.failed' ERR\n",
      "export ENLIST_SERVER=", server.amf_address, " ENLIST_ADMIN=", server.admin_address,
      " PATH=", std::filesystem::path(ENLIST_BINARY).parent_path().string(), ":$PATH\n");
  for (size_t i = 0; i < examples.size(); ++i) {
    absl::StrAppend(
        &script, "n=", i, "; exec > $n 2>&1\n",
        absl::StrReplaceAll(examples[i].commands, {{"127.0.0.1:50051", server.amf_address},
                                                   {"127.0.0.1:50052", server.admin_address},
                                                   {"127.0.0.1:9464", server.http_address}}));
  }
  Execute({"bash", "-c", script});

  for (size_t i = 0; i < examples.size(); ++i) {
    const std::string output = ReadAll(directory / absl::StrCat(i));
    SCOPED_TRACE(examples[i].commands + output);
    EXPECT_TRUE(std::filesystem::exists(directory / absl::StrCat(i)));
    EXPECT_EQ(std::filesystem::exists(directory / absl::StrCat(i, ".failed")),
              absl::StartsWith(examples[i].output, "ERROR"));
    for (const absl::string_view part : absl::StrSplit(examples[i].output, "...")) {
      EXPECT_THAT(Squeezed(output), ::testing::HasSubstr(Squeezed(std::string(part))));
    }
  }
}

INSTANTIATE_TEST_SUITE_P(, DocsPage, ::testing::ValuesIn(kPagesThatAreRun), [](const auto& page) {
  return absl::StrReplaceAll(std::filesystem::path(page.param).stem().string(), {{"-", "_"}});
});

TEST(Docs, EveryCommandIsRunOrMarked) {
  for (const std::string& name : AllPages()) {
    for (const CodeBlock& block : ReadPage(name).blocks) {
      SCOPED_TRACE(name + ":\n" + block.text);
      EXPECT_THAT(block.language, ::testing::Not(::testing::AnyOf("", "bash", "shell", "console")))
          << "Commands go in an sh block, and output in a text block.";
      if (IsToBeRun(block)) {
        EXPECT_THAT(kPagesThatAreRun, ::testing::Contains(name)) << "Or give the block a marker.";
      }
      for (const std::string& tester : TestersOf(block)) EXPECT_PRED1(IsATest, tester);
    }
  }
}

TEST(Docs, EveryLinkLeadsToAFileAndItsHeading) {
  for (const std::filesystem::path name : AllPages()) {
    for (const std::string& link : Captured(ReadPage(name).prose, R"(\]\(([^):]+)\))")) {
      SCOPED_TRACE(name.string() + ": " + link);
      const std::pair<std::string, std::string> parts = absl::StrSplit(link, '#');
      const auto& [file, anchor] = parts;
      const std::filesystem::path target = file.empty() ? name : name.parent_path() / file;
      EXPECT_TRUE(std::filesystem::exists(kCheckout / target));
      if (!anchor.empty()) {
        EXPECT_THAT(AnchorsOf(ReadPage(target)), ::testing::Contains(anchor));
      }
    }
  }
}

}  // namespace
}  // namespace enlist::testing
