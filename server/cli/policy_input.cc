#include "server/cli/policy_input.h"

#include <unistd.h>

#include <filesystem>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "common/base/files.h"
#include "common/base/status.h"
#include "common/base/text.h"
#include "server/cli/printer.h"
#include "server/files/encoding.h"
#include "server/review/plan.h"

namespace enlist::cli {
namespace {

namespace fs = std::filesystem;

// Any other file must be policy: with --prune, one that is passed over would delete its networks.
bool IsBesideThePolicy(const fs::path& path, const Words& beside) {
  const std::string name = absl::AsciiStrToLower(path.filename().string());
  const std::string stem = name.substr(0, name.find('.'));
  std::error_code no_such_file;
  const auto is_it = [&](const auto& other) { return fs::equivalent(path, other, no_such_file); };
  return stem.empty() || name.ends_with(".md") || stem == "readme" || stem == "license" ||
         stem == "codeowners" || std::ranges::any_of(beside, is_it);
}

absl::StatusOr<Words> FilesIn(const fs::path& folder, const Words& beside) try {
  std::set<fs::path> found;
  for (fs::recursive_directory_iterator entry(folder), end; entry != end; ++entry) {
    if (IsBesideThePolicy(entry->path(), beside)) {
      entry.disable_recursion_pending();
    } else if (entry->is_regular_file()) {
      found.insert(entry->path());
    } else if (entry->is_symlink() || !entry->is_directory()) {
      return InvalidArgument(Printable(entry->path().string()),
                             " is neither a file nor a folder; remove it");
    }
  }
  if (found.empty()) return InvalidArgument(Printable(folder.string()), " has no policy file");
  return Words(found.begin(), found.end());
} catch (const fs::filesystem_error& error) {
  return InvalidArgument(Printable(error.what()));
}

// A number can hold a #, so a comment starts a line or follows a blank.
absl::string_view WithoutComment(absl::string_view line) {
  for (size_t i = 0; i < line.size(); ++i) {
    if (line[i] == '#' && (i == 0 || absl::ascii_isblank(line[i - 1]))) line = line.substr(0, i);
  }
  return absl::StripAsciiWhitespace(line);
}

}  // namespace

absl::StatusOr<Accepted> ReadAcceptFile(const std::string& path) {
  Accepted accepted;
  if (path.empty()) return accepted;
  ASSIGN_OR_RETURN(std::string content, ReadFile(path, kMaxRequestOctets));
  const std::string name = Printable(path);
  ASSIGN_OR_RETURN(const std::string text, InField(name, files::DecodeText(std::move(content))));
  int number = 0;
  for (const absl::string_view line : absl::StrSplit(text, '\n')) {
    ++number;
    if (WithoutComment(line).empty()) continue;
    const std::string place = absl::StrCat(name, ": line ", number);
    if (const absl::Status utf8 = files::CheckUtf8(WithoutComment(line)); !utf8.ok())
      return Invalid(place, utf8.message());
    ASSIGN_OR_RETURN(FindingId id, InField(place, FindingId::Parse(WithoutComment(line))));
    accepted.ids.insert(std::move(id));
  }
  return accepted;
}

absl::StatusOr<Accepted> AcceptFlags::Read() const {
  ASSIGN_OR_RETURN(Accepted accepted, ReadAcceptFile(file));
  for (const std::string& typed : ids) {
    ASSIGN_OR_RETURN(FindingId id, InField("--accept", FindingId::Parse(typed)));
    accepted.ids.insert(std::move(id));
  }
  return accepted;
}

std::string HowToAccept(const std::vector<std::string>& ids) {
  constexpr size_t kMaxInAFlag = 10;
  if (ids.empty()) return "";
  const char* start = ids.size() == 1 ? "To accept this doubt, " : "To accept these doubts, ";
  if (ids.size() > kMaxInAFlag)
    return absl::StrCat(start, "put these lines in the --accept_file:\n", absl::StrJoin(ids, "\n"),
                        "\n");
  const std::string list = absl::StrJoin(ids, ",");
  const char* quote = absl::StrContains(list, '*') ? "'" : "";
  return absl::StrCat(start, "add --accept=", quote, list, quote, "\n");
}

absl::Status ReadPaths(const Words& paths, const Words& beside, files::PolicyFiles& files) {
  for (const std::string& path : paths) {
    if (std::error_code left_to_the_read; path != "-" && fs::is_directory(path, left_to_the_read)) {
      ASSIGN_OR_RETURN(const Words inside, FilesIn(path, beside));
      RETURN_IF_ERROR(ReadPaths(inside, beside, files));
      continue;
    }
    // Not by way of /dev/stdin, which cannot be opened on a pipe that another user has made.
    ASSIGN_OR_RETURN(std::string content,
                     path == "-" ? ReadToEnd(STDIN_FILENO, "standard input", files::kMaxFileOctets)
                                 : ReadFile(path, files::kMaxFileOctets));
    files.Add(Printable(path), std::move(content));
  }
  return absl::OkStatus();
}

absl::StatusOr<v1::ApplyPoliciesRequest> Finish(const Words& paths, files::PolicyFiles& files,
                                                std::ostream& out) {
  files::PolicyFile file = files.Finish();
  std::vector<std::string> refusing;
  for (const files::Remark& remark : file.remarks) {
    const char* label = remark.kind == files::Remark::Kind::kError ? "error: " : "note: ";
    out << remark.place.file << ": " << remark.ToString(label) << "\n";
    if (remark.IsRefusingDoubt()) refusing.push_back(remark.finding_id);
  }
  out << HowToAccept(refusing);
  const int errors = file.Count(files::Remark::Kind::kError);
  if (errors == 0) return std::move(file.request);
  return InvalidArgument(Printable(absl::StrJoin(paths, ", ")),
                         paths.size() == 1 ? " has " : " have ", Counted(errors, "error"));
}

}  // namespace enlist::cli
