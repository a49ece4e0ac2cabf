#include "server/cli/file_argument.h"

#include <unistd.h>

#include "absl/strings/str_cat.h"
#include "common/base/files.h"

namespace enlist::cli {

absl::StatusOr<std::string> ReadFileArgument(const std::string& path) {
  // Not by way of /dev/stdin, which cannot be opened on a pipe that another user has made.
  if (path == "-") return ReadToEnd(STDIN_FILENO, "standard input", files::kMaxFileOctets);
  return ReadFile(path, files::kMaxFileOctets);
}

absl::Status PrintRemarks(const std::string& path, const files::PolicyFile& file,
                          std::ostream& out) {
  constexpr const char* kLabels[] = {"error: ", "finding: ", "note: "};  // By Remark::Kind.
  for (const files::Remark& remark : file.remarks) {
    out << path << ": " << remark.ToString(kLabels[static_cast<int>(remark.kind)]) << "\n";
  }
  const int errors = file.Count(files::Remark::Kind::kError);
  if (errors == 0) return absl::OkStatus();
  return absl::InvalidArgumentError(
      absl::StrCat(path, " has ", errors, errors == 1 ? " error" : " errors"));
}

}  // namespace enlist::cli
